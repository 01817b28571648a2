import type {
  AddedOptions, ChangedOptions, ConvertedOptions, RemovedOptions, RenamedOptions
} from '../../types/history.js'
import type { Optional } from '../../types/typebox.js'
import { FST_ALIAS_INVALID_OPTION } from '../errors.js'
import { isJsonSchema, type JsonSchema } from '../model/json-schema.js'
import { assertOnlyKeys } from '../model/spelling.js'
import { asOptionalType, isOptionalType, isTypeBox } from '../model/typebox.js'
import { cloneOf, isName, isSyncFunction, show, type Dictionary } from '../model/values.js'
import { COMPOSITIONS, mapSubschemas, outlineOf } from './analysis/subschemas.js'
import { asUntouchedAs, withMark, type Annotation, type ValueChange } from './annotations/marks.js'

let lastId = 0

/** Before version `in`, this field is called `from`. On a response, that is its status. */
export function renamed<const Schema extends object> (
  schema: Schema,
  options: RenamedOptions
): Schema {
  const change = readChange('renamed', schema, options, { from: NAME })
  return withMark(schema, { annotations: [{ ...change, kind: 'renamed', from: options.from }] })
}

/** Before version `in`, this field is absent. */
export function added<const Schema extends object> (
  schema: Schema,
  options: AddedOptions<NoInfer<Schema>>
): Schema {
  const change = readChange('added', schema, options, { default: DATA })
  const annotation: Annotation = { ...change, kind: 'added', default: cloneOf(options.default) }
  return withMark(schema, { annotations: [annotation] })
}

/** From version `in` on, this field is gone. Its static type is optional. */
export function removed<const Schema extends object, Parent = Record<string, unknown>> (
  schema: Schema,
  options: RemovedOptions<NoInfer<Schema>, Parent>
): Optional<Schema> {
  const expected = { value: optional(FUNCTION), into: optional(FUNCTION) }
  const change = readChange('removed', schema, options, expected)
  const { value, into } = options
  const annotation: Annotation = { ...change, kind: 'removed', value, into, hasDefault: 'default' in schema }
  return withMark(asOptionalType(schema), { annotations: [annotation] }) as Optional<Schema>
}

/** Before version `in`, this value has the schema `from`. */
export function converted<const Schema extends object, const From extends object> (
  schema: Schema,
  options: ConvertedOptions<NoInfer<Schema>, From>
): Schema {
  const expected = { from: SCHEMA, up: FUNCTION, down: FUNCTION }
  const change = readChange('converted', schema, options, expected)
  const { from, up, down } = options
  return withConversion(schema, from, { ...change, up, down, isOptional: isOptionalType(from) })
}

/**
 * Before version `in`, this value has the rules of `from`: other limits, default or optionality.
 */
export function changed<const Schema extends object, const From extends object> (
  schema: Schema,
  options: ChangedOptions<NoInfer<Schema>, From>
): Schema {
  const change = readChange('changed', schema, options, { from: SCHEMA })
  const from: object = options.from
  // Plain JSON Schema has no other way to say it.
  const isOptional = isOptionalType(from) || (!isTypeBox(from) && 'default' in from)
  return withConversion(schema, from, { ...change, isOptional })
}

function withConversion<Schema extends object> (
  schema: Schema,
  from: object,
  change: Omit<ValueChange, 'kind' | 'from' | 'outline'>
): Schema {
  const outline = outlineOf(schema as JsonSchema)
  const annotation: ValueChange = { ...change, kind: 'converted', from: from as JsonSchema, outline }
  return withMark(withOwnedFields(schema as JsonSchema, annotation), { annotations: [annotation] }) as Schema
}

// `Type.Composite` keeps an object's fields but drops its mark. Marked fields give that away.
function withOwnedFields (schema: JsonSchema, owner: ValueChange): JsonSchema {
  const copy = mapSubschemas(schema, (child, keyword) => {
    if (keyword === 'properties') return withMark(child, { owners: [owner] })
    return COMPOSITIONS.includes(keyword) ? withOwnedFields(child, owner) : child
  })
  return asUntouchedAs(schema, copy)
}

interface Expectation {
  wanted: string
  test: (value: unknown) => boolean
}

const NAME: Expectation = { wanted: 'a name', test: isName }
const TEXT: Expectation = { wanted: 'a text', test: isName }
const SCHEMA: Expectation = { wanted: 'a TypeBox or JSON schema', test: isJsonSchema }
const DATA: Expectation = { wanted: 'a value', test: (value) => typeof value !== 'function' }
const FUNCTION: Expectation = { wanted: 'a synchronous function', test: isSyncFunction }

function optional ({ wanted, test }: Expectation): Expectation {
  return { wanted, test: (value) => value === undefined || test(value) }
}

function readChange (
  helper: string,
  schema: object,
  options: unknown,
  own: Dictionary<Expectation>
) {
  const where = `${helper}()`
  const expected = { in: NAME, ...own, note: optional(TEXT) }
  assertOnlyKeys(where, 'the second argument', options, Object.keys(expected))
  const given: Dictionary = { ...options, schema }

  for (const [key, { wanted, test }] of Object.entries({ schema: SCHEMA, ...expected })) {
    if (!test(given[key])) {
      throw new FST_ALIAS_INVALID_OPTION(where, `"${key}" is ${show(given[key])}. Pass ${wanted}.`)
    }
  }
  return {
    id: ++lastId,
    in: options.in as string,
    note: options.note as string | undefined,
    wasRequired: isTypeBox(schema) && !isOptionalType(schema)
  }
}
