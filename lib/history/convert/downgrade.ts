import type { JsonSchema } from '../../model/json-schema.js'
import { isNonEmpty, type Dictionary } from '../../model/values.js'
import type { Field } from '../analysis/fields.js'
import { inside, isOpen } from '../analysis/subschemas.js'
import { lineageOf, removalIn } from '../annotations/era.js'
import { isChanged } from '../annotations/kinds.js'
import { renamesOf } from '../annotations/marks.js'
import type { Site } from '../annotations/site.js'
import type { ObjectContext } from './context.js'
import type { Converter } from './converter.js'
import { changesField, responseObjectConverter, type FieldPlan, type RestPlan } from './generate.js'
import { wrapUserFunction } from './user-functions.js'
import { olderValueOf } from './value-changes.js'

/**
 * Brings an object of a response to the era's shape.
 * @param hasForeignNames some field has, in another version, a name that the era lacks
 */
export function downgradeObject (
  context: ObjectContext,
  fields: Field[],
  rest: RestPlan,
  hasForeignNames: boolean,
  conditions: JsonSchema[]
): Converter | undefined {
  const plans = fields.flatMap((field) => planField(context, field) ?? [])
  const changesValues = rest.converts || plans.some(changesField)

  // The serializer normally drops a foreign name. It does not for an open object. And in a union
  // it first tests the value against `additionalProperties: false`, which such a name would fail.
  const all = [...context.parts, ...conditions]
  const keepsUnknown = all.some(isOpen)
  const isUnfiltered = keepsUnknown || all.some((part) => 'additionalProperties' in part)
  const isFinal = (context.sample ?? context.library) !== undefined
  const mustDropNames = hasForeignNames && (isUnfiltered || isFinal)
  if (!changesValues && !mustDropNames) return undefined

  // The serializer also sends the properties that only a `then` or a union's branch declares.
  const conditional = new Set(conditions.flatMap(({ properties = {} }) => Object.keys(properties)))
  for (const name of conditional) {
    if (!rest.skipped.has(name)) plans.push({ from: name, to: name })
  }
  // Another branch's key would fail a branch's `additionalProperties: false`, even without a value.
  const isSparse = fields.some(({ alternatives }) => alternatives)
  return responseObjectConverter(plans, keepsUnknown ? rest : undefined, isSparse)
}

function planField (context: ObjectContext, field: Field): FieldPlan | undefined {
  const { name, eraName, schemas, schema, alternatives } = field
  if (eraName === undefined) return undefined
  const site = inside(context.site, 'properties', name)
  const convert = context.converterFor(schemas, site, { alternatives })
  // A converted default ends up with the handler, which has no use for a made-up value.
  const olderValue = context.sample === 'default' ? undefined : olderValueOf(context, schema, site)
  const fill = removedValueOf(context, schema, site) ??
    (olderValue ? undefined : newerDefaultOf(context, schema))
  return { from: name, to: eraName, convert, fill, orElse: olderValue ?? lackNoter(context, field) }
}

/** The `value` of a removed field. */
function removedValueOf ({ era, sample, library }: ObjectContext, schema: JsonSchema, site: Site) {
  // A library's own schema has filled the field in already.
  if (library !== undefined && sample === undefined) return undefined
  const removal = removalIn(era, schema)
  if (removal?.value === undefined) return undefined
  // A converted default becomes part of an old request, and so ends up with the handler. A value
  // that is made up for a removed field is of use there only if `into` moves it back.
  const isWanted = sample !== 'default' || removal.into !== undefined
  return isWanted ? wrapUserFunction(removal.value, 'value', site.label) : undefined
}

/**
 * The newest version would send the schema's default, so an older one sends it too, converted. But
 * where only `changed` lies between them, the serializer fills in the default of `from`.
 */
function newerDefaultOf ({ era, sample, library }: ObjectContext, schema: JsonSchema) {
  const lineage = lineageOf(schema, era)
  if ((sample ?? library) !== undefined || !isNonEmpty(lineage)) return undefined
  const hasOlderDefault = lineage.every(isChanged) && lineage[0].from.default !== undefined
  return hasOlderDefault || schema.default === undefined ? undefined : () => schema.default
}

/**
 * A serializer reports a missing field by the client's name, which is the very name that a handler
 * may still be returning. This notes what to say instead, should the serializer fail.
 */
function lackNoter ({ era, sample, library }: ObjectContext, field: Field): FieldPlan['orElse'] {
  const { name, eraName, names, isRequired, schema } = field
  const mayBeReported = isRequired && schema.default === undefined && eraName !== name
  if (!mayBeReported || (sample ?? library) !== undefined) return undefined
  const isFormer = (other: string) =>
    renamesOf(schema).some(({ from, isMirrored }) => from === other && !isMirrored)

  return (parent, tools) => {
    const returned = [...names, eraName!].find((one) => (parent as Dictionary)[one] !== undefined)
    const advice = returned === undefined || returned === name
      ? `Clients of ${era.name} get it as "${eraName}".`
      : `The handler returned "${returned}", but the code's name for this field is "${name}".` +
        (isFormer(returned) ? ' Return that, or keep the handler and rename with "to".' : '')
    tools.lack ??= `"${name}" is required! ${advice}`
  }
}
