import type { JsonSchema } from '../../model/json-schema.js'
import { lineageOf, removalIn, type Era } from '../annotations/era.js'
import type { Added, Removed, UserFunction } from '../annotations/kinds.js'
import { additionOf, isUntouched, markOf, removalOf } from '../annotations/marks.js'
import type { Site } from '../annotations/site.js'
import { fieldsOf, type Field } from './fields.js'
import type { SchemaGraph } from './graph.js'
import { hasOlderForm, partsOf } from './parts.js'

// When a field has to be in a payload, and what stands in for a field that is not.

/** What these rules need to know of a field. */
export type DeclaredField = Pick<Field, 'schema' | 'object' | 'isRequired'>

const requiresAny = ({ required = [] }: JsonSchema) => required.length > 0

/**
 * Whether an old request that lacks the field gets a default. It must not after `Type.Partial`, or
 * an old PATCH would reset the field.
 *
 * A field that was required inside its helper and is optional now has met either `Type.Partial` or
 * an outer `Type.Optional`, and both leave the same schema. It counts as `Type.Optional` if it has
 * a default and its object cannot be a partial update: a query, or one with a required field.
 */
export function takesDefault (field: DeclaredField, isQuery: boolean): boolean {
  const { schema, object, isRequired } = field
  if (isRequired || !markOf(schema).annotations.at(-1)?.wasRequired) return true
  return schema.default !== undefined && (isQuery || requiresAny(object))
}

/** True for a removed field that was required, unless `Type.Partial` has been applied since. */
export function wasRequiredBeforeRemoval (field: DeclaredField, removal: Removed): boolean {
  const { schema, object, isRequired } = field
  return isRequired || (removal.wasRequired && (requiresAny(object) || isUntouched(schema)))
}

/** True if a `changed` or `converted` has a `value` for the era's responses. */
export function hasOlderValue (schema: JsonSchema, era: Era): boolean {
  return lineageOf(schema, era).some(({ value }) => value)
}

/** True if some `into` of the era may be given a value that the client did not send. */
export function movesDefaults (graph: SchemaGraph, era: Era): boolean {
  return graph.reachOf(graph.root).nodes.some((node) => {
    const removal = removalIn(era, node)
    const mayBeFilled = removal?.hasDefault || 'default' in node || lineageOf(node, era).length > 0
    return removal?.into !== undefined && mayBeFilled
  })
}

/** The annotation that adds a field after the era. Undefined if a later version removes it too. */
export function laterAdditionOf ({ eraName, schema }: Field): Added | undefined {
  return eraName === undefined && removalOf(schema) === undefined ? additionOf(schema) : undefined
}

/** What the handler gets for a field that was added after the client's version, if anything. */
export function addedDefaultOf (field: Field, isQuery: boolean): unknown {
  const { schema, isRequired } = field
  const addition = laterAdditionOf(field)
  const isFilled = isRequired || (schema.default !== undefined && takesDefault(field, isQuery))
  if (addition === undefined || !isFilled) return undefined
  return addition.default === undefined ? schema.default : addition.default
}

/** True for a required field that an old client cannot send, and that has no default. */
export function lacksValue (field: Field): boolean {
  return laterAdditionOf(field) !== undefined && field.isRequired &&
    addedDefaultOf(field, false) === undefined
}

/** The `into` of a field that the era has, and a later version removes. */
export function intoOf ({ eraName, schema }: Field, era: Era): UserFunction | undefined {
  return eraName === undefined ? undefined : removalIn(era, schema)?.into
}

interface AwaitContext {
  graph: SchemaGraph
  era: Era
  site: Site
  /** Looks into a nested object only if that object is required. */
  mustBeRequired?: boolean
}

/**
 * True if the field lacks a value that only the `into` of a sibling can give it. The lack may be
 * further in, in a nested object that has no `into` of its own.
 */
export function awaitsInto (context: AwaitContext, field: Field, seen = new Set()): boolean {
  const { graph, era, site, mustBeRequired } = context
  if (lacksValue(field)) return true
  const looksInside = field.eraName !== undefined && (field.isRequired || !mustBeRequired)
  if (!looksInside || seen.has(field.schema)) return false
  seen.add(field.schema)

  const parts = partsOf(graph, era, field.schemas)
  // `up` has to return a complete value.
  if (parts.some((part) => hasOlderForm(part, era))) return false
  const nested = fieldsOf(parts, era, site)
  if (nested.some((inner) => intoOf(inner, era))) return false
  return nested.some((inner) => awaitsInto(context, inner, seen))
}
