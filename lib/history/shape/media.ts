import { isJsonSchema, withKeywords, type JsonSchema } from '../../model/json-schema.js'
import { isPlainObject, mapValues, type Dictionary } from '../../model/values.js'
import type { Direction } from '../annotations/era.js'
import type { SchemaHistory, Use } from '../schema-history.js'
import { convertExamples } from './samples.js'

/** Gives a media type object, such as `content['application/json']`, in another shape. */
export type MediaVisitor = (media: Dictionary, schema: JsonSchema, use: Direction) => Dictionary

/**
 * A copy of part of an OpenAPI document, with each media type that has a schema replaced. In a
 * callback or webhook the server sends the request, so that is the `requestBody` with `response`
 * use.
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

/** A media type with its schema and examples in the shape of one version. */
export function mediaAt (history: SchemaHistory, version: number, media: Dictionary, use: Use) {
  const examples = convertExamples(media, history.exampleConverterAt(version))
  return withKeywords(media, { ...examples, schema: history.schemaAt(version, use) })
}
