import type { JsonSchema } from '../../model/json-schema.js'
import { isNonEmpty } from '../../model/values.js'
import type { RenameKey } from '../../declare/rename-keys.js'
import { findVersion, versionAt, type Versioning } from '../../declare/versioning.js'
import { isChanged, TRAITS, type Annotation, type Removed, type ValueChange } from './kinds.js'
import { markOf, removalOf, renamesOf, valueChangesOf } from './marks.js'
import type { Site } from './site.js'

/** Towards the handler or towards the client. */
export type Direction = 'request' | 'response'

/**
 * The point in a schema's history at which one version stands. Schemas are written in the code's
 * shape, so an era undoes every annotation that lies between the code and itself.
 */
export interface Era {
  /** For messages: the version's name. */
  name: string
  /** True if this version is on the clients' side of the annotation's change. */
  isUndone (annotation: Annotation): boolean
  /** The place of the annotation's version in the list of versions, oldest first. */
  indexOf (annotation: Annotation): number
  /** Set if `renameKeys` gives this version other names than the code has. */
  renameKey?: RenameKey
  /** No version stands here: it is how the handler sees a schema. */
  isAsWritten?: boolean
}

/** The code's shape, which is also what a route sends outside versioned routers. */
export const CODE: Era = { name: "the code's shape", indexOf: () => 0, isUndone: () => false }

/** The handler's view: the code's shape, with the removed fields that old clients still send. */
export const AS_WRITTEN: Era = {
  ...CODE,
  isAsWritten: true,
  isUndone: ({ kind }) => TRAITS[kind].isUndoneForHandler
}

/** The era of the version at `index`. */
export function eraOf (site: Site, versioning: Versioning, index: number): Era {
  const { name, renameKey } = versionAt(versioning, index)
  const indexOf = (annotation: Annotation) => versionIndexOf(site, versioning, annotation)
  const isUndone = (annotation: Annotation) =>
    annotation.isMirrored ? indexOf(annotation) <= index : indexOf(annotation) > index
  return { name, indexOf, isUndone, renameKey }
}

/** The place of an annotation's `in` among the versions. Throws for a name that they lack. */
export function versionIndexOf (site: Site, versioning: Versioning, { in: name }: Annotation) {
  return findVersion(site.where, versioning, `the history of ${site.label}`, name).index
}

/** Those of `annotations` that the era undoes, in their order on the way to the code. */
export function undoneIn<Kind extends Annotation> (era: Era, annotations: Kind[]): Kind[] {
  const rankOf = (annotation: Kind) => era.indexOf(annotation) * (annotation.isMirrored ? -1 : 1)
  return annotations.filter(era.isUndone).sort((first, second) => rankOf(first) - rankOf(second))
}

/** A schema's value changes between this era and the code, in that order. */
export function undoneValueChangesOf (schema: unknown, era: Era): ValueChange[] {
  return undoneIn(era, valueChangesOf(schema))
}

/** Like `undoneValueChangesOf`, preceded by those that are nested in the oldest `from`. */
export function lineageOf (schema: unknown, era: Era): ValueChange[] {
  const changes = undoneValueChangesOf(schema, era)
  return isNonEmpty(changes) ? [...lineageOf(changes[0].from, era), ...changes] : []
}

/** The same era, but with every `from` undone and no `to`. */
export function beforeAll (era: Era): Era {
  return { ...era, isUndone: ({ isMirrored }) => !isMirrored }
}

/** The schemas of a value that differ from the era's own only by `changed`. */
export function sameFormatAs (schema: JsonSchema, era: Era): JsonSchema[] {
  const undone = undoneValueChangesOf(schema, era)
  if (undone.some(({ isMirrored }) => isMirrored)) return []
  const all = undoneValueChangesOf(schema, beforeAll(era))
  const own = all.length - undone.length
  return [...all.map(({ from }) => from), schema].filter((_, at) =>
    at !== own && all.slice(Math.min(at, own), Math.max(at, own)).every(isChanged))
}

/** A field's name in an era; undefined if the field does not exist there. */
export function nameIn (era: Era, name: string, schema: unknown): string | undefined {
  if (!existsIn(era, schema)) return undefined
  return keyIn(era, undoneIn(era, renamesOf(schema))[0]?.from ?? name)
}

export function existsIn (era: Era, field: unknown): boolean {
  return markOf(field).annotations.every((annotation) => allowsField(era, annotation))
}

/** What `renameKeys` makes of a name in an era. */
export function keyIn ({ renameKey }: Era, name: string): string {
  return renameKey === undefined ? name : renameKey(name)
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
