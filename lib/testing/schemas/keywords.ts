import { inspect } from 'node:util'
import type { JsonSchema } from '../../model/json-schema.js'
import { followPointer } from '../../model/references.js'
import { isDictionary, type Dictionary } from '../../model/values.js'

const NOT_RULES = new Set([
  '$id', '$schema', '$comment', '$anchor', '$defs', 'definitions', 'title', 'summary',
  'description', 'default', 'example', 'examples', 'deprecated', 'readOnly', 'writeOnly',
  'externalDocs', 'xml', 'discriminator', 'contentMediaType', 'contentEncoding', 'errorMessage'
])

/** The keywords of a schema that can make a value invalid. */
export function rulesOf (schema: JsonSchema): string[] {
  return Object.keys(schema).filter((key) => !NOT_RULES.has(key) && !key.startsWith('x-'))
}

/** The shared schemas of a document, by name. */
export function componentsOf (document: object): Dictionary {
  return { ...followPointer(document, '/components/schemas') as Dictionary }
}

/** What a reference inside the document points to. Undefined for any other. */
export function followReference (document: object, reference: string): unknown {
  return reference.startsWith('#/') ? followPointer(document, reference.slice(1)) : undefined
}

/** A parameter, body, response or the like, which may stand in `components`. */
export function dereference<Result> (document: object, given: unknown = {}): Result {
  const { $ref } = given as JsonSchema
  return ($ref === undefined ? given : followReference(document, $ref) ?? given) as Result
}

/** The target of a schema that is only a reference, so that all ways to it meet in one object. */
export function withoutReference (document: object, schema: unknown): unknown {
  const hasOneRule = isDictionary(schema) && rulesOf(schema).length === 1
  return hasOneRule ? dereference(document, schema) : schema
}

/** As it would be written in a program. */
export function printValue (value: unknown): string {
  return inspect(value, { depth: 8, breakLength: Infinity, compact: Infinity, sorted: true })
}

/** Like `printValue`, for a sentence. A long text is given by its length. */
export function printBriefly (value: unknown): string {
  const isLong = typeof value === 'string' && value.length > 30
  return isLong ? `a text of ${value.length} characters` : printValue(value)
}
