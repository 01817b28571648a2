import { isJsonSchema, type JsonSchema } from '../../model/json-schema.js'
import { cached } from '../../model/values.js'
import { partsOf } from '../analysis/fields.js'
import type { SchemaGraph } from '../analysis/graph.js'
import { itemsOf, listOf, propertiesOf } from '../analysis/subschemas.js'
import { unionsOf } from '../analysis/unions.js'
import { NEWEST } from '../annotations/era.js'
import { annotationsOf } from '../annotations/marks.js'
import { arrayConverter, chain, ConverterCache, type Converter } from './converter.js'
import { changesField, requestObjectConverter } from './generate.js'

// `up` and `down` often pass the rest of an object along, and with it any key that it happens to
// have.

/**
 * The schemas that may describe a value as it is written: its parts, and the branches of unions.
 */
export function possiblePartsOf (graph: SchemaGraph, schemas: JsonSchema[]): JsonSchema[] {
  const all = new Set(partsOf(graph, NEWEST, schemas))
  for (const part of all) {
    for (const branch of partsOf(graph, NEWEST, listOf(unionsOf([part]).flat()))) all.add(branch)
  }
  return [...all]
}

export function propertiesIn (parts: JsonSchema[]): Map<string, JsonSchema[]> {
  const byName = new Map<string, JsonSchema[]>()
  for (const [name, schema] of parts.flatMap(propertiesOf)) {
    cached(byName, name, () => []).push(...listOf(schema))
  }
  return byName
}

/** Every name that a field of the schemas has had, in them or in what they were converted from. */
function namesIn (graph: SchemaGraph, schemas: JsonSchema[], seen = new Set<unknown>()): string[] {
  return possiblePartsOf(graph, schemas).flatMap((part) => {
    if (seen.has(part)) return []
    seen.add(part)
    const own = propertiesOf(part).flatMap(([name, schema]) =>
      [name, ...annotationsOf(schema, 'renamed').map(({ from }) => from)])
    return [...own, ...namesIn(graph, annotationsOf(part, 'converted').map(({ from }) => from), seen)]
  })
}

/** The names that an object's fields had before it was converted as a whole. */
export function formerNamesOf (graph: SchemaGraph, parts: JsonSchema[]): string[] {
  if (!parts.some(({ properties }) => properties) || parts.some(isRecord)) return []
  return namesIn(graph, parts.flatMap((part) => annotationsOf(part, 'converted')).map(({ from }) => from))
}

// Any key of a record is its own.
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
    const foreign = hasOwnNames ? namesIn(graph, otherParts).filter((name) => !fields.has(name)) : []
    const rest = { known: new Set(foreign), converterFor: () => undefined, converts: false }
    const isNeeded = foreign.length > 0 || plans.some(changesField)
    const object = isNeeded ? requestObjectConverter(plans, rest) : undefined

    const ownItems = itemsOf(ownParts).rest
    const item = ownItems.length > 0 ? inner(itemsOf(otherParts).rest, ownItems) : undefined
    return chain([object, item && arrayConverter([], item)])
  })
}
