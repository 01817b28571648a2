import { flatten, isJsonSchema, type GetSchema } from '../../model/json-schema.js'
import { describeLibrarySchema, isOfLibrary } from '../../model/library-schema.js'
import { present, toList, type Dictionary } from '../../model/values.js'

const MAX_DEPTH = 6
const MAX_LENGTH = 1000

const FORMATS: Dictionary<string> = {
  uuid: '00000000-0000-4000-8000-000000000001',
  email: 'user@example.com',
  uri: 'https://example.com/',
  date: '2026-01-01',
  'date-time': '2026-01-01T00:00:00Z'
}

/** Undefined for a library's schema that has no JSON Schema. */
export function asJsonSchema (schema: unknown): unknown {
  if (!isOfLibrary(schema)) return schema
  try {
    return describeLibrarySchema(schema, { place: 'text', target: 'draft-2020-12', usesIds: false })
  } catch {
    return undefined
  }
}

/** A small value that a schema is likely to accept, so that a request gets past validation. */
export function sampleOf (given: unknown, getSchema: GetSchema, depth = 0): unknown {
  const json = asJsonSchema(given)
  const schema = flatten(json, getSchema) ?? json
  if (!isJsonSchema(schema) || depth > MAX_DEPTH) return undefined
  const inner = (other: unknown) => sampleOf(other, getSchema, depth + 1)
  const listed = toList(schema.enum ?? schema.examples)
  const [stated] = present([schema.const, schema.default, ...listed])
  if (stated !== undefined) return stated
  const [member] = toList(schema.anyOf ?? schema.oneOf ?? (schema.$ref && getSchema(schema.$ref)))
  if (member !== undefined && schema.properties === undefined) return inner(member)

  const atLeast = (count: unknown) => Math.min(Number(count), MAX_LENGTH)
  switch (schema.properties ? 'object' : toList(schema.type)[0]) {
    case 'object':
      return Object.fromEntries(toList(schema.required).map((name) =>
        [name, inner(schema.properties?.[name]) ?? null]))
    case 'array':
      return Array(atLeast(schema.minItems ?? 0)).fill(inner(schema.items))
    case 'integer':
    case 'number':
      return schema.minimum ?? Number(schema.exclusiveMinimum ?? 0) + 1
    case 'boolean':
      return true
    default:
      return FORMATS[schema.format as string] ?? '1'.padEnd(atLeast(schema.minLength ?? 1), 'a')
  }
}
