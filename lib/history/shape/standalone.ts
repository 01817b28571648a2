import { withKeywords, type JsonSchema } from '../../model/json-schema.js'
import { mapSubschemas } from '../analysis/subschemas.js'

/** A copy without any `$id`, in which each reference is what `rewrite` makes of it. */
export function withReferences (schema: JsonSchema, rewrite: (id: string) => string): JsonSchema {
  const inner = mapSubschemas(schema, (child) => withReferences(child, rewrite))
  return withKeywords(inner, { $id: undefined, $ref: schema.$ref && rewrite(schema.$ref) })
}

/** One schema that holds the shapes which it refers to. */
export function withDefinitions (root: JsonSchema, shared: Map<string, JsonSchema>): JsonSchema {
  const definitions = shared.size > 0 ? Object.fromEntries(shared) : undefined
  return withReferences(withKeywords(root, { definitions }), (id) => `#/definitions/${id}`)
}
