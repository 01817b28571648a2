import type { JsonSchema } from '../../model/json-schema.js'

// The five helpers each leave one kind of annotation. To add a kind, add it to `Annotation`: the
// compiler then names the table below, and each switch that has to handle it.
//
// An annotation leads from the code's shape to the clients'. With the option `from`, those are the
// clients before `in`. With `to`, they are the clients from `in` on, and the annotation is stored
// as its mirror image: `to` as `from`, `down` as `up` and `up` as `down`. So throughout `history`,
// "older" and "down" mean towards the client, and "newer" and "up" mean towards the code.

/** `up`, `down`, `value` or `into`. */
export type UserFunction = (value: never) => unknown

/** What every kind has. */
export interface AnnotationBase {
  id: number
  /** The first version after the change. */
  in: string
  note?: string
  /** The helper was given a TypeBox schema that was not optional. */
  wasRequired: boolean
  /** The helper was given `to`, and not `from`. */
  isMirrored: boolean
}

export interface Renamed extends AnnotationBase {
  kind: 'renamed'
  from: string
}

export interface Added extends AnnotationBase {
  kind: 'added'
  default: unknown
}

export interface Removed extends AnnotationBase {
  kind: 'removed'
  value?: UserFunction
  into?: UserFunction
  hasDefault: boolean
}

interface WithOlderSchema extends AnnotationBase {
  from: JsonSchema
  /** `from` lets a client leave the field out. */
  isOptional: boolean
  /** The `outlineOf` the schema that the helper was given, to notice a later `Type.Pick`. */
  outline: string
  /** The schema that the helper was given, to notice keywords spread onto it. Not set for Zod. */
  original?: JsonSchema
  /** Gives a response's value, in the form of `from`, where the handler's object has none. */
  value?: UserFunction
}

export interface Changed extends WithOlderSchema {
  kind: 'changed'
}

export interface Converted extends WithOlderSchema {
  kind: 'converted'
  up: UserFunction
  down: UserFunction
}

/** An annotation about a value, and not about the field that holds the value. */
export type ValueChange = Changed | Converted

export type Annotation = Renamed | Added | Removed | ValueChange

interface Traits<Kind> {
  /** What it changes. A schema can have only one change of an aspect in one version. */
  aspect: Kind extends ValueChange['kind'] ? 'value' : 'name' | 'start' | 'end'
  /** A schema can have it in several versions. */
  canRepeat: boolean
  /** The handler still meets the field as it was before the change. */
  isUndoneForHandler: boolean
}

export const TRAITS: { [Kind in Annotation['kind']]: Traits<Kind> } = {
  renamed: { aspect: 'name', canRepeat: true, isUndoneForHandler: false },
  added: { aspect: 'start', canRepeat: false, isUndoneForHandler: false },
  removed: { aspect: 'end', canRepeat: false, isUndoneForHandler: true },
  changed: { aspect: 'value', canRepeat: true, isUndoneForHandler: false },
  converted: { aspect: 'value', canRepeat: true, isUndoneForHandler: false }
}

export function haveSameAspect (first: Annotation, second: Annotation): boolean {
  return TRAITS[first.kind].aspect === TRAITS[second.kind].aspect
}

export function isValueChange (annotation: Annotation): annotation is ValueChange {
  return TRAITS[annotation.kind].aspect === 'value'
}

/** The option under which the user wrote what an annotation has as `key`, for messages. */
export function optionFor ({ isMirrored }: Annotation, key: 'from' | 'up' | 'down'): string {
  return isMirrored ? { from: 'to', up: 'down', down: 'up' }[key] : key
}

export const isRenamed = (annotation: Annotation) => annotation.kind === 'renamed'
export const isAdded = (annotation: Annotation) => annotation.kind === 'added'
export const isRemoved = (annotation: Annotation) => annotation.kind === 'removed'
export const isChanged = (annotation: Annotation) => annotation.kind === 'changed'
export const isConverted = (annotation: Annotation) => annotation.kind === 'converted'
