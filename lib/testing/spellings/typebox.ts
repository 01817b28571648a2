import { isJsonSchema, type JsonSchema } from '../../model/json-schema.js'
import { toList, type Dictionary } from '../../model/values.js'
import { rulesOf } from '../schemas/keywords.js'
import { print, printEachField, type Spelling } from './spelling.js'

const SCALARS: Dictionary<string> =
  { string: 'String', number: 'Number', integer: 'Integer', boolean: 'Boolean', null: 'Null' }

function call (name: string, given: string[], options: Dictionary): string {
  const rest = Object.keys(options).length > 0 ? [print(options)] : []
  return `Type.${name}(${[...given, ...rest].join(', ')})`
}

const listOf = (schemas: unknown) => `[${(schemas as JsonSchema[]).map(inTypeBox).join(', ')}]`

function inTypeBox (schema: JsonSchema): string {
  const { type, nullable, ...rules } = schema
  const types = [...toList(type), ...nullable ? ['null'] : []]

  if ('const' in rules || 'enum' in rules) {
    const { const: only, enum: members = [only], ...options } = rules
    const literals = (members as unknown[]).map((member) =>
      member === null ? 'Type.Null()' : `Type.Literal(${print(member)})`)
    const isBare = literals.length === 1 && Object.keys(options).length === 0
    return isBare ? literals.join() : call('Union', [`[${literals.join(', ')}]`], options)
  }
  if (types.length > 1) {
    const { default: value, ...limits } = rules
    const members = types.map((one) => one === 'null' ? { type: one } : { ...limits, type: one })
    return call('Union', [listOf(members)], value === undefined ? {} : { default: value })
  }

  const { anyOf, allOf, ...options } = rules
  if (anyOf !== undefined) return call('Union', [listOf(anyOf)], options)
  if (allOf !== undefined) return call('Intersect', [listOf(allOf)], options)
  if (type === 'object') return ofObject(rules)
  if (type === 'array' && !Array.isArray(rules.items)) {
    const { items = {}, ...limits } = rules
    return call('Array', [inTypeBox(items as JsonSchema)], limits)
  }
  if (type === undefined && rulesOf(rules).length === 0) return call('Unknown', [], rules)
  const name = SCALARS[String(type)]
  return name === undefined ? `Type.Unsafe(${print(schema)})` : call(name, [], rules)
}

function ofObject ({ properties, required, ...options }: JsonSchema): string {
  const { additionalProperties: values, ...limits } = options
  return properties === undefined && isJsonSchema(values)
    ? call('Record', ['Type.String()', inTypeBox(values)], limits)
    : call('Object', [printEachField(IN_TYPEBOX, { properties, required })], options)
}

export const IN_TYPEBOX: Spelling = {
  schema: inTypeBox,
  optional: (printed) => `Type.Optional(${printed})`
}
