import { isJsonSchema, type JsonSchema } from '../../model/json-schema.js'
import { filterValues, mapValues, type Dictionary } from '../../model/values.js'
import { mapSubschemas } from '../../history/traces.js'
import { followReference, printValue, rulesOf } from '../schemas/keywords.js'

/** How a fix writes a frozen schema in one library. */
export interface Spelling {
  /** Throws for a schema that it cannot say exactly. */
  schema (frozen: JsonSchema): string
  optional (printed: string, frozen: JsonSchema): string
}

/** A value that the user has to fill in. */
export const BLANK = Symbol('…')

/** For a schema that is too long to print, or that the library cannot say. */
const STAND_IN = 'oldSchema'
const LONGEST_SCHEMA = 1000
const LONGEST_WORD = 160

export const print = (value: unknown) => printValue(value).replaceAll(printValue(BLANK), '…')

/** `{ name: text }`, with each text as it is. */
export function printFields (fields: Dictionary<string>): string {
  const keyOf = (name: string) => /^[a-z_$][\w$]*$/i.test(name) ? name : print(name)
  const entries = Object.entries(fields).map(([name, text]) => `${keyOf(name)}: ${text}`)
  return entries.length > 0 ? `{ ${entries.join(', ')} }` : '{}'
}

export function printEachField (
  spelling: Spelling,
  { properties = {}, required = [] }: JsonSchema
): string {
  return printFields(mapValues(properties as Dictionary<JsonSchema>, (field, name) => {
    const printed = spelling.schema(field)
    return required.includes(name) ? printed : spelling.optional(printed, field)
  }))
}

/** A schema with its rules and defaults only, and with what it refers to in place. */
export function essenceOf (document: object, given: unknown, budget = { left: 200 }): JsonSchema {
  // A recursive schema has no end.
  if (--budget.left < 0) throw new RangeError('too large')
  const { $ref, ...own } = isJsonSchema(given) ? given : {} as JsonSchema
  const kept = [...rulesOf(own), 'default']
  const bare = mapSubschemas(filterValues(own, (_, keyword) => kept.includes(keyword)),
    (child) => essenceOf(document, child, budget))
  return { ...$ref && essenceOf(document, followReference(document, $ref), budget), ...bare }
}

/** @param changes keywords to add to the frozen schema */
export function spell (spelling: Spelling, document: object, schema: unknown, changes = {}) {
  try {
    const frozen = { ...essenceOf(document, schema), ...changes }
    const text = spelling.schema(frozen)
    const isShort = text.length <= LONGEST_SCHEMA &&
      text.split(' ').every(({ length }) => length <= LONGEST_WORD)
    return { frozen, text: isShort ? text : STAND_IN }
  } catch {
    return { frozen: {}, text: STAND_IN }
  }
}

/** In plain JSON Schema it is the object's `required` that makes a field optional. */
export const IN_JSON: Spelling = { schema: print, optional: (printed) => printed }
