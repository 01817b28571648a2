import { isJsonSchema, withKeywords, type JsonSchema } from '../../model/json-schema.js'
import { isDictionary, mapValues, toList, type Dictionary } from '../../model/values.js'
import { markOf } from '../annotations/marks.js'

export const COMPOSITIONS = ['allOf', 'anyOf', 'oneOf']
export const DEFINITIONS = ['definitions', '$defs']
/** Rules about a value that do not give it a structure, so that a conversion cannot follow them. */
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

type Visit = (child: JsonSchema, keyword: string, name?: string) => unknown

/** A copy of `schema` in which each direct subschema is what `visit` returns for it. */
export function mapSubschemas (schema: JsonSchema, visit: Visit): JsonSchema {
  const copy = withKeywords(schema)
  for (const [keyword, value] of Object.entries(schema)) {
    if (!KEYWORDS.has(keyword)) continue
    const map = (child: unknown, name?: string) =>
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
    const visitChild = (child: unknown, name?: string) =>
      isJsonSchema(child) && visit(withoutRepetition(child), keyword, name)

    if (isByName) Object.keys(value).forEach((name) => visitChild(value[name], name))
    else toList(value).forEach((child) => visitChild(child))
  }
}

export function propertiesOf ({ properties = {} }: JsonSchema): [name: string, schema: unknown][] {
  return Object.entries(properties)
    .map(([name, schema]) => [name, isJsonSchema(schema) ? withoutRepetition(schema) : schema])
}

export function listOf (schemas: unknown): JsonSchema[] {
  return toList(schemas).filter(isJsonSchema)
}

// Where two objects of a `Type.Composite` share a field, TypeBox intersects it with itself.
function withoutRepetition (schema: JsonSchema): JsonSchema {
  if (schema.allOf === undefined) return schema
  const [first, ...others] = listOf(schema.allOf)
  const isRepeated = Object.keys(schema).length === 1 && markOf(first).annotations.length > 0 &&
    others.every((other) => JSON.stringify(other) === JSON.stringify(first))
  return isRepeated ? first! : schema
}

/** What `Partial`, `Pick` and `Omit` change about a schema. */
export function outlineOf (schema: JsonSchema): string {
  const members = COMPOSITIONS.flatMap((keyword) => listOf(schema[keyword])).map(outlineOf)
  const names = Object.keys(schema.properties ?? {})
  return JSON.stringify([names.sort(), toList(schema.required).sort(), members])
}

/** Follows a JSON pointer such as `/definitions/a`. */
export function followPointer (schema: unknown, pointer: string): unknown {
  return pointer.split('/').slice(1)
    .map((token) => decodeURIComponent(token).replaceAll('~1', '/').replaceAll('~0', '~'))
    .reduce(childAt, schema)
}

function childAt (value: unknown, key: string): unknown {
  return typeof value === 'object' ? (value as Dictionary | null)?.[key] : undefined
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
