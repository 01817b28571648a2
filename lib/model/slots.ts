import { isJsonSchema, withKeywords, type JsonSchema } from './json-schema.js'
import { isRequestPart, type RouteSchema } from './merge-schemas.js'
import { filterValues, isDictionary, mapValues, type Dictionary } from './values.js'
import { isZod } from './zod.js'

/** The media type of a schema that names none. */
export const ANY_MEDIA = '*/*'

/** One schema of a route, and where it stands. */
export interface Slot {
  /** A part of the request, such as `body`, or the status of a response. */
  part: string
  media: string
  schema: JsonSchema
}

export function labelOf ({ part }: Pick<Slot, 'part'>): string {
  return isRequestPart(part) ? part : `response[${part}]`
}

/**
 * A copy of a route's schema in which each JSON schema is what `visit` returns for it.
 * @param beside for a schema under `content`, returns changes to the keys beside it, such as
 * `examples`
 */
export function mapSlots (
  schema: RouteSchema,
  visit: (slot: Slot) => object,
  beside?: (entry: Dictionary) => Dictionary | undefined
): RouteSchema {
  function mapPart (part: string, value: unknown, media = ANY_MEDIA): unknown {
    if (!isJsonSchema(value)) return value
    if (!isDictionary(value.content)) return visit({ part, media, schema: value })
    const content = mapValues(value.content as Dictionary<Dictionary>, (entry, type) =>
      withKeywords(entry, { ...beside?.(entry), schema: mapPart(part, entry.schema, type) }))
    return { ...value, content }
  }
  const mapParts = (parts: Dictionary) => mapValues(parts, (value, part) => mapPart(part, value))

  return {
    ...schema,
    ...mapParts(filterValues(schema, (_, key) => isRequestPart(key))),
    ...schema.response && { response: mapParts(schema.response) }
  }
}

/**
 * A copy of a route's schema in which each schema that is no JSON Schema, such as Zod's, is what
 * `visit` returns for it.
 */
export function mapLibrarySchemas (
  schema: RouteSchema,
  visit: (schema: unknown, part: string) => unknown
): RouteSchema {
  function mapPart (value: unknown, part: string): unknown {
    if (!isJsonSchema(value)) return Object(value) === value ? visit(value, part) : value
    // fastify-type-provider-zod also takes a response as `{ description, properties: schema }`.
    if (isZod(value.properties)) return visit(value.properties, part)
    if (!isDictionary(value.content)) return value
    const content = mapValues(value.content as Dictionary<Dictionary>, (entry) =>
      ({ ...entry, schema: mapPart(entry.schema, part) }))
    return { ...value, content }
  }

  return {
    ...schema,
    ...mapValues(filterValues(schema, (_, key) => isRequestPart(key)), mapPart),
    ...isDictionary(schema.response) && { response: mapValues(schema.response, mapPart) }
  }
}

/** The schemas that `mapLibrarySchemas` would visit. */
export function librarySchemasOf (schema: RouteSchema): unknown[] {
  const found: unknown[] = []
  mapLibrarySchemas(schema, (one) => found.push(one))
  return found
}

/** The slots that `mapSlots` would visit, without the copy. */
export function slotsOf (schema: RouteSchema): Slot[] {
  const requestParts = Object.entries(schema).filter(([key]) => isRequestPart(key))
  return [...requestParts, ...Object.entries(schema.response ?? {})]
    .flatMap(([part, value]) => slotsIn(part, value))
}

function slotsIn (part: string, value: unknown, media = ANY_MEDIA): Slot[] {
  if (!isJsonSchema(value)) return []
  if (!isDictionary(value.content)) return [{ part, media, schema: value }]
  return Object.entries(value.content as Dictionary<Dictionary>)
    .flatMap(([type, entry]) => slotsIn(part, entry.schema, type))
}
