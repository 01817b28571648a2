import { isNonEmpty } from '../../model/values.js'
import { findVersion, versionAt, type Versioning } from '../../declare/versioning.js'
import { TRAITS, type Annotation, type Removed, type ValueChange } from './kinds.js'
import { markOf, removalOf, renamesOf, valueChangesOf } from './marks.js'
import type { Site } from './site.js'

/** Towards the handler or towards the client. */
export type Direction = 'request' | 'response'

/**
 * The point in a schema's history at which one version stands. Schemas are written in their newest
 * shape, so an era undoes every annotation that came after it.
 */
export interface Era {
  /** For messages: the version's name. */
  name: string
  /** True if the annotation's change came after this version. */
  isUndone (annotation: Annotation): boolean
  /** The place of the annotation's version in the list of versions, oldest first. */
  indexOf (annotation: Annotation): number
  /** No version stands here: it is how the handler sees a schema. */
  isAsWritten?: boolean
}

export const NEWEST: Era = { name: 'the newest version', indexOf: () => 0, isUndone: () => false }

/** The handler's view: the newest shape, with the removed fields that old clients still send. */
export const AS_WRITTEN: Era = {
  ...NEWEST,
  isAsWritten: true,
  isUndone: ({ kind }) => TRAITS[kind].isUndoneForHandler
}

/** The era of the version at `index`. */
export function eraOf (site: Site, versioning: Versioning, index: number): Era {
  const indexOf = (annotation: Annotation) => versionIndexOf(site, versioning, annotation)
  const isUndone = (annotation: Annotation) => indexOf(annotation) > index
  return { name: versionAt(versioning, index).name, indexOf, isUndone }
}

/** The place of an annotation's `in` among the versions. Throws for a name that they lack. */
export function versionIndexOf (site: Site, versioning: Versioning, { in: name }: Annotation) {
  return findVersion(site.where, versioning, `the history of ${site.label}`, name).index
}

/** Those of `annotations` that the era undoes, oldest first. */
function undoneIn<Kind extends Annotation> (era: Era, annotations: Kind[]): Kind[] {
  return annotations.filter(era.isUndone).sort((a, b) => era.indexOf(a) - era.indexOf(b))
}

/** A schema's value changes between this era and the newest, oldest first. */
export function undoneValueChangesOf (schema: unknown, era: Era): ValueChange[] {
  return undoneIn(era, valueChangesOf(schema))
}

/** Like `undoneValueChangesOf`, preceded by those that are nested in the oldest `from`. */
export function lineageOf (schema: unknown, era: Era): ValueChange[] {
  const changes = undoneValueChangesOf(schema, era)
  return isNonEmpty(changes) ? [...lineageOf(changes[0].from, era), ...changes] : []
}

/** A field's name in an era; undefined if the field does not exist there. */
export function nameIn (era: Era, name: string, schema: unknown): string | undefined {
  const exists = markOf(schema).annotations.every((annotation) => allowsField(era, annotation))
  return exists ? undoneIn(era, renamesOf(schema))[0]?.from ?? name : undefined
}

function allowsField (era: Era, annotation: Annotation): boolean {
  switch (annotation.kind) {
    case 'added':
      return !era.isUndone(annotation)
    case 'removed':
      return era.isUndone(annotation)
    case 'renamed':
    case 'changed':
    case 'converted':
      return true
  }
}

/** The annotation that removes a field after this era, which so still has the field. */
export function removalIn (era: Era, schema: unknown): Removed | undefined {
  const removal = removalOf(schema)
  return removal && era.isUndone(removal) ? removal : undefined
}
