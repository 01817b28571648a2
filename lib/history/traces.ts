import type { GetSchema, JsonSchema } from '../model/json-schema.js'
import { SchemaGraph } from './analysis/graph.js'
import { markOf } from './annotations/marks.js'

// What history leaves in the schemas that other steps handle: marks in `$comment`, and a suffix on
// the `$id` of a shape. None of it may reach a client.

export { mapSubschemas } from './analysis/subschemas.js'
export { isHistoryInUse } from './annotations/marks.js'
export { unmarkStored } from './annotations/stored.js'
export { withoutShapeSuffix, withShapeSuffix } from './shape/ids.js'
export { examplesOf } from './examples.js'
export { hasLenientForm, lenientFormOf } from './shape/lenient.js'
export { noteSentKeys } from './convert/sent-keys.js'
export { hasLateHistory } from './zod/skeleton.js'

/** True if a schema, or one that it refers to, still has annotations that nothing has shaped. */
export function hasAnnotations (schema: JsonSchema, getSchema: GetSchema): boolean {
  return new SchemaGraph(schema, getSchema).annotations.length > 0
}

/** A `JSON.stringify` replacer that leaves marks out. */
export function omitMarks (key: string, value: unknown): unknown {
  return key === '$comment' ? markOf({ $comment: value }).comment : value
}
