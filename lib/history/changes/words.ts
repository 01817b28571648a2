import { isDeepStrictEqual } from 'node:util'
import { isJsonSchema, type JsonSchema } from '../../model/json-schema.js'
import { code } from '../../model/markdown.js'
import { present, toList, type Dictionary } from '../../model/values.js'
import { listOf, propertiesOf } from '../analysis/subschemas.js'

// A schema in words, as Markdown.

const TYPES: Dictionary<string> = {
  string: 'a string',
  number: 'a number',
  integer: 'an integer',
  boolean: 'a boolean',
  null: 'null',
  array: 'an array',
  object: 'an object'
}

const LIMITS = [
  'format', 'pattern', 'minimum', 'exclusiveMinimum', 'maximum', 'exclusiveMaximum', 'multipleOf',
  'minLength', 'maxLength', 'minItems', 'maxItems', 'uniqueItems', 'minProperties', 'maxProperties',
  'default'
]

const MOST_LISTED = 12

function listed (items: string[], separator: string): string {
  const rest = items.length > MOST_LISTED ? [`${items.length - MOST_LISTED} more`] : []
  return [...items.slice(0, MOST_LISTED), ...rest].join(separator)
}

const literal = (value: unknown) => code(JSON.stringify(value))

/** Zod gives every integer the limits of a safe one, which tell a reader nothing. */
function limitOf (schema: JsonSchema, keyword: string): unknown {
  const limit = schema[keyword]
  const isFormatsOwn = keyword === 'pattern' && schema.format !== undefined
  return isFormatsOwn || Math.abs(Number(limit)) === Number.MAX_SAFE_INTEGER ? undefined : limit
}

/** What kind of value a schema describes, without its own limits. */
function typeInWords (schema: JsonSchema): string {
  const { type, nullable, items, title } = schema
  const members = 'const' in schema ? [schema.const] : toList(schema.enum)
  if (members.length > 0) return listed(members.map(literal), ' or ')
  const branches = listOf(schema.anyOf ?? schema.oneOf)
  if (branches.length > 0) return listed([...new Set(branches.map(inWords))], ' or ')

  const names = propertiesOf(schema).map(([name, field]) =>
    `${code(name)} (${inWords({ ...field as JsonSchema, properties: undefined })})`)
  const details: Dictionary<string | false> = {
    object: names.length > 0 && ` with ${listed(names, ', ')}`,
    array: isJsonSchema(items) && ` whose items are each ${inWords(items)}`
  }
  const types = [...toList(type), ...nullable ? ['null'] : []]
    .map((name) => TYPES[String(name)] + (details[String(name)] || ''))
  return types.join(' or ') || (typeof title === 'string' ? code(title) : 'any value')
}

export function inWords (schema: JsonSchema): string {
  const limits = LIMITS.filter((keyword) => limitOf(schema, keyword) !== undefined)
    .map((keyword) => `${keyword} ${literal(schema[keyword])}`)
  return typeInWords(schema) + (limits.length > 0 ? ` (${limits.join(', ')})` : '')
}

/** Each difference between two schemas, as a clause. */
export function differencesInWords (was: JsonSchema, is: JsonSchema): string[] {
  const isOtherType = typeInWords(was) !== typeInWords(is)
  if (isOtherType) return [`it was ${inWords(was)}, and is now ${inWords(is)}`]
  const shown = (limit: unknown) => limit === undefined ? 'not set' : literal(limit)
  return present(LIMITS.map((keyword) => {
    const [before, after] = [limitOf(was, keyword), limitOf(is, keyword)]
    if (isDeepStrictEqual(before, after)) return undefined
    return `${keyword} was ${shown(before)}, and is now ${shown(after)}`
  }))
}
