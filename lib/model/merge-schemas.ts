import { FST_ALIAS_SCHEMA_MERGE, type Where } from '../errors.js'
import {
  combine, flatten, unwrapFluent, withKeywords, type GetSchema, type ObjectSchema
} from './json-schema.js'
import { symbolKeysOf, type Dictionary } from './values.js'

/** A route's `schema` option, with `query` spelt `querystring`. */
export interface RouteSchema extends Dictionary {
  response?: Dictionary
  tags?: string[]
  operationId?: string
  description?: string
}

const REQUEST_PARTS = ['params', 'headers', 'querystring', 'body'] as const

export type RequestPart = typeof REQUEST_PARTS[number]

export function isRequestPart (key: string): key is RequestPart {
  return REQUEST_PARTS.some((part) => part === key)
}

const MERGED_BY_PROPERTY = ['params', 'querystring', 'headers']

export function mergeSchemas (
  where: Where,
  outer: RouteSchema,
  inner: Dictionary,
  getSchema: GetSchema
): RouteSchema {
  const merged = { ...outer, ...symbolKeysOf(inner) }
  for (const [given, value] of Object.entries(inner)) {
    if (value === undefined) {
      // The key is kept, so that Fastify warns of it. An undefined part is often a misspelt import.
      if (isRequestPart(given)) merged[given] ??= undefined
      continue
    }
    const key = given === 'query' ? 'querystring' : given
    const schema = unwrapFluent(value)

    if (key === 'response') {
      merged.response = copyByStatus(outer.response)
      for (const [status, body] of Object.entries(schema as Dictionary)) {
        merged.response[status.toLowerCase()] = unwrapFluent(body)
      }
    } else if (MERGED_BY_PROPERTY.includes(key) && (outer[key] ?? schema) !== schema) {
      merged[key] = mergeProperties(key, flatten(outer[key], getSchema), flatten(schema, getSchema))
      if (merged[key] === undefined) throw new FST_ALIAS_SCHEMA_MERGE(where, key)
    } else {
      merged[key] = schema
    }
  }
  return merged
}

/**
 * A copy of `schema.response` that takes little memory. V8 would store the key 200 in an array of
 * 2.5 kB, unless the object began with an index too large for an array.
 */
export function copyByStatus (response: Dictionary = {}): Dictionary {
  const copy: Dictionary = { 9999: undefined }
  delete copy[9999]
  return Object.assign(copy, response)
}

function mergeProperties (
  part: string,
  outerSchema?: ObjectSchema,
  innerSchema?: ObjectSchema
): ObjectSchema | undefined {
  if (outerSchema === undefined || innerSchema === undefined) return undefined
  const outer = part === 'headers' ? withLowerCaseNames(outerSchema) : outerSchema
  const inner = part === 'headers' ? withLowerCaseNames(innerSchema) : innerSchema
  // Whoever redefines a property also decides whether it is required.
  const required = outer.required.filter((name) => !Object.hasOwn(inner.properties, name))
  return combine(withKeywords(outer, { required }), inner, (_, redefined) => redefined)
}

function withLowerCaseNames (schema: ObjectSchema): ObjectSchema {
  const properties = Object.entries(schema.properties)
    .map(([name, value]) => [name.toLowerCase(), value])
  return withKeywords(schema, {
    properties: Object.fromEntries(properties),
    required: schema.required.map((name) => name.toLowerCase())
  })
}
