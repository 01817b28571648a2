import { isJsonSchema, withKeywords, type JsonSchema } from '../../model/json-schema.js'
import { isDictionary, mapValues, toList, type Dictionary } from '../../model/values.js'
import { markOf } from '../annotations/marks.js'
import type { Site } from '../annotations/site.js'

export const COMPOSITIONS = ['allOf', 'anyOf', 'oneOf']
export const DEFINITIONS = ['definitions', '$defs']
/** Keywords whose schemas only test a value. No conversion can follow history under them. */
export const CONDITIONS = [
  'not', 'if', 'then', 'else', 'contains', 'propertyNames', 'dependencies', 'dependentSchemas',
  'prefixItems', 'unevaluatedItems', 'unevaluatedProperties'
]

const BY_NAME = [
  'properties', 'patternProperties', 'dependencies', 'dependentSchemas', ...DEFINITIONS
]
const KEYWORDS = new Set([
  'items', 'additionalItems', 'additionalProperties', ...COMPOSITIONS, ...CONDITIONS, ...BY_NAME
])

export const isSubschemaKeyword = (keyword: string) => KEYWORDS.has(keyword)

/** `name` is the child's key under a keyword such as `properties`, and otherwise empty. */
type Visit = (child: JsonSchema, keyword: string, name: string) => unknown

/** A copy of `schema` in which each direct subschema is what `visit` returns for it. */
export function mapSubschemas (schema: JsonSchema, visit: Visit): JsonSchema {
  const copy = withKeywords(schema)
  for (const [keyword, value] of Object.entries(schema)) {
    if (!KEYWORDS.has(keyword)) continue
    const map = (child: unknown, name = '') =>
      isJsonSchema(child) ? visit(withoutRepetition(child), keyword, name) : child

    if (Array.isArray(value)) copy[keyword] = value.map((child) => map(child))
    else if (!BY_NAME.includes(keyword)) copy[keyword] = map(value)
    else if (isDictionary(value)) copy[keyword] = mapValues(value, map)
  }
  return copy
}

/** Like `mapSubschemas`, without the copy. */
export function forEachSubschema (schema: JsonSchema, visit: Visit): void {
  for (const keyword of Object.keys(schema)) {
    if (!KEYWORDS.has(keyword)) continue
    const value = schema[keyword]
    const isByName = BY_NAME.includes(keyword) && isDictionary(value)
    const visitChild = (child: unknown, name = '') =>
      isJsonSchema(child) && visit(withoutRepetition(child), keyword, name)

    if (isByName) Object.keys(value).forEach((name) => visitChild(value[name], name))
    else toList(value).forEach((child) => visitChild(child))
  }
}

export function propertiesOf ({ properties = {} }: JsonSchema): [name: string, schema: unknown][] {
  return Object.entries(properties)
    .map(([name, schema]) => [name, isJsonSchema(schema) ? withoutRepetition(schema) : schema])
}

/** One schema or a list of them, as a list without `true`, `false` and `undefined`. */
export function listOf (schemas: unknown): JsonSchema[] {
  return toList(schemas).filter(isJsonSchema)
}

// Where two objects of a `Type.Composite` share a field, TypeBox writes `allOf: [field, field]`.
// This unwraps such a field if it has annotations, which belong on the property itself.
function withoutRepetition (schema: JsonSchema): JsonSchema {
  if (schema.allOf === undefined) return schema
  const [first, ...others] = listOf(schema.allOf)
  if (first === undefined || markOf(first).annotations.length === 0) return schema
  const isRepeated = Object.keys(schema).length === 1 &&
    others.every((other) => JSON.stringify(other) === JSON.stringify(first))
  return isRepeated ? first : schema
}

/** A schema's property names and `required`: what `Partial`, `Pick` and `Omit` would change. */
export function outlineOf (schema: JsonSchema): string {
  const members = COMPOSITIONS.flatMap((keyword) => listOf(schema[keyword])).map(outlineOf)
  const names = Object.keys(schema.properties ?? {})
  return JSON.stringify([names.sort(), toList(schema.required).sort(), members])
}

export function patternsOf (parts: JsonSchema[]): { pattern: RegExp, schema: unknown }[] {
  return parts
    .flatMap(({ patternProperties = {} }) => Object.entries(patternProperties as Dictionary))
    .map(([source, schema]) => ({ pattern: new RegExp(source, 'u'), schema }))
}

/** True if the schema says that it has keys beside its properties. */
export function isOpen ({ additionalProperties, patternProperties }: JsonSchema): boolean {
  return Boolean(additionalProperties || patternProperties)
}

/** The schemas of an array's items: one list for each place of a tuple, and one for the rest. */
export function itemsOf (parts: JsonSchema[]): { leading: JsonSchema[][], rest: JsonSchema[] } {
  const schemasAt = (at: number) => listOf(parts.map(({ items, additionalItems }) =>
    Array.isArray(items) ? items[at] ?? additionalItems : items))
  const length = Math.max(0, ...parts.map(({ items }) => Array.isArray(items) ? items.length : 0))
  return { leading: Array.from({ length }, (_, at) => schemasAt(at)), rest: schemasAt(length) }
}

/** The site of a subschema. */
export function inside (site: Site, keyword: string, name?: string): Site {
  if (COMPOSITIONS.includes(keyword)) return site
  return { ...site, label: site.label + (keyword === 'properties' ? `.${name}` : '[]') }
}

/** The branches of each `anyOf` and `oneOf`. */
export function unionsOf (parts: JsonSchema[]): unknown[][] {
  return parts.flatMap(({ anyOf, oneOf }) => [anyOf, oneOf].filter(Array.isArray))
}
