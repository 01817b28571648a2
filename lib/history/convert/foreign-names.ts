import { isJsonSchema, type JsonSchema } from '../../model/json-schema.js'
import type { SchemaGraph } from '../analysis/graph.js'
import { possiblePartsOf, propertiesIn } from '../analysis/parts.js'
import { itemsOf, propertiesOf } from '../analysis/subschemas.js'
import { formerNamesOf, formerSchemasOf } from '../annotations/marks.js'
import { ConverterCache } from './cache.js'
import { arrayConverter, chain } from './combinators.js'
import type { Converter } from './converter.js'
import { changesField, requestObjectConverter } from './generate.js'

// A foreign name is one that a field has only in some other version. Such a key has not been
// validated, and `up` and `down` often pass the rest of an object along. So it has to be dropped.

/** Every name that a field of the schemas has had, in them or in what they were converted from. */
function namesIn (graph: SchemaGraph, schemas: JsonSchema[], seen = new Set<unknown>()): string[] {
  return possiblePartsOf(graph, schemas).flatMap((part) => {
    if (seen.has(part)) return []
    seen.add(part)
    const own = propertiesOf(part).flatMap(([name, schema]) => [name, ...formerNamesOf(schema)])
    return [...own, ...namesIn(graph, formerSchemasOf(part), seen)]
  })
}

/** The names that an object's fields had before the object was converted as a whole. */
export function namesBeforeConversion (graph: SchemaGraph, parts: JsonSchema[]): string[] {
  if (!parts.some(({ properties }) => properties) || parts.some(isRecord)) return []
  return namesIn(graph, parts.flatMap(formerSchemasOf))
}

// A record may have any key, so no name is foreign to it.
function isRecord ({ additionalProperties, patternProperties }: JsonSchema): boolean {
  return isJsonSchema(additionalProperties) || patternProperties !== undefined
}

/** Drops from a value of `own`, at any depth, the keys that only `others` have. */
export function withoutNamesOf (
  graph: SchemaGraph,
  others: JsonSchema[],
  own: JsonSchema[],
  cache = new ConverterCache()
): Converter | undefined {
  const ownParts = possiblePartsOf(graph, own)
  const otherParts = possiblePartsOf(graph, others).filter((part) => !ownParts.includes(part))
  if (otherParts.length === 0) return undefined

  return cache.get([...ownParts, null, ...otherParts], () => {
    const inner = (theirs: JsonSchema[] = [], ours: JsonSchema[]) =>
      withoutNamesOf(graph, theirs, ours, cache)
    const fields = propertiesIn(ownParts)
    const otherFields = propertiesIn(otherParts)
    const plans = [...fields].map(([name, schemas]) =>
      ({ from: name, to: name, convert: inner(otherFields.get(name), schemas) }))

    const hasOwnNames = fields.size > 0 && !ownParts.some(isRecord)
    const otherNames = hasOwnNames ? namesIn(graph, otherParts) : []
    const foreign = otherNames.filter((name) => !fields.has(name))
    const rest = { skipped: new Set(foreign), converterFor: () => undefined, converts: false }
    const isNeeded = foreign.length > 0 || plans.some(changesField)
    const object = isNeeded ? requestObjectConverter(plans, rest) : undefined

    const ownItems = itemsOf(ownParts).rest
    const item = ownItems.length > 0 ? inner(itemsOf(otherParts).rest, ownItems) : undefined
    return chain([object, item && arrayConverter([], item)])
  })
}
