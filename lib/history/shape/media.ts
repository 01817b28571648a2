import { isJsonSchema, type JsonSchema } from '../../model/json-schema.js'
import { isPlainObject, mapValues, type Dictionary } from '../../model/values.js'
import type { Direction } from '../annotations/era.js'

/** Gives a media type object, such as `content['application/json']`, in another shape. */
export type MediaVisitor = (media: Dictionary, schema: JsonSchema, use: Direction) => Dictionary

/**
 * A copy of some callbacks or webhooks, in which `visit` has replaced each media type that has a
 * schema. The roles are swapped there. Our server writes the `requestBody`, so that is shaped like
 * a response, and it reads the `responses`, so those are shaped like requests.
 */
export function mapMedia (
  value: unknown,
  visit: MediaVisitor,
  use: Direction = 'response'
): unknown {
  if (Array.isArray(value)) return value.map((item) => mapMedia(item, visit, use))
  if (!isPlainObject(value)) return value
  if (isJsonSchema(value.schema)) return visit(value, value.schema, use)
  return mapValues(value, (inner, key) =>
    mapMedia(inner, visit, key === 'responses' ? 'request' : use))
}
