import type {
  AddedOptions, ChangedOptions, ConvertedOptions, RemovedOptions, RenamedOptions
} from '../../types/history.js'
import type { Annotatable, Optional } from '../../types/schemas.js'
import { FST_ALIAS_INVALID_OPTION } from '../errors.js'
import { isJsonSchema, type JsonSchema } from '../model/json-schema.js'
import { assertOnlyKeys } from '../model/spelling.js'
import { asOptionalType, isOptionalType, isTypeBox } from '../model/typebox.js'
import { cloneOf, isName, isSyncFunction, show, type Dictionary } from '../model/values.js'
import { isZod } from '../model/zod.js'
import { COMPOSITIONS, mapSubschemas, outlineOf } from './analysis/subschemas.js'
import type { Annotation, AnnotationBase, Removed, ValueChange } from './annotations/kinds.js'
import { asUntouchedAs, withMark } from './annotations/marks.js'
import { withZodMark } from './zod/marks.js'

let lastId = 0

/** Before version `in`, this field is called `from`. On a response, that is its status. */
export function renamed<const Schema extends Annotatable> (
  schema: Schema,
  options: RenamedOptions
): Schema {
  const base = readAnnotation('renamed', schema, options, { from: NAME })
  return annotate(schema, { ...base, kind: 'renamed', from: options.from })
}

/** Before version `in`, this field is absent. */
export function added<const Schema extends Annotatable> (
  schema: Schema,
  options: AddedOptions<NoInfer<Schema>>
): Schema {
  const base = readAnnotation('added', schema, options, { default: DATA })
  return annotate(schema, { ...base, kind: 'added', default: cloneOf(options.default) })
}

/** From version `in` on, this field is gone. Its static type is optional. */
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

/** Before version `in`, this value has the schema `from`. */
export function converted<const Schema extends Annotatable, const From extends Annotatable> (
  schema: Schema,
  options: ConvertedOptions<NoInfer<Schema>, From>
): Schema {
  const expected = { from: schemaLike(schema), up: FUNCTION, down: FUNCTION }
  const base = readAnnotation('converted', schema, options, expected)
  const { from, up, down } = options
  const older = olderSchemaOf(schema, from, isOptionalType(from))
  return annotateValue(schema, { ...base, ...older, kind: 'converted', up, down })
}

/** Before version `in`, this value has the rules of `from`: its limits, default or optionality. */
export function changed<const Schema extends Annotatable, const From extends Annotatable> (
  schema: Schema,
  options: ChangedOptions<NoInfer<Schema>, From>
): Schema {
  const base = readAnnotation('changed', schema, options, { from: schemaLike(schema) })
  const from: object = options.from
  // In plain JSON Schema a field cannot say that it is optional, so a default says it.
  const isOptional = isOptionalType(from) || (!isTypeBox(from) && 'default' in from)
  const older = olderSchemaOf(schema, from, isOptional)
  return annotateValue(schema, { ...base, ...older, kind: 'changed' })
}

function olderSchemaOf (schema: object, from: object, isOptional: boolean) {
  // A recursive Zod schema cannot be read yet. Its skeleton works these out later.
  const outline = isZod(schema) ? '' : outlineOf(schema as JsonSchema)
  return { from: from as JsonSchema, isOptional, outline }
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

interface Expectation {
  wanted: string
  test: (value: unknown) => boolean
}

const NAME: Expectation = { wanted: 'a name', test: isName }
const TEXT: Expectation = { wanted: 'a text', test: isName }
const JSON_SCHEMA: Expectation = { wanted: 'a TypeBox or JSON schema', test: isJsonSchema }
const ZOD_SCHEMA: Expectation = { wanted: 'a Zod schema', test: isClassicZod }
const SCHEMA: Expectation = {
  wanted: 'a TypeBox or JSON schema, or one of Zod 4 from its main entry',
  test: (value) => isJsonSchema(value) || isClassicZod(value)
}
const DATA: Expectation = { wanted: 'a value', test: (value) => typeof value !== 'function' }
const FUNCTION: Expectation = { wanted: 'a synchronous function', test: isSyncFunction }

/** `zod/mini` has neither the methods nor the metadata that a version's shape is made with. */
function isClassicZod (value: unknown): boolean {
  return isZod(value) && 'meta' in value
}

function schemaLike (schema: unknown): Expectation {
  return isZod(schema) ? ZOD_SCHEMA : JSON_SCHEMA
}

function optional ({ wanted, test }: Expectation): Expectation {
  return { wanted, test: (value) => value === undefined || test(value) }
}

/** Checks a helper's arguments. `own` are the options that it has beside `in` and `note`. */
function readAnnotation (
  helper: Annotation['kind'],
  schema: object,
  options: unknown,
  own: Dictionary<Expectation>
): AnnotationBase {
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
