import type { JsonSchema } from '../../model/json-schema.js'
import type { Field } from '../analysis/fields.js'
import { inside, type Site } from '../analysis/site.js'
import { isOpen } from '../analysis/subschemas.js'
import { lineageOf, removalIn } from '../annotations/era.js'
import type { ObjectContext } from './context.js'
import { wrapUserFunction, type Converter } from './converter.js'
import { changesField, responseObjectConverter, type FieldPlan, type RestPlan } from './generate.js'

/** Brings an object of a response to the era's shape. */
export function downgradeObject (
  context: ObjectContext,
  fields: Field[],
  rest: RestPlan,
  hidesNames: boolean,
  conditions: JsonSchema[]
): Converter | undefined {
  const plans = fields.flatMap((field) => field.eraName === undefined ? [] : planField(context, field))
  const changesValues = rest.converts || plans.some(changesField)

  const all = [...context.parts, ...conditions]
  const keepsUnknown = all.some(isOpen)
  // A serializer checks a union's branch against `additionalProperties: false` before it filters.
  const isUnfiltered = keepsUnknown || all.some((part) => 'additionalProperties' in part)
  const mustHide = hidesNames && (isUnfiltered || context.sample !== undefined)
  if (!changesValues && !mustHide) return undefined

  const conditional = new Set(conditions.flatMap(({ properties = {} }) => Object.keys(properties)))
  for (const name of conditional) {
    if (!rest.known.has(name)) plans.push({ from: name, to: name })
  }
  return responseObjectConverter(plans, keepsUnknown ? rest : undefined)
}

function planField (context: ObjectContext, { name, eraName, schemas }: Field): FieldPlan {
  const site = inside(context.site, 'properties', name)
  const convert = context.converterFor(schemas, site)
  return { from: name, to: eraName!, convert, fill: fillerOf(context, schemas[0], site) }
}

function fillerOf ({ era, sample }: ObjectContext, schema: JsonSchema | undefined, site: Site) {
  const removal = removalIn(era, schema)
  // A default goes back to the handler, which has no use for a made-up value of a removed field.
  const isWanted = sample !== 'default' || removal?.into !== undefined
  if (removal?.value !== undefined && isWanted) return wrapUserFunction(removal.value, 'value', site.label)

  // The newest version would send its default, and `changed` may name another.
  const lineage = lineageOf(schema, era)
  const hasOwnDefault = lineage.every(({ down }) => !down) && lineage[0]?.from.default !== undefined
  const value = schema?.default
  const isSent = sample === undefined && lineage.length > 0 && !hasOwnDefault && value !== undefined
  return isSent ? () => value : undefined
}
