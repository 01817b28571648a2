import type { JsonSchema } from '../model/json-schema.js'
import type { Dictionary } from '../model/values.js'
import {
  guarded, requestObjectConverter, responseObjectConverter, type Converter, type FieldPlan,
  type RestPlan
} from './convert.js'
import type { Direction, Era } from './era.js'
import { assertNoStaleNames, conditionsOf, fieldsOf, type Field } from './fields.js'
import type { SchemaGraph } from './graph.js'
import { stepsOf } from './marks.js'
import { listOf } from './subschemas.js'
import { historyError, inside, type Site } from './verify.js'

interface ObjectContext {
  graph: SchemaGraph
  era: Era
  direction: Direction
  converterFor (schemas: JsonSchema[], site: Site): Converter | undefined
}

/** Converts an object that `parts` describe together. Undefined if it can be passed on as it is. */
export function objectConverter (
  context: ObjectContext,
  parts: JsonSchema[],
  site: Site,
  followed: unknown[]
): Converter | undefined {
  const { graph, era, direction } = context
  const fields = fieldsOf(parts, era, site)
  const conditions = conditionsOf(graph, era, parts, followed)
  assertNoStaleNames(fields, parts, conditions, site)

  const plans = fields.flatMap((field) =>
    field.eraName === undefined ? [] : planField(context, field, field.eraName, site))
  const { rest, convertsRest } = planRest(context, parts, fields, site)
  const changesField = ({ from, to, convert, fill }: FieldPlan) =>
    from !== to || convert !== undefined || fill !== undefined
  const changesValues = convertsRest || plans.some(changesField)
  const eraNames = fields.map(({ eraName }) => eraName)
  const hidesNames = fields.some(({ names }) => names.some((name) => !eraNames.includes(name)))

  if (direction === 'request') {
    const defaults = fields.flatMap((field) => defaultOf(field, site))
    const isClosed = parts.some(({ additionalProperties, patternProperties }) =>
      additionalProperties === false && patternProperties === undefined)
    const isNeeded = changesValues || defaults.length > 0 || (hidesNames && !isClosed)
    return isNeeded ? requestObjectConverter(plans, rest, defaults) : undefined
  }

  const all = [...parts, ...conditions]
  const isOpen = all.some((part) => part.additionalProperties || part.patternProperties)
  // A serializer checks a union's branch against `additionalProperties: false` before it filters.
  const mustHide = hidesNames && (isOpen || all.some((part) => 'additionalProperties' in part))
  if (!changesValues && !mustHide) return undefined

  const conditional = new Set(conditions.flatMap(({ properties = {} }) => Object.keys(properties)))
  for (const name of conditional) {
    if (!rest.known.has(name)) plans.push({ from: name, to: name })
  }
  return responseObjectConverter(plans, isOpen ? rest : undefined)
}

function planField (
  { direction, converterFor }: ObjectContext,
  { name, schemas }: Field,
  eraName: string,
  site: Site
): FieldPlan {
  const fieldSite = inside(site, 'properties', name)
  const convert = converterFor(schemas, fieldSite)
  if (direction === 'request') return { from: eraName, to: name, convert }

  const value = stepsOf(schemas[0], 'removed')[0]?.value
  const fill = value && guarded(value, 'value', fieldSite.label)
  return { from: name, to: eraName, convert, fill }
}

function defaultOf (
  { name, eraName, schemas: [schema], isRequired }: Field,
  site: Site
): [string, unknown][] {
  if (eraName !== undefined || !isRequired || stepsOf(schema, 'removed').length > 0) return []
  const step = stepsOf(schema, 'added')[0]!
  if (step.default === undefined) {
    throw historyError(inside(site, 'properties', name),
      `is required, but clients before ${step.in} cannot send it.`,
      'Give added() a "default", or make the field optional.')
  }
  return [[name, step.default]]
}

function planRest (
  { converterFor }: ObjectContext,
  parts: JsonSchema[],
  fields: Field[],
  site: Site
): { rest: RestPlan, convertsRest: boolean } {
  const restSite = inside(site, 'additionalProperties')
  const converterOf = (schemas: unknown) => converterFor(listOf(schemas), restSite)
  const additional = converterOf(parts.map((part) => part.additionalProperties))
  const patterns = parts
    .flatMap(({ patternProperties = {} }) => Object.entries(patternProperties as Dictionary))
    .map(([source, schema]) => ({ pattern: new RegExp(source, 'u'), convert: converterOf(schema) }))

  return {
    rest: {
      known: new Set(fields.flatMap(({ names }) => names)),
      converterFor (key) {
        const matching = patterns.find(({ pattern }) => pattern.test(key))
        return matching === undefined ? additional : matching.convert
      }
    },
    convertsRest: additional !== undefined || patterns.some(({ convert }) => convert !== undefined)
  }
}
