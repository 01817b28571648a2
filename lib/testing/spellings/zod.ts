import { isJsonSchema, type JsonSchema } from '../../model/json-schema.js'
import { toList, type Dictionary } from '../../model/values.js'
import { print, printEachField, type Spelling } from './spelling.js'

const SCALARS: Dictionary<string> = {
  string: 'z.string()',
  number: 'z.number()',
  integer: 'z.int()',
  boolean: 'z.boolean()',
  null: 'z.null()',
  undefined: 'z.unknown()'
}

/** A query has only text, so its schema must have coerced. */
const IN_A_QUERY: Dictionary<string> = {
  ...SCALARS,
  number: 'z.coerce.number()',
  integer: 'z.coerce.number().int()'
}

const FORMATS: Dictionary<string> = {
  email: 'z.email()',
  uuid: 'z.uuid()',
  uri: 'z.url()',
  date: 'z.iso.date()',
  'date-time': 'z.iso.datetime()'
}

const METHODS: Dictionary<string> = {
  minLength: 'min',
  maxLength: 'max',
  minItems: 'min',
  maxItems: 'max',
  minimum: 'min',
  maximum: 'max',
  exclusiveMinimum: 'gt',
  exclusiveMaximum: 'lt',
  multipleOf: 'multipleOf'
}

function spellingWith (scalars: Dictionary<string>): Spelling {
  const spelling: Spelling = {
    schema: inZod,
    optional: (printed, frozen) => 'default' in frozen ? printed : `${printed}.optional()`
  }

  function inZod ({ default: value, nullable, ...schema }: JsonSchema): string {
    const types = [...toList(schema.type), ...toList(nullable).map(() => 'null')]
    if (types.length > 1) {
      const anyOf = types.map((type) => type === 'null' ? { type } : { ...schema, type })
      return inZod({ anyOf, default: value })
    }
    const [base, rules] = baseOf(schema)
    const calls = Object.entries(rules).map(callFor).join('')
    const withDefault = value === undefined ? '' : `.default(${print(value)})`
    return base + calls + withDefault
  }

  /** The call that makes the schema, and the rules that it leaves for methods. */
  function baseOf ({ type, ...rules }: JsonSchema): [string, JsonSchema] {
    const { const: only, enum: members = toList(only), anyOf, oneOf = anyOf } = rules
    const values = members as unknown[]
    if (values.length === 1) return [`z.literal(${print(values[0])})`, {}]
    const list = type === 'string' ? 'enum' : 'literal'
    if (values.length > 1) return [`z.${list}(${print(values)})`, {}]
    if (Array.isArray(oneOf)) return [`z.union([${oneOf.map(inZod).join(', ')}])`, {}]
    if (String(type) === 'object') return [ofObject(rules), {}]

    const { items = {}, format, ...limits } = rules
    if (String(type) === 'array' && isJsonSchema(items)) return [`z.array(${inZod(items)})`, limits]
    // Zod writes the pattern of a format beside it.
    const { pattern, ...others } = limits
    const base = format === undefined ? scalars[String(type)] : FORMATS[String(format)]
    if (base === undefined) throw new Error(`Zod has no ${type} ${format}`)
    const hasOffset = format === 'date-time' && String(pattern).includes('[+-]')
    const call = hasOffset ? 'z.iso.datetime({ offset: true })' : base
    return [call, format === undefined ? limits : others]
  }

  function ofObject (object: JsonSchema): string {
    const { properties, additionalProperties: values } = object
    if (!isJsonSchema(values)) return `z.object(${printEachField(spelling, object)})`
    return properties === undefined
      ? `z.record(z.string(), ${inZod(values)})`
      : `z.object(${printEachField(spelling, object)}).catchall(${inZod(values)})`
  }
  return spelling
}

function callFor ([keyword, limit]: [string, unknown]): string {
  if (keyword === 'pattern') return `.regex(${new RegExp(String(limit))})`
  // `z.int()` has the limits of a safe integer by itself.
  if (Math.abs(Number(limit)) === Number.MAX_SAFE_INTEGER) return ''
  if (!Object.hasOwn(METHODS, keyword)) throw new Error(`Zod has no method for ${keyword}`)
  return `.${METHODS[keyword]}(${print(limit)})`
}

export const IN_ZOD = spellingWith(SCALARS)
export const IN_ZOD_QUERY = spellingWith(IN_A_QUERY)
