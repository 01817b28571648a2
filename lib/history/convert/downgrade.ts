import type { JsonSchema } from '../../model/json-schema.js'
import { isNonEmpty } from '../../model/values.js'
import type { Field } from '../analysis/fields.js'
import { inside, isOpen } from '../analysis/subschemas.js'
import { lineageOf, removalIn } from '../annotations/era.js'
import { isChanged } from '../annotations/kinds.js'
import type { Site } from '../annotations/site.js'
import type { ObjectContext } from './context.js'
import type { Converter } from './converter.js'
import { changesField, responseObjectConverter, type FieldPlan, type RestPlan } from './generate.js'
import { wrapUserFunction } from './user-functions.js'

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
  return responseObjectConverter(plans, keepsUnknown ? rest : undefined)
}

function planField (context: ObjectContext, field: Field): FieldPlan | undefined {
  const { name, eraName, schemas, schema } = field
  if (eraName === undefined) return undefined
  const site = inside(context.site, 'properties', name)
  const convert = context.converterFor(schemas, site)
  return { from: name, to: eraName, convert, fill: fillerOf(context, schema, site) }
}

/** What gives the field a value where the handler's object has none. */
function fillerOf ({ era, sample, library }: ObjectContext, schema: JsonSchema, site: Site) {
  // A library's own schema has filled the field in already.
  if (library !== undefined && sample === undefined) return undefined
  const removal = removalIn(era, schema)
  // A converted default becomes part of an old request, and so ends up with the handler. A value
  // that is made up for a removed field is of use there only if `into` moves it back.
  const isWanted = sample !== 'default' || removal?.into !== undefined
  if (removal?.value !== undefined && isWanted) {
    return wrapUserFunction(removal.value, 'value', site.label)
  }

  // The newest version would send the schema's default, so an older one sends it too, converted.
  // But where only `changed` lies between them, the serializer fills in the default of `from`.
  const lineage = lineageOf(schema, era)
  if (sample !== undefined || !isNonEmpty(lineage) || schema.default === undefined) return undefined
  const hasOlderDefault = lineage.every(isChanged) && lineage[0].from.default !== undefined
  return hasOlderDefault ? undefined : () => schema.default
}
