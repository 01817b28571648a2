import { isJsonSchema } from '../../model/json-schema.js'
import { toList } from '../../model/values.js'

const PLAIN_KEYWORDS = ['type', 'properties', 'required', 'title', 'description']

/**
 * Fastify lower-cases the names in a headers schema, but only for a route that brings no compiler.
 * This is false if lower-casing would certainly change nothing, so a route may bring ours.
 */
export function mayNeedLowerCasing (headers: unknown): boolean {
  if (!isJsonSchema(headers)) return false
  const isPlain = (keyword: string) => PLAIN_KEYWORDS.includes(keyword) ||
    (keyword === 'additionalProperties' && typeof headers[keyword] === 'boolean')
  const names = [...Object.keys(headers.properties ?? {}), ...toList(headers.required)].join()
  return !Object.keys(headers).every(isPlain) || names !== names.toLowerCase()
}
