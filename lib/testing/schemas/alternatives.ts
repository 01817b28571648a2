import { isDeepStrictEqual } from 'node:util'
import type { JsonSchema } from '../../model/json-schema.js'
import { collectParts } from '../../model/references.js'
import { isDictionary, present, show, toList, type Dictionary } from '../../model/values.js'
import { followReference } from './keywords.js'

const MAX_ALTERNATIVES = 2000
const TYPES = ['object', 'array', 'string', 'number', 'integer', 'boolean', 'null']

/** One way to be valid: a value of one type that passes the own keywords of all `parts`. */
export interface Alternative {
  /** Here `number` means a number that is not an integer, so that no two types overlap. */
  type: string
  /** Set if an `enum` or `const` allows only these. */
  values?: unknown[]
  parts: JsonSchema[]
}

export function typeOfValue (value: unknown): string {
  if (Array.isArray(value)) return 'array'
  if (Number.isInteger(value)) return 'integer'
  return value === null ? 'null' : typeof value
}

/** Spells out what all of `schemas` allow together. It reads `oneOf` as `anyOf`. */
export function alternativesOf (document: object, schemas: readonly unknown[]): Alternative[] {
  return combinationsOf(document, schemas).flatMap((parts) => {
    const lists = parts.flatMap((part) =>
      present([part.enum, 'const' in part ? [part.const] : undefined])) as unknown[][]
    const allowed = lists[0]?.filter((value) => lists.every((list) => hasValue(list, value)))
    return TYPES.filter((type) => parts.every((part) => allowsType(part, type)))
      .map((type) => ({ type, parts, values: allowed?.filter((one) => typeOfValue(one) === type) }))
      .filter(({ values }) => values?.length !== 0)
  })
}

export function hasValue (values: unknown[], value: unknown): boolean {
  return values.includes(value) || values.some((other) => isDeepStrictEqual(other, value))
}

function allowsType ({ type: given, nullable }: JsonSchema, type: string): boolean {
  const types = toList(given)
  if (given === undefined || types.includes(type)) return true
  return type === 'integer' ? types.includes('number') : type === 'null' && nullable === true
}

/** The parts that apply to a value, once for each choice of branches in their unions. */
function combinationsOf (document: object, schemas: readonly unknown[]): JsonSchema[][] {
  const all = collectParts(schemas, (schema) => {
    if (typeof schema === 'boolean') return []
    if (!isDictionary(schema)) throw new TypeError(`${show(schema)} is no schema`)
    const { $ref, allOf } = schema as JsonSchema
    return present([$ref && followReference(document, $ref), ...toList(allOf)])
  })
  if (all.includes(false)) return []

  const parts: JsonSchema[] = all.filter(isDictionary)
  const unions = parts.flatMap(({ anyOf, oneOf }) => present([anyOf, oneOf]))
    .map((members) => toList(members).flatMap((member) => combinationsOf(document, [member])))
  return crossed([[parts], ...unions])
}

/** Every way to take one combination from each factor. */
function crossed (factors: JsonSchema[][][]): JsonSchema[][] {
  return factors.reduce((left, right) => {
    if (left.length * right.length > MAX_ALTERNATIVES) throw new RangeError('too many alternatives')
    return left.flatMap((first) => right.map((second) => [...new Set([...first, ...second])]))
  }, [[]])
}

/** The schemas that apply to one key of an object. */
export function schemasAtKey ({ parts }: Alternative, key: string): unknown[] {
  return parts.flatMap(({ properties = {}, patternProperties, additionalProperties }) => {
    const matching = Object.entries({ ...patternProperties as Dictionary })
      .filter(([pattern]) => new RegExp(pattern, 'u').test(key))
      .map(([, schema]) => schema)
    if (Object.hasOwn(properties, key)) matching.unshift(properties[key])
    return matching.length > 0 ? matching : present([additionalProperties])
  })
}

export function declaredKeysOf ({ parts }: Alternative): Set<string> {
  return new Set(parts.flatMap(({ properties = {} }) => Object.keys(properties)))
}

export function requiredKeysOf ({ parts }: Alternative): Set<string> {
  return new Set(parts.flatMap(({ required = [] }) => required))
}

function tupleOf ({ prefixItems, items }: JsonSchema): unknown[] {
  return Array.isArray(items) ? items : toList(prefixItems)
}

export function tupleLengthOf ({ parts }: Alternative): number {
  return Math.max(0, ...parts.map((part) => tupleOf(part).length))
}

/** The schemas that apply to one item of an array. */
export function schemasAtIndex ({ parts }: Alternative, index: number): unknown[] {
  return present(parts.map((part) =>
    tupleOf(part)[index] ?? (Array.isArray(part.items) ? part.additionalItems : part.items)))
}
