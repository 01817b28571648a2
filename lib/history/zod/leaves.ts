import type { JsonSchema } from '../../model/json-schema.js'
import type { Dictionary } from '../../model/values.js'
import type { ZodSchema } from '../../model/zod.js'

/** For a schema that may take a value of any type, such as `z.coerce.number()`. */
const NOT_NULL = ['string', 'number', 'boolean', 'object', 'array']

const JSON_TYPES: Dictionary<string> = {
  string: 'string',
  template_literal: 'string',
  date: 'string',
  number: 'number',
  boolean: 'boolean',
  null: 'null'
}

/** What tells a schema without children from the other branches of a union. */
export function leafOf ({ _zod: { def } }: ZodSchema): JsonSchema {
  if (def.type === 'any' || def.type === 'unknown') return {}
  if (def.type === 'literal') return { enum: def.values }
  if (def.type === 'enum') return { enum: Object.values(def.entries as Dictionary) }
  if (['undefined', 'void', 'never'].includes(def.type)) return { enum: [] }
  return { type: def.coerce ? NOT_NULL : JSON_TYPES[def.type] ?? NOT_NULL }
}
