import { randomUUID } from 'node:crypto'
import { withKeywords, type JsonSchema } from '../../model/json-schema.js'
import { isDictionary } from '../../model/values.js'

export type UserFunction = (value: never) => unknown

export interface Change {
  id: number
  /** The first version after the change. */
  in: string
  note?: string
  /** The helper was given a TypeBox schema that was not optional. */
  wasRequired: boolean
}

/** A annotation of `converted`, or without the two functions one of `changed`. */
export interface ValueChange extends Change {
  kind: 'converted'
  from: JsonSchema
  up?: UserFunction
  down?: UserFunction
  /** `from` lets a client leave the field out. */
  isOptional: boolean
  /** The outline of the schema that `up` and `down` were written for. */
  outline: string
}

export type Annotation =
  | ValueChange
  | Change & { kind: 'renamed', from: string }
  | Change & { kind: 'added', default: unknown }
  | Change & { kind: 'removed', value?: UserFunction, into?: UserFunction, hasDefault: boolean }

export interface Mark {
  annotations: Annotation[]
  /** On a field: the conversions of the object that it was taken from. */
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
const marks = new Map<string, Mark>()

// `removed` makes a field optional, so only its identity shows that `Type.Partial` has not.
const untouched = new WeakSet<object>()

/** True for a removed field that no type operator has copied. */
export function isUntouched (schema: object): boolean {
  return untouched.has(schema)
}

export function asUntouchedAs (original: object, copy: JsonSchema): JsonSchema {
  if (untouched.has(original)) untouched.add(copy)
  return copy
}

/** A copy without the annotations of one kind. */
export function withoutAnnotations (schema: JsonSchema, kind: Annotation['kind']): JsonSchema {
  const { annotations, owners } = markOf(schema)
  const kept = annotations.filter((annotation) => annotation.kind !== kind)
  const unmarked = withoutMark(schema)
  return kept.length === 0 ? unmarked : withMark(unmarked, { annotations: kept, owners })
}

export function isHistoryInUse (): boolean {
  return marks.size > 0
}

export function markOf (schema: unknown): Mark {
  const comment = isDictionary(schema) ? schema.$comment as string | undefined : undefined
  return marks.get(comment!) ?? { annotations: [], owners: [], comment }
}

/** Also true for a foreign mark. */
export function isMarked ({ $comment }: JsonSchema): boolean {
  return typeof $comment === 'string' && $comment.startsWith(PREFIX)
}

/** True for a mark that another process, or another copy of this package, made. */
export function hasForeignMark (schema: JsonSchema): boolean {
  return isMarked({ $comment: markOf(schema).comment })
}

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
  if (annotationsOf(schema, 'removed').length === 0 || untouched.has(schema)) untouched.add(marked)

  // Validators refuse two different schemas with one `$id`, and the unmarked one may be in use too.
  if (marked.$id !== undefined && annotations[0]?.kind !== 'converted' && !refersToItself(marked)) {
    mark.id = marked.$id
    delete marked.$id
  }
  return marked as Schema
}

function refersToItself (schema: JsonSchema): boolean {
  const text = JSON.stringify(schema)
  return text.includes('"$ref":"#') || text.includes(`"$ref":"${schema.$id}`)
}

export function idOf (schema: JsonSchema): string | undefined {
  return schema.$id ?? markOf(schema).id
}

export function withoutMark (schema: JsonSchema): JsonSchema {
  const { comment, id } = markOf(schema)
  const unmarked = withKeywords(schema, { $comment: undefined })
  if (comment !== undefined) unmarked.$comment = comment
  if (id !== undefined) unmarked.$id = id
  return unmarked
}

/** A `JSON.stringify` replacer that leaves marks out. */
export function omitMarks (key: string, value: unknown): unknown {
  return key === '$comment' ? markOf({ $comment: value }).comment : value
}

export function annotationsOf<Kind extends Annotation['kind']> (
  schema: unknown,
  kind: Kind
): (Annotation & { kind: Kind })[] {
  return markOf(schema).annotations.filter((annotation): annotation is Annotation & { kind: Kind } => annotation.kind === kind)
}

/** Renaming, adding and removing happen to a field, not to its value. */
export function hasFieldChanges (schema: unknown): boolean {
  return markOf(schema).annotations.some(({ kind }) => kind !== 'converted')
}
