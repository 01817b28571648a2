import { foldName, type Versioning } from '../../declare/versioning.js'
import { annotationsOf, type Annotation, type ValueChange } from './marks.js'

/** Towards the handler or towards the client. */
export type Direction = 'request' | 'response'

/** The point in a schema's history at which one version stands. */
export interface Era {
  /** For messages: the version's name. */
  name: string
  /** True if the annotation came after this version. */
  isUndone (annotation: Annotation): boolean
  /** Orders annotations, oldest first. */
  indexOf (annotation: Annotation): number
  /** No version stands here: it is how the handler sees a schema. */
  isAsWritten?: boolean
}

export function eraOf (versioning: Versioning, index: number): Era {
  const indexOf = (annotation: Annotation) => versioning.byName.get(foldName(annotation.in))!.index
  const isUndone = (annotation: Annotation) => indexOf(annotation) > index
  return { name: versioning.versions[index]!.name, indexOf, isUndone }
}

export const NEWEST: Era = { name: 'the newest version', indexOf: () => 0, isUndone: () => false }

/** The handler's view: the newest shape, with the removed fields that old clients still send. */
export const AS_WRITTEN: Era = {
  ...NEWEST,
  isAsWritten: true,
  isUndone: ({ kind }) => kind === 'removed'
}

function undone<Kind extends Annotation['kind']> (schema: unknown, kind: Kind, era: Era) {
  const annotations = annotationsOf(schema, kind).filter(era.isUndone)
  return annotations.sort((first, second) => era.indexOf(first) - era.indexOf(second))
}

/** The conversions between this era and the newest, oldest first. */
export function undoneValueChangesOf (schema: unknown, era: Era): ValueChange[] {
  return undone(schema, 'converted', era)
}

/** A field's name in an era; undefined if the field does not exist there. */
export function nameIn (era: Era, name: string, schema: unknown): string | undefined {
  const isAdded = !annotationsOf(schema, 'added').some(era.isUndone)
  const isRemoved = !annotationsOf(schema, 'removed').every(era.isUndone)
  return isAdded && !isRemoved ? undone(schema, 'renamed', era)[0]?.from ?? name : undefined
}

/** As `conversionsOf`, with those that are nested in the oldest `from`. */
export function lineageOf (schema: unknown, era: Era): ValueChange[] {
  const conversions = undoneValueChangesOf(schema, era)
  return conversions.length === 0 ? [] : [...lineageOf(conversions[0]!.from, era), ...conversions]
}

/** The annotation that removed a field which this era still has. */
export function removalIn (era: Era, schema: unknown) {
  return undone(schema, 'removed', era)[0]
}
