import { filterValues, isDictionary, toList, type Dictionary } from '../../model/values.js'
import { printValue } from '../schemas/keywords.js'

/** How a fix writes a frozen schema in the app's own library. */
export interface Spelling {
  schema (frozen: unknown): string
  optional (printed: string): string
  optionalWithDefault (printed: string): string
}

const LONGEST_SCHEMA = 160
const STAND_IN = 'oldSchema'

const withoutProse = (schema: Dictionary) =>
  filterValues(schema, (_, key) => key !== 'description' && key !== 'title')

const ifShort = (text: string) =>
  text.length > LONGEST_SCHEMA || text.includes('$ref') ? STAND_IN : text

export const IN_TYPEBOX: Spelling = {
  schema: (frozen) => ifShort(printValue(isDictionary(frozen) ? withoutProse(frozen) : frozen)),
  optional: (printed) => `Type.Optional(${printed})`,
  optionalWithDefault (printed) {
    const keywords = /^\{ (.*) \}$/.exec(printed)?.[1] ?? `...${printed}`
    return `Type.Optional({ ${keywords}, default: … })`
  }
}

export const IN_ZOD: Spelling = {
  schema: (frozen) => ifShort(inZod(frozen) ?? STAND_IN),
  optional: (printed) => printed.includes('.default(') ? printed : `${printed}.optional()`,
  optionalWithDefault: (printed) => `${printed}.default(…)`
}

const ZOD_TYPES: Dictionary<string> = {
  string: 'z.string()',
  number: 'z.number()',
  integer: 'z.int()',
  boolean: 'z.boolean()'
}

const ZOD_METHODS: Dictionary<string> = {
  minLength: 'min',
  maxLength: 'max',
  minItems: 'min',
  maxItems: 'max',
  minimum: 'min',
  maximum: 'max',
  exclusiveMinimum: 'gt',
  exclusiveMaximum: 'lt',
  default: 'default'
}

/** Undefined for any schema that these few methods cannot say exactly. */
function inZod (frozen: unknown): string | undefined {
  const { type, enum: members, items, ...rules } = withoutProse(Object(frozen))
  const item = type === 'array' ? inZod(items) : undefined
  const isEnum = type === 'string' && members !== undefined
  const plain = members === undefined ? ZOD_TYPES[String(type)] : undefined
  const base = isEnum ? `z.enum(${printValue(toList(members))})` : item ? `z.array(${item})` : plain

  // `z.int()` has the limits of a safe integer by itself.
  const limits = Object.entries(rules)
    .filter(([, limit]) => Math.abs(Number(limit)) !== Number.MAX_SAFE_INTEGER)
    .sort(([first], [second]) => Number(first === 'default') - Number(second === 'default'))
  if (base === undefined || limits.some(([name]) => !(name in ZOD_METHODS))) return undefined
  const calls = limits.map(([name, limit]) => `.${ZOD_METHODS[name]}(${printValue(limit)})`)
  return base + calls.join('')
}
