import { show, type Dictionary } from '../../model/values.js'
import {
  alternativesOf, hasValue, requiredKeysOf, schemasAtIndex, schemasAtKey, typeOfValue,
  type Alternative
} from '../schemas/alternatives.js'
import { limitsMissed } from '../schemas/limits.js'
import { FORMATS } from './formats.js'

/** One rule that a value does not meet. */
export interface Mismatch {
  /** Such as `.lines[].price`. */
  path: string
  rule: string
  value: unknown
}

/**
 * Where a JSON value does not fit the schemas of a document, in OpenAPI 3.0 or 3.1. Like the rest
 * of the check, it takes a client to ignore a field that it does not know.
 */
export function mismatchesOf (document: object, schemas: unknown[], value: unknown): Mismatch[] {
  const type = typeOfValue(value)
  const candidates = alternativesOf(document, schemas).filter((one) =>
    one.type === type && (one.values === undefined || hasValue(one.values, value)))
  const [nearest] = candidates.map((one) => mismatchesIn(document, one, value))
    .sort((first, second) => first.length - second.length)
  return nearest ?? [{ path: '', rule: 'type or enum', value }]
}

function mismatchesIn (document: object, reader: Alternative, value: unknown): Mismatch[] {
  const { type, parts } = reader
  // `limitsMissed` can show that a value has these only if its schema has them too.
  const isMet: Dictionary<boolean> = {
    format: parts.every(({ format }) => FORMATS.get(format)?.shape.test(String(value)) ?? true),
    multipleOf: parts.some(({ multipleOf = 1 }) => !Number.isInteger(multipleOf)),
    uniqueItems: Array.isArray(value) && new Set(value.map(show)).size === value.length
  }
  const own = limitsMissed({ type, values: [value], parts: [] }, reader)
    .filter((rule) => !isMet[rule])
    .map((rule) => ({ path: '', rule, value }))

  const inside = (place: string, schemas: unknown[], inner: unknown) =>
    mismatchesOf(document, schemas.filter((schema) => schema !== false), inner)
      .map((one) => ({ ...one, path: place + one.path }))
  if (Array.isArray(value)) {
    return [...own, ...value.flatMap((item, at) => inside('[]', schemasAtIndex(reader, at), item))]
  }
  if (type !== 'object') return own

  const missing = [...requiredKeysOf(reader)].filter((key) => !Object.hasOwn(value as object, key))
  return [
    ...own,
    ...missing.map((key) => ({ path: `.${key}`, rule: 'required', value: undefined })),
    ...Object.entries(value as object)
      .flatMap(([key, inner]) => inside(`.${key}`, schemasAtKey(reader, key), inner))
  ]
}
