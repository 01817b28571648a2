import { randomUUID } from 'node:crypto'
import { withKeywords, type JsonSchema } from '../../model/json-schema.js'
import { isDictionary } from '../../model/values.js'
import {
  isAdded, isRemoved, isRenamed, isValueChange, type Annotation, type ValueChange
} from './kinds.js'

/** All that the helpers have said about one schema. */
export interface Mark {
  annotations: Annotation[]
  /** On a field: the value changes of the object that it stood in when a helper marked that. */
  owners: ValueChange[]
  /** The schema's own `$comment`. */
  comment?: string
  /** The schema's own `$id`, if the marked copy had to give it up. */
  id?: string
}

// `$comment` is the one place on a schema that survives `addSchema` and TypeBox's copies, and that
// Ajv accepts. It holds a key into this table, since functions cannot be cloned.
const PREFIX = 'fastify-alias-router:history:'
const THIS_COPY = randomUUID()
const marks = new Map<unknown, Mark>()

// The schemas that a helper has returned, as opposed to copies that a type operator made of them.
// `removed` makes a field optional, and so does `Type.Partial`. Only this tells the two apart.
const untouched = new WeakSet<object>()

/** True for a removed field that no type operator has copied. */
export function isUntouched (schema: object): boolean {
  return untouched.has(schema)
}

/** For a copy that is ours, and not a type operator's. */
export function asUntouchedAs (original: object, copy: JsonSchema): JsonSchema {
  if (untouched.has(original)) untouched.add(copy)
  return copy
}

/** False until a helper has been called, so that an app without history can skip looking for it. */
export function isHistoryInUse (): boolean {
  return marks.size > 0
}

/** The mark of a schema. It is empty for any value that no helper has marked. */
export function markOf (schema: unknown): Mark {
  const comment = isDictionary(schema) ? schema.$comment as string | undefined : undefined
  return marks.get(comment) ?? { annotations: [], owners: [], comment }
}

/** Also true for a foreign mark. */
export function isMarked ({ $comment }: JsonSchema): boolean {
  return typeof $comment === 'string' && $comment.startsWith(PREFIX)
}

/** True for a mark that another process, or another copy of this package, made. */
export function hasForeignMark (schema: JsonSchema): boolean {
  return isMarked({ $comment: markOf(schema).comment })
}

/** A copy of the schema whose mark has these annotations and owners as well. */
export function withMark<Schema extends object> (
  schema: Schema,
  { annotations = [], owners = [] }: Partial<Mark>
): Schema {
  const earlier = markOf(schema)
  const mark = {
    ...earlier,
    annotations: [...earlier.annotations, ...annotations],
    owners: [...earlier.owners, ...owners]
  }
  const $comment = `${PREFIX}${THIS_COPY}:${marks.size}`
  const marked: JsonSchema = withKeywords(schema, { $comment })
  marks.set($comment, mark)
  if (removalOf(schema) === undefined || untouched.has(schema)) untouched.add(marked)

  // Validators refuse two different schemas with one `$id`, and the unmarked one may be in use too.
  // A value change keeps it: the result takes the place of the original, in `addSchema` too.
  const replacesOriginal = annotations.slice(0, 1).some(isValueChange)
  if (marked.$id !== undefined && !replacesOriginal && !refersToItself(marked)) {
    mark.id = marked.$id
    delete marked.$id
  }
  return marked as Schema
}

function refersToItself (schema: JsonSchema): boolean {
  const text = JSON.stringify(schema)
  return text.includes('"$ref":"#') || text.includes(`"$ref":"${schema.$id}`)
}

/** The `$id` that the schema's author gave it. */
export function idOf (schema: JsonSchema): string | undefined {
  return schema.$id ?? markOf(schema).id
}

/** A copy with the author's own `$comment` and `$id`. */
export function withoutMark (schema: JsonSchema): JsonSchema {
  const { comment, id } = markOf(schema)
  const unmarked = withKeywords(schema, { $comment: undefined })
  if (comment !== undefined) unmarked.$comment = comment
  if (id !== undefined) unmarked.$id = id
  return unmarked
}

/** For the root of a response, where `renamed` is about the status and not about a field. */
export function withoutRenames (schema: JsonSchema): JsonSchema {
  const { annotations, owners } = markOf(schema)
  const kept = annotations.filter((annotation) => !isRenamed(annotation))
  const unmarked = withoutMark(schema)
  return kept.length === 0 ? unmarked : withMark(unmarked, { annotations: kept, owners })
}

// These give a schema's own annotations in the order of wrapping, and none of those inside it.

export const renamesOf = (schema: unknown) => markOf(schema).annotations.filter(isRenamed)
export const additionOf = (schema: unknown) => markOf(schema).annotations.find(isAdded)
export const removalOf = (schema: unknown) => markOf(schema).annotations.find(isRemoved)
export const valueChangesOf = (schema: unknown) => markOf(schema).annotations.filter(isValueChange)

/** Renaming, adding and removing happen to a field, and leave its value as it is. */
export function fieldChangesOf (schema: unknown): Annotation[] {
  return markOf(schema).annotations.filter((annotation) => !isValueChange(annotation))
}

/** The names that a field has had before its present one. */
export function formerNamesOf (schema: unknown): string[] {
  return renamesOf(schema).map(({ from }) => from)
}

/** The `from` of each `changed` and `converted` on a schema. */
export function formerSchemasOf (schema: unknown): JsonSchema[] {
  return valueChangesOf(schema).map(({ from }) => from)
}
