import type { JsonSchema } from '../../model/json-schema.js'
import { removalIn, undoneValueChangesOf, type Era } from '../annotations/era.js'
import { annotationsOf, isUntouched, markOf, type UserFunction } from '../annotations/marks.js'
import { fieldsOf, partsOf, type Field } from './fields.js'
import type { SchemaGraph } from './graph.js'
import type { Site } from './site.js'

// When a field has to be there, and what stands in for one that is not.

/** What these rules need to know of a field. */
export interface Declared {
  schema: JsonSchema | undefined
  /** The object that declares it. */
  object: JsonSchema
  isRequired: boolean
}

export function declaredOf ({ schemas: [schema], object, isRequired }: Field): Declared {
  return { schema, object, isRequired }
}

const requiresAny = ({ required = [] }: JsonSchema) => required.length > 0

/**
 * False where `Type.Partial` has made a required field optional: an old PATCH must reset nothing.
 * An outer `Type.Optional` looks the same on the field, so the rest of its object has to tell.
 */
export function takesDefault ({ schema, object, isRequired }: Declared, isQuery: boolean): boolean {
  if (isRequired || !markOf(schema).annotations.at(-1)?.wasRequired) return true
  return schema!.default !== undefined && (isQuery || requiresAny(object))
}

/** True for a removed field that was required, unless `Type.Partial` has been applied since. */
export function wasRequiredBeforeRemoval ({ schema, object, isRequired }: Declared): boolean {
  const [removal] = annotationsOf(schema, 'removed')
  return isRequired || (removal!.wasRequired && (requiresAny(object) || isUntouched(schema!)))
}

/** What an old client's request gets for a field that was added later. */
export function addedDefaultOf (field: Declared, isQuery: boolean): unknown {
  const { schema, isRequired } = field
  const isFilled = isRequired || (schema!.default !== undefined && takesDefault(field, isQuery))
  const own = annotationsOf(schema, 'added')[0]!.default
  return isFilled ? (own === undefined ? schema!.default : own) : undefined
}

export function isAddedLater ({ eraName, schemas: [schema] }: Field): boolean {
  return eraName === undefined && annotationsOf(schema, 'removed').length === 0
}

/** A required field that an old client cannot send, and that has no default. */
export function lacksValue (field: Field): boolean {
  return isAddedLater(field) && field.isRequired &&
    addedDefaultOf(declaredOf(field), false) === undefined
}

export function intoOf ({ eraName, schemas: [schema] }: Field, era: Era): UserFunction | undefined {
  return eraName === undefined ? undefined : removalIn(era, schema)?.into
}

/** True if only an `into` of its object can complete the field, or an object inside it. */
export function awaitsInto (
  context: { graph: SchemaGraph, era: Era, site: Site, mustBeRequired?: boolean },
  field: Field,
  seen = new Set<unknown>()
): boolean {
  const { graph, era, site, mustBeRequired } = context
  if (lacksValue(field)) return true
  const isFollowed = field.eraName !== undefined && (field.isRequired || !mustBeRequired)
  if (!isFollowed || seen.has(field.schemas[0])) return false
  seen.add(field.schemas[0])

  const parts = partsOf(graph, era, field.schemas)
  if (parts.some((part) => undoneValueChangesOf(part, era).length > 0)) return false
  const inner = fieldsOf(parts, era, site)
  return !inner.some((one) => intoOf(one, era)) && inner.some((one) => awaitsInto(context, one, seen))
}
