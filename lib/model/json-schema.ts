import { collectParts } from './references.js'
import { isDictionary, isPlainObject, toList, type Dictionary } from './values.js'

export interface JsonSchema extends Dictionary {
  $id?: string
  $ref?: string
  $comment?: string
  properties?: Dictionary
  required?: string[]
}

export interface ObjectSchema extends JsonSchema {
  properties: Dictionary
  required: string[]
}

/** Looks up a schema that was added with `addSchema`. */
export type GetSchema = (id: string) => unknown

export interface StandardSchema {
  '~standard'?: { jsonSchema?: Record<'input' | 'output', (options: object) => JsonSchema> }
}

// Keywords about an object as a whole. If two schemas have the same one, merging the schemas would
// overwrite a rule.
const WHOLE_OBJECT_RULES = [
  'anyOf', 'oneOf', 'not', 'if', 'dependencies', 'dependentRequired', 'dependentSchemas',
  'patternProperties', 'propertyNames'
]

/** False for the schemas of Zod and its like, which only their own compiler understands. */
export function isJsonSchema (value: unknown): value is JsonSchema {
  return isPlainObject(value) && !('~standard' in value)
}

/** Unwraps a fluent-json-schema builder, as Fastify does. */
export function unwrapFluent (schema: unknown): unknown {
  return isDictionary(schema) && schema.isFluentSchema ? schema.valueOf() : schema
}

/**
 * An object schema with the properties of all its parts, through `$ref` and `allOf`. Undefined if
 * the schema is anything else.
 */
export function flatten (schema: unknown, getSchema: GetSchema): ObjectSchema | undefined {
  function membersOf (part: unknown): unknown[] {
    if (!isJsonSchema(part)) return []
    const id = part.$ref?.replace(/#$/, '')
    const target = id === undefined ? [] : [withAbsoluteRefs(getSchema(id), id)]
    return [...toList(part.allOf), ...target]
  }

  const both = (first: unknown, second: unknown) => ({ allOf: [first, second] })
  return collectParts([schema], membersOf)
    .map(ownObjectRulesOf)
    .reduce((flat, next) => flat && next && combine(flat, next, both))
}

/** What one part says itself, without its `$ref` and `allOf`. Undefined if it is no object. */
function ownObjectRulesOf (part: unknown): ObjectSchema | undefined {
  if (!isJsonSchema(part)) return undefined
  const { type, $ref, allOf, properties = {}, required = [] } = part
  const isObject = part.properties !== undefined || type === 'object'
  if (!isObject && $ref === undefined && allOf === undefined) return undefined

  const own = withKeywords(part, { $id: undefined, $ref: undefined, allOf: undefined })
  return Object.assign(own, { properties, required })
}

/**
 * One object schema with the properties of two. Undefined if that would lose a rule.
 * @param settle gives the schema of a property that both have
 */
export function combine (
  first: ObjectSchema,
  second: ObjectSchema,
  settle: (first: unknown, second: unknown) => unknown
): ObjectSchema | undefined {
  if (WHOLE_OBJECT_RULES.some((keyword) => keyword in first && keyword in second)) return undefined
  const settled = Object.entries(second.properties).map(([name, schema]) =>
    [name, Object.hasOwn(first.properties, name) ? settle(first.properties[name], schema) : schema])
  const combined = withKeywords(second, {
    ...first,
    ...second,
    properties: { ...first.properties, ...Object.fromEntries(settled) },
    required: [...new Set([...first.required, ...second.required])]
  })
  const refinements = [first, second].flatMap(refinementsOf)
  if (refinements.length > 0) setHidden(combined, '~refine', refinements)
  return '~kind' in first ? setHidden(combined, '~kind', 'Object') : combined
}

/** Like `flatten`, but also reads a Standard Schema such as Zod's. Never validate with it. */
export function inspectObject (schema: unknown, getSchema: GetSchema): ObjectSchema | undefined {
  return flatten(toJsonSchema(schema) ?? schema, getSchema)
}

// A shared schema's "#/…" would point into the wrong document once its properties are copied out.
function withAbsoluteRefs (schema: unknown, id: string): unknown {
  return schema && JSON.parse(JSON.stringify(schema), (key, value) =>
    key === '$ref' && typeof value === 'string' && value.startsWith('#') ? id + value : value)
}

/**
 * A copy of `schema` with `changes`, and without the keywords that they set to `undefined`. Unlike
 * a spread it keeps the markers that `typebox` 1.x hides: kind, optionality and refinements.
 */
export function withKeywords<Schema extends object> (schema: Schema, changes: JsonSchema = {}) {
  const copy: JsonSchema = { ...schema, ...changes }
  for (const [keyword, value] of Object.entries(changes)) {
    if (value === undefined) delete copy[keyword]
  }
  for (const name of Object.getOwnPropertyNames(schema)) {
    if (!(name in copy || name in changes)) setHidden(copy, name, (schema as Dictionary)[name])
  }
  return copy as Schema & JsonSchema
}

/** Sets a keyword that `typebox` 1.x reads, and that Ajv and JSON do not see. */
export function setHidden<Schema extends object> (schema: Schema, name: string, value: unknown) {
  return Object.defineProperty(schema, name, { value, writable: true, configurable: true })
}

/** The checks that `Type.Refine` has put on a schema. */
export function refinementsOf (schema: JsonSchema): unknown[] {
  return toList(schema['~refine'])
}

/** The JSON form of a Standard Schema such as Zod's. Undefined for any other, or if it has none. */
function toJsonSchema (schema: unknown): JsonSchema | undefined {
  const converter = (schema as StandardSchema | undefined)?.['~standard']?.jsonSchema
  try {
    return converter && { ...converter.input({ target: 'draft-07' }) }
  } catch {
    return undefined
  }
}
