import type { JsonSchema } from '../../model/json-schema.js'
import { toList, type Dictionary } from '../../model/values.js'
import { nameIn, undoneValueChangesOf, type Era } from '../annotations/era.js'
import type { SchemaGraph } from './graph.js'
import { partsOf } from './parts.js'
import { listOf, propertiesOf, unionsOf } from './subschemas.js'

/**
 * What tells the values of one union branch from those of another, without a validator. An
 * `undefined` list allows anything.
 */
export interface Signature {
  types?: string[]
  literals?: unknown[]
  /** The properties that can hold only literals, such as `kind: 'cat'`. */
  tags: { name: string, literals: unknown[], isRequired: boolean }[]
}

/**
 * The signatures of the values that pass all of `schemas` in an era: one for each choice of
 * branches in their unions.
 * @param decidedUnions the unions whose chosen branch is already among `schemas`
 */
export function signaturesOf (
  graph: SchemaGraph,
  era: Era,
  schemas: JsonSchema[],
  decidedUnions: unknown[],
  withTags = true
): Signature[] {
  const parts = eraPartsOf(graph, era, schemas)
  const union = unionsOf(parts).find((branches) => !decidedUnions.includes(branches))
  if (union !== undefined) {
    return union.flatMap((branch) =>
      signaturesOf(graph, era, [...parts, ...listOf(branch)], [...decidedUnions, union], withTags))
  }

  const tags = (withTags ? parts.flatMap(propertiesOf) : []).flatMap(([written, schema]) => {
    const name = nameIn(era, written, schema)
    const lists = signaturesOf(graph, era, listOf(schema), [], false).map((one) => one.literals)
    if (name === undefined || !lists.every((list) => list !== undefined)) return []
    const isRequired = parts.some(({ required }) => required?.includes(written))
    return { name, literals: lists.flat(), isRequired }
  })
  const literals = intersect(parts.map(literalsOf))
  return [{ types: literals?.map(typeOf) ?? intersect(parts.map(typesOf)), literals, tags }]
}

function intersect<Item> (lists: (Item[] | undefined)[]): Item[] | undefined {
  const [first, ...others] = lists.filter((list) => list !== undefined)
  return first?.filter((item) => others.every((other) => other.includes(item)))
}

function literalsOf (schema: JsonSchema): unknown[] | undefined {
  const values = 'const' in schema ? [schema.const] : schema.enum as unknown[] | undefined
  return values?.some((value) => typeof value === 'object' && value !== null) ? undefined : values
}

/** Like `partsOf`, with each part in the form that it has in the era. */
function eraPartsOf (graph: SchemaGraph, era: Era, schemas: JsonSchema[]): JsonSchema[] {
  return partsOf(graph, era, schemas).flatMap((part) => {
    const [oldest] = undoneValueChangesOf(part, era)
    return oldest === undefined ? [part] : eraPartsOf(graph, era, [oldest.from])
  })
}

function typesOf ({ type, nullable, properties }: JsonSchema): string[] | undefined {
  const declared = (type ?? (properties && 'object')) as string | undefined
  const types = toList(declared).map((name) => name === 'integer' ? 'number' : name)
  if (types.length === 0) return undefined
  return nullable ? [...types, 'null'] : types
}

function typeOf (value: unknown): string {
  if (value === null) return 'null'
  return Array.isArray(value) ? 'array' : typeof value
}

function overlap (first?: unknown[], second?: unknown[]): boolean {
  return first === undefined || second === undefined || first.some((item) => second.includes(item))
}

/** True if no value of the branch at this index fits another branch. */
export function standsOut (branches: Signature[][], index: number): boolean {
  const others = branches.toSpliced(index, 1).flat()
  return toList(branches[index]).every((own) => others.every((other) => areDistinct(own, other)))
}

/** True if no value has both signatures. */
function areDistinct (first: Signature, second: Signature): boolean {
  if (!overlap(first.types, second.types) || !overlap(first.literals, second.literals)) return true
  // Tags tell only objects apart. Sharing null as well is harmless: no converter changes null.
  const shareOnlyObjects = first.types
    ?.every((type) => type === 'object' || type === 'null' || !second.types?.includes(type))
  return shareOnlyObjects === true && first.tags.some((tag) => second.tags.some((other) => {
    const isSent = tag.isRequired || other.isRequired
    return other.name === tag.name && isSent && !overlap(tag.literals, other.literals)
  }))
}

export function matches ({ types, literals, tags }: Signature, value: unknown): boolean {
  const type = typeOf(value)
  if (!overlap(types, [type]) || !overlap(literals, [value])) return false
  return type !== 'object' || tags.every(({ name, literals, isRequired }) => {
    const tag = (value as Dictionary)[name]
    return tag === undefined ? !isRequired : literals.includes(tag)
  })
}
