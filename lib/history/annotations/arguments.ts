import { FST_ALIAS_INVALID_OPTION } from '../../errors.js'
import { isJsonSchema } from '../../model/json-schema.js'
import { assertOnlyKeys } from '../../model/spelling.js'
import { isOptionalType, isTypeBox } from '../../model/typebox.js'
import { isDictionary, isName, isSyncFunction, show, type Dictionary } from '../../model/values.js'
import { isClassicZod, isZod } from '../../model/zod.js'
import type { Annotation, AnnotationBase } from './kinds.js'

let lastId = 0

interface Expectation {
  wanted: string
  test: (value: unknown) => boolean
}

export const NAME: Expectation = { wanted: 'a name', test: isName }
const TEXT: Expectation = { wanted: 'a text', test: isName }
const JSON_SCHEMA: Expectation = { wanted: 'a TypeBox or JSON schema', test: isJsonSchema }
const ZOD_SCHEMA: Expectation = { wanted: 'a Zod schema', test: isClassicZod }
const SCHEMA: Expectation = {
  wanted: 'a TypeBox or JSON schema, or one of Zod 4 from its main entry',
  test: (value) => isJsonSchema(value) || isClassicZod(value)
}
export const DATA: Expectation = { wanted: 'a value', test: (one) => typeof one !== 'function' }
export const FUNCTION: Expectation = { wanted: 'a synchronous function', test: isSyncFunction }

export function schemaLike (schema: unknown): Expectation {
  return isZod(schema) ? ZOD_SCHEMA : JSON_SCHEMA
}

export function optional ({ wanted, test }: Expectation): Expectation {
  return { wanted, test: (value) => value === undefined || test(value) }
}

const NOT_BESIDE_TO: Expectation = { wanted: 'either "from" or "to"', test: () => false }

/** The expectations for a helper that takes either `from` or `to`. */
export function eitherSide (options: unknown, expectation: Expectation): Dictionary<Expectation> {
  return isDictionary(options) && options.to !== undefined
    ? { to: expectation, from: optional(NOT_BESIDE_TO) }
    : { from: expectation, to: optional(expectation) }
}

/** Checks a helper's arguments. `own` are the options that it has beside `in` and `note`. */
export function readAnnotation (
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
    wasRequired: isTypeBox(schema) && !isOptionalType(schema),
    isMirrored: options.to !== undefined
  }
}
