import type {
  AddedOptions, ChangedOptions, ConvertedOptions, ConvertedToOptions, RemovedOptions,
  RenamedOptions, RenamedToOptions
} from '../../types/history.js'
import type { Annotatable, Optional } from '../../types/schemas.js'
import { withKeywords, type JsonSchema } from '../model/json-schema.js'
import { asOptionalType, isOptionalType, isTypeBox } from '../model/typebox.js'
import { cloneOf, type Dictionary } from '../model/values.js'
import { isZod } from '../model/zod.js'
import { COMPOSITIONS, mapSubschemas, outlineOf } from './analysis/subschemas.js'
import {
  DATA, eitherSide, FUNCTION, NAME, optional, readAnnotation, schemaLike
} from './annotations/arguments.js'
import type { Annotation, Converted, Removed, ValueChange } from './annotations/kinds.js'
import { asUntouchedAs, withMark } from './annotations/marks.js'
import { withZodMark } from './zod/marks.js'

/**
 * Before version `in`, this field is called `from`. Or the code keeps its name, and from `in` on
 * clients call it `to`. On the schema of a response, the name is its status.
 * @example
 * const Task = Type.Object({ name: renamed(Type.String(), { in: 'v2', to: 'title' }) })
 */
export function renamed<const Schema extends Annotatable> (
  schema: Schema,
  options: RenamedOptions | RenamedToOptions
): Schema {
  const base = readAnnotation('renamed', schema, options, eitherSide(options, NAME))
  return annotate(schema, { ...base, kind: 'renamed', from: options.to ?? options.from })
}

/**
 * Before version `in`, this field is absent.
 * @example const status = added(Type.String(), { in: 'v2', default: 'active' })
 */
export function added<const Schema extends Annotatable> (
  schema: Schema,
  options: AddedOptions<NoInfer<Schema>>
): Schema {
  const base = readAnnotation('added', schema, options, { default: DATA })
  return annotate(schema, { ...base, kind: 'added', default: cloneOf(options.default) })
}

/**
 * From version `in` on, this field is gone. Its static type is optional.
 * @example const fax = removed(Type.String(), { in: 'v2', value: () => '' })
 */
export function removed<const Schema extends Annotatable, Parent = Record<string, unknown>> (
  schema: Schema,
  options: RemovedOptions<NoInfer<Schema>, Parent>
): Optional<Schema> {
  const expected = { value: optional(FUNCTION), into: optional(FUNCTION) }
  const base = readAnnotation('removed', schema, options, expected)
  const { value, into } = options
  const hasDefault = 'default' in schema
  const annotation: Removed = { ...base, kind: 'removed', value, into, hasDefault }
  const marked = isZod(schema)
    ? withZodMark(schema, annotation).optional()
    : annotate(asOptionalType(schema), annotation)
  return marked as Optional<Schema>
}

/**
 * Before version `in`, this value has the schema `from`.
 * @example
 * const cents = converted(Type.Integer(), {
 *   in: 'v2',
 *   from: Type.Number(),
 *   up: (euros) => Math.round(euros * 100),
 *   down: (cents) => cents / 100
 * })
 */
export function converted<
  const Schema extends Annotatable, const From extends Annotatable, Parent = Dictionary
> (schema: Schema, options: ConvertedOptions<NoInfer<Schema>, From, Parent>): Schema
/**
 * The code keeps its schema, and from version `in` on clients have the schema `to`.
 * @example
 * const euros = converted(Type.Number(), {
 *   in: 'v2',
 *   to: Type.Integer(),
 *   up: (euros) => Math.round(euros * 100),
 *   down: (cents) => cents / 100
 * })
 */
export function converted<
  const Schema extends Annotatable, const To extends Annotatable, Parent = Dictionary
> (schema: Schema, options: ConvertedToOptions<NoInfer<Schema>, To, Parent>): Schema
export function converted (schema: object, options: EitherConversion): object {
  const functions = { up: FUNCTION, down: FUNCTION, value: optional(FUNCTION) }
  const expected = { ...eitherSide(options, schemaLike(schema)), ...functions }
  const base = readAnnotation('converted', schema, options, expected)
  const { to, value } = options
  const { from, up, down } = to === undefined
    ? options
    : { from: to, up: options.down, down: options.up }
  const older = olderSchemaOf(schema, from, isOptionalType(from))
  return annotateValue(schema, { ...base, ...older, kind: 'converted', up, down, value })
}

type EitherConversion = Pick<Converted, 'up' | 'down' | 'value'> &
  ({ from: object, to?: undefined } | { from?: undefined, to: object })

/**
 * Before version `in`, this value has the rules of `from`: its limits, default or optionality.
 * @example
 * const note = changed(Type.String({ maxLength: 350 }), { in: 'v2', from: Type.String() })
 */
export function changed<
  const Schema extends Annotatable, const From extends Annotatable, Parent = Dictionary
> (schema: Schema, options: ChangedOptions<NoInfer<Schema>, From, Parent>): Schema {
  const expected = { from: schemaLike(schema), value: optional(FUNCTION) }
  const base = readAnnotation('changed', schema, options, expected)
  const from: object = options.from
  // In plain JSON Schema a field cannot say that it is optional, so a default says it.
  const isOptional = isOptionalType(from) || (!isTypeBox(from) && 'default' in from)
  const older = olderSchemaOf(schema, from, isOptional)
  return annotateValue(schema, { ...base, ...older, kind: 'changed', value: options.value })
}

function olderSchemaOf (schema: object, from: object, isOptional: boolean) {
  // A recursive Zod schema cannot be read yet. Its skeleton works these out later.
  const original = isZod(schema) ? undefined : withKeywords(schema)
  const outline = original === undefined ? '' : outlineOf(original)
  return { from: from as JsonSchema, isOptional, outline, original }
}

function annotate<Schema extends object> (schema: Schema, annotation: Annotation): Schema {
  if (isZod(schema)) return withZodMark(schema, annotation) as Schema
  return withMark(schema, { annotations: [annotation] })
}

function annotateValue<Schema extends object> (schema: Schema, change: ValueChange): Schema {
  if (isZod(schema)) return annotate(schema, change)
  return annotate(withOwnedFields(schema as JsonSchema, change), change) as Schema
}

// `Type.Composite` keeps an object's fields but drops the object's own mark, and its conversion
// would be lost without a word. So each field names its owner, and `verify` refuses an orphan.
function withOwnedFields (schema: JsonSchema, owner: ValueChange): JsonSchema {
  const copy = mapSubschemas(schema, (child, keyword) => {
    if (keyword === 'properties') return withMark(child, { owners: [owner] })
    return COMPOSITIONS.includes(keyword) ? withOwnedFields(child, owner) : child
  })
  return asUntouchedAs(schema, copy)
}
