import { FST_ALIAS_DOCS_UNAVAILABLE, type Where } from '../../errors.js'
import { unwrapFluent, type JsonSchema } from '../../model/json-schema.js'
import { describeLibrarySchema, isOfLibrary } from '../../model/library-schema.js'
import { isRequestPart, type RouteSchema } from '../../model/merge-schemas.js'
import { labelOf, mapLibrarySchemas } from '../../model/slots.js'
import { cached, copyOf, textBefore, type Dictionary } from '../../model/values.js'
import { SERIAL, type DescribeOptions, type Place } from '../../model/zod-json.js'
import { idOf, isZod, originalOf } from '../../model/zod.js'
import { mapSubschemas, withShapeSuffix } from '../../history/traces.js'

const COMPONENT = '#/components/schemas/'

/** Turns the schemas of Zod and other libraries into JSON Schema, and collects their components. */
export class LibrarySchemas {
  /** Named and recursive schemas. Each has the suffix of a shape, which the documents take off. */
  readonly components: Dictionary<JsonSchema> = {}
  readonly #described = new Map<unknown, Map<Place, JsonSchema>>()

  /** @param openapi the version of the document that is being written */
  translate (where: Where, schema: RouteSchema, openapi: string | undefined): RouteSchema {
    const target = openapi?.startsWith('3.0') ? 'openapi-3.0' : 'draft-2020-12'
    const toJson = (given: unknown, place: Place, label: string) => {
      if (!isOfLibrary(given)) return unwrapFluent(given)
      // Swagger needs each parameter's own schema, and follows no reference to a component.
      const options = { place, target, usesIds: place !== 'text' } as const
      const byPlace = cached(this.#described, given, () => new Map())
      try {
        return structuredClone(cached(byPlace, place, () => this.#describe(given, options)))
      } catch (cause) {
        throw new FST_ALIAS_DOCS_UNAVAILABLE(where,
          `schema.${label} has no JSON Schema: ${(cause as Error).message}.`,
          isZod(given) ? 'Give that part a "type" with .meta(), or' : 'Have it give one, or',
          'pass a function that translates it as docs.swagger.transform.', { cause })
      }
    }

    const translated = mapLibrarySchemas(schema, (given, part) =>
      toJson(given, placeOf(part), labelOf({ part })))
    // fastify-zod-openapi also takes its schemas in these two places.
    if (schema.callbacks !== undefined) {
      const inCallback = (given: unknown) => toJson(given, 'response', 'callbacks')
      translated.callbacks = copyOf(schema.callbacks, inCallback)
    }
    for (const [status, response] of Object.entries({ ...translated.response })) {
      const { headers } = Object(response) as Dictionary
      if (!isOfLibrary(headers)) continue
      const { properties } = toJson(headers, 'text', `response[${status}].headers`) as JsonSchema
      const withHeaders = { ...response as object, headers: properties }
      translated.response = { ...translated.response, [status]: withHeaders }
    }
    return translated
  }

  #describe (given: unknown, options: DescribeOptions): JsonSchema {
    const { $schema, $defs, definitions, ...root } =
      JSON.parse(JSON.stringify(describeLibrarySchema(given, options))) as JsonSchema
    const targets = new Map<string, JsonSchema>([['#', root]])
    for (const [keyword, named] of Object.entries({ $defs, definitions })) {
      for (const [name, schema] of Object.entries({ ...named as Dictionary<JsonSchema> })) {
        targets.set(`#/${keyword}/${name}`, schema)
      }
    }

    const rootName = options.usesIds && isZod(given) ? idOf(originalOf(given)) : undefined
    const nameAt = (reference: string) => reference === '#' ? rootName : reference.split('/')[2]
    const add = (reference: string): string => {
      const id = idFor(nameAt(reference), contentOf(reference, targets))
      if (!(id in this.components)) {
        // Noted first, since a recursive schema comes back here.
        this.components[id] = {}
        this.components[id] = link(targets.get(reference)!)
      }
      return COMPONENT + id
    }
    function link ({ id, $id, ...schema }: JsonSchema): JsonSchema {
      const linked = mapSubschemas(schema, link)
      const { $ref = '' } = schema
      return targets.has($ref) ? { ...linked, $ref: add($ref) } : linked
    }
    return rootName === undefined ? link(root) : { $ref: add('#') }
  }
}

function placeOf (part: string): Place {
  if (!isRequestPart(part)) return 'response'
  return part === 'body' ? part : 'text'
}

const LOCAL_REFERENCE = /(?<="\$ref":")#[^"]*/g

/** The text of a schema and of all that it refers to, whatever the library has called those. */
function contentOf (start: string, targets: Map<string, JsonSchema>): string {
  const references = [start]
  const numberOf = (reference: string) => {
    if (!references.includes(reference)) references.push(reference)
    return String(references.indexOf(reference))
  }
  let content = ''
  // An array's iterator also visits what is added on the way.
  for (const reference of references) {
    const { id, $id, ...schema } = { ...targets.get(reference) }
    content += JSON.stringify(schema).replace(LOCAL_REFERENCE, numberOf)
  }
  return content
}

/** Equal schemas of one name get the same id, whichever route has them. */
function idFor (given: unknown, content: string): string {
  // A library numbers a recursive schema that has no name, and another route's may get the same.
  const isNamed = typeof given === 'string' && !given.startsWith('__')
  const name = isNamed ? given : `Schema_${withShapeSuffix('', content).slice(-6)}`
  return withShapeSuffix(textBefore(SERIAL, name), content)
}
