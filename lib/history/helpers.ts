import type {
  AddedOptions, ConvertedOptions, RemovedOptions, RenamedOptions
} from '../../types/history.js'
import type { Optional } from '../../types/typebox.js'
import { FST_ALIAS_INVALID_OPTION } from '../errors.js'
import { isJsonSchema, type JsonSchema } from '../model/json-schema.js'
import { assertOnlyKeys } from '../model/spelling.js'
import { asOptionalType, isOptionalType, isTypeBox } from '../model/typebox.js'
import { isName, isSyncFunction, show, type Dictionary } from '../model/values.js'
import { withMark, type Conversion, type Convert, type Step } from './marks.js'
import { COMPOSITIONS, mapSubschemas, outlineOf } from './subschemas.js'

let lastId = 0

/** Before version `in`, this field is called `from`. */
export function renamed<const Schema extends object> (schema: Schema, options: RenamedOptions): Schema {
  const change = readChange('renamed', schema, options, { from: NAME })
  return withMark(schema, { steps: [{ ...change, kind: 'renamed', from: options.from }] })
}

/** Before version `in`, this field is absent. */
export function added<const Schema extends object> (
  schema: Schema,
  options: AddedOptions<NoInfer<Schema>>
): Schema {
  const change = readChange('added', schema, options, { default: DATA })
  const step: Step = { ...change, kind: 'added', default: structuredClone(options.default) }
  return withMark(schema, { steps: [step] })
}

/** From version `in` on, this field is gone. Its static type is optional. */
export function removed<const Schema extends object, Parent = Record<string, unknown>> (
  schema: Schema,
  options: RemovedOptions<NoInfer<Schema>, Parent>
): Optional<Schema> {
  const change = readChange('removed', schema, options, { value: OPTIONAL_FUNCTION })
  const wasRequired = isTypeBox(schema) && !isOptionalType(schema)
  const step: Step = { ...change, kind: 'removed', value: options.value, wasRequired }
  return asOptionalType(withMark(schema, { steps: [step] })) as Optional<Schema>
}

/** Before version `in`, this value has the schema `from`. */
export function converted<const Schema extends object, const From extends object> (
  schema: Schema,
  options: ConvertedOptions<NoInfer<Schema>, From>
): Schema {
  const expected = { from: SCHEMA, up: FUNCTION, down: FUNCTION }
  const change = readChange('converted', schema, options, expected)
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

// `Type.Composite` keeps an object's fields but drops its mark. Marked fields let start-up notice
// that.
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

const NAME: Expectation = { wanted: 'a name', test: isName }
const SCHEMA: Expectation = { wanted: 'a TypeBox or JSON schema', test: isJsonSchema }
const DATA: Expectation = { wanted: 'a value', test: (value) => typeof value !== 'function' }
const FUNCTION: Expectation = { wanted: 'a synchronous function', test: isSyncFunction }
const OPTIONAL_FUNCTION: Expectation = { ...FUNCTION, isOptional: true }

function readChange (
  helper: string,
  schema: unknown,
  options: unknown,
  expected: Dictionary<Expectation>
) {
  const where = `${helper}()`
  assertOnlyKeys(where, 'the second argument', options, ['in', ...Object.keys(expected)])
  const given: Dictionary = { ...options, schema }

  const expectations = Object.entries({ schema: SCHEMA, in: NAME, ...expected })
  for (const [key, { wanted, test, isOptional }] of expectations) {
    if (!test(given[key]) && !(isOptional && given[key] === undefined)) {
      throw new FST_ALIAS_INVALID_OPTION(where, `"${key}" is ${show(given[key])}. Pass ${wanted}.`)
    }
  }
  return { id: ++lastId, in: options.in as string }
}
