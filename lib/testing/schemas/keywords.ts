import { inspect } from 'node:util'
import type { JsonSchema } from '../../model/json-schema.js'
import { isDictionary } from '../../model/values.js'

const ANNOTATIONS = new Set([
  '$id', '$schema', '$comment', '$anchor', '$defs', 'definitions', 'title', 'summary', 'description',
  'default', 'example', 'examples', 'deprecated', 'readOnly', 'writeOnly', 'externalDocs', 'xml',
  'discriminator', 'contentMediaType', 'contentEncoding', 'errorMessage'
])

/** The keywords of a schema that can make a value invalid. */
export function rulesOf (schema: JsonSchema): string[] {
  return Object.keys(schema).filter((key) => !ANNOTATIONS.has(key) && !key.startsWith('x-'))
}

/** What a reference inside the document points to. Undefined for any other. */
export function followReference (document: object, reference: string): unknown {
  if (!reference.startsWith('#/')) return undefined
  return reference.split('/').slice(1)
    .map((key) => decodeURIComponent(key).replaceAll('~1', '/').replaceAll('~0', '~'))
    .reduce((parent: unknown, key) => Object.getOwnPropertyDescriptor(parent ?? {}, key)?.value, document)
}

/** A parameter, body, response or the like, which may stand in `components`. */
export function dereference<Result> (document: object, given: unknown = {}): Result {
  const { $ref } = given as JsonSchema
  return ($ref === undefined ? given : followReference(document, $ref) ?? given) as Result
}

/** The target of a schema that is only a reference, so that all ways to it meet in one object. */
export function withoutReference (document: object, schema: unknown): unknown {
  return isDictionary(schema) && rulesOf(schema).length === 1 ? dereference(document, schema) : schema
}

/** As it would be written in a program. */
export function printValue (value: unknown): string {
  return inspect(value, { depth: 8, breakLength: Infinity, compact: Infinity, sorted: true })
}
