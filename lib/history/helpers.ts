import type {
  AddedOptions, ConvertedOptions, RemovedOptions, RenamedOptions
} from '../../types/history.js'
import type { Optional } from '../../types/typebox.js'
import { FST_ALIAS_INVALID_OPTION } from '../errors.js'
import { isJsonSchema, type JsonSchema } from '../model/json-schema.js'
import { assertOnlyKeys } from '../model/spelling.js'
import { show, type Dictionary } from '../model/values.js'
import { withMark, type Conversion, type Convert } from './marks.js'
import { COMPOSITIONS, mapSubschemas, outlineOf } from './subschemas.js'

const KIND = Symbol.for('TypeBox.Kind')
const OPTIONAL = Symbol.for('TypeBox.Optional')

let lastId = 0

/** Before version `in`, this field is called `from`. */
export function renamed<Schema extends object> (schema: Schema, options: RenamedOptions): Schema {
  const change = readChange('renamed', schema, options, { from: NAME })
  return withMark(schema, { steps: [{ ...change, kind: 'renamed', from: options.from }] })
}

/** Before version `in`, this field is absent. */
export function added<Schema extends object> (schema: Schema, options: AddedOptions<NoInfer<Schema>>): Schema {
  const change = readChange('added', schema, options, { default: DATA })
  return withMark(schema, { steps: [{ ...change, kind: 'added', default: structuredClone(options.default) }] })
}

/** From version `in` on, this field is gone. Its static type is optional. */
export function removed<Schema extends object, Parent = Record<string, unknown>> (schema: Schema, options: RemovedOptions<NoInfer<Schema>, Parent>): Optional<Schema> {
  const change = readChange('removed', schema, options, { value: { ...FUNCTION, isOptional: true } })
  const isTypeBox = KIND in schema
  const marked = withMark(schema, { steps: [{ ...change, kind: 'removed', value: options.value, wasRequired: isTypeBox && !(OPTIONAL in schema) }] })
  return (isTypeBox ? { ...marked, [OPTIONAL]: 'Optional' } : marked) as Optional<Schema>
}

/** Before version `in`, this value has the schema `from`. */
export function converted<Schema extends object, From extends object> (schema: Schema, options: ConvertedOptions<NoInfer<Schema>, From>): Schema {
  const change = readChange('converted', schema, options, { from: SCHEMA, up: FUNCTION, down: FUNCTION })
  const step: Conversion = {
    ...change,
    kind: 'converted',
    from: options.from as JsonSchema,
    up: options.up as Convert,
    down: options.down as Convert,
    outline: outlineOf(schema as JsonSchema)
  }
  return withMark(withOwnedFields(schema as JsonSchema, step), { steps: [step] }) as Schema
}

// `Type.Composite` keeps an object's fields but drops its mark. Marked fields let start-up notice that.
function withOwnedFields (schema: JsonSchema, owner: Conversion): JsonSchema {
  return mapSubschemas(schema, (child, keyword) => {
    if (keyword === 'properties') return withMark(child, { owners: [owner] })
    return COMPOSITIONS.includes(keyword) ? withOwnedFields(child, owner) : child
  })
}

interface Expectation {
  wanted: string
  test: (value: unknown) => boolean
  isOptional?: boolean
}

const NAME: Expectation = { wanted: 'a name', test: (value) => typeof value === 'string' && value !== '' }
const SCHEMA: Expectation = { wanted: 'a TypeBox or JSON schema', test: isJsonSchema }
const DATA: Expectation = { wanted: 'a value', test: (value) => typeof value !== 'function' }
const FUNCTION: Expectation = {
  wanted: 'a synchronous function',
  test: (value) => typeof value === 'function' && value.constructor.name !== 'AsyncFunction'
}

function readChange (helper: string, schema: unknown, options: unknown, expected: Dictionary<Expectation>) {
  const where = `${helper}()`
  assertOnlyKeys(where, 'the second argument', options, ['in', ...Object.keys(expected)])
  const given: Dictionary = { ...options, schema }

  for (const [key, { wanted, test, isOptional }] of Object.entries({ schema: SCHEMA, in: NAME, ...expected })) {
    if (!test(given[key]) && !(isOptional && given[key] === undefined)) {
      throw new FST_ALIAS_INVALID_OPTION(where, `"${key}" is ${show(given[key])}. Pass ${wanted}.`)
    }
  }
  return { id: ++lastId, in: options.in as string }
}
