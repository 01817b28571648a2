import type { JsonSchema } from '../../model/json-schema.js'
import { filterValues, toList } from '../../model/values.js'
import type { ValueChange } from '../annotations/kinds.js'
import { COMPOSITIONS, DEFINITIONS } from './subschemas.js'

// `{ ...changed(schema, options), description }` says something about the field in every version.
// But an era has `from` in place of the whole schema, and would lose that keyword.

/** Helpers and type operators rewrite these, so a difference in them is not the user's. */
const STRUCTURE = [
  '$id', '$comment', 'type', 'properties', 'required', 'items', 'patternProperties',
  ...COMPOSITIONS, ...DEFINITIONS
]

/** The keywords that were put on a schema after the helper had returned it. */
export function laterKeywordsOf (node: JsonSchema, { original = node }: ValueChange): JsonSchema {
  const isAsItWas = (keyword: string) =>
    JSON.stringify(node[keyword]) === JSON.stringify(original[keyword])
  return filterValues(node, (_, keyword) => !STRUCTURE.includes(keyword) && !isAsItWas(keyword))
}

const isNullable = ({ nullable, type }: JsonSchema) =>
  nullable === true || toList(type).includes('null')

export function hasBecomeNullable (node: JsonSchema, { original = node }: ValueChange): boolean {
  return isNullable(node) && !isNullable(original)
}
