import { cached, isPlainObject } from '../../model/values.js'

const known = new WeakMap<object, boolean>()

/** True if a schema has an `$id`, at any depth. */
export function hasId (schema: unknown): boolean {
  if (!isPlainObject(schema) && !Array.isArray(schema)) return false
  return cached(known, schema, () => {
    // Set before the walk, so that a schema which contains itself ends it.
    known.set(schema, false)
    return '$id' in schema || Object.values(schema).some(hasId)
  })
}
