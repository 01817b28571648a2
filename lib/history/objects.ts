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
export function objectConverter (context: ObjectContext, parts: JsonSchema[], site: Site, followed: unknown[]): Converter | undefined {
  const { graph, era, direction } = context
  const fields = fieldsOf(parts, era, site)
  const conditions = conditionsOf(graph, era, parts, followed)
  assertNoStaleNames(fields, parts, conditions, site)

  const plans = fields.flatMap((field) => field.eraName === undefined ? [] : planField(context, field, field.eraName, site))
  const { rest, convertsRest } = planRest(context, parts, fields, site)
  const changesValues = convertsRest || plans.some(({ from, to, convert, fill }) => from !== to || convert !== undefined || fill !== undefined)
  const hidesNames = fields.some(({ names }) => names.some((name) => !fields.some(({ eraName }) => eraName === name)))

  if (direction === 'request') {
    const defaults = fields.flatMap((field) => defaultOf(field, site))
    const isClosed = parts.some(({ additionalProperties, patternProperties }) => additionalProperties === false && patternProperties === undefined)
    return changesValues || defaults.length > 0 || (hidesNames && !isClosed) ? requestObjectConverter(plans, rest, defaults) : undefined
  }

  const all = [...parts, ...conditions]
  const isOpen = all.some(({ additionalProperties, patternProperties }) => additionalProperties || patternProperties)
  // A serializer checks a union's branch against `additionalProperties: false` before it filters.
  const mustHide = hidesNames && (isOpen || all.some((part) => 'additionalProperties' in part))
  if (!changesValues && !mustHide) return undefined

  const conditional = new Set(conditions.flatMap(({ properties = {} }) => Object.keys(properties)).filter((name) => !rest.known.has(name)))
  return responseObjectConverter([...plans, ...[...conditional].map((name) => ({ from: name, to: name }))], isOpen ? rest : undefined)
}

function planField ({ direction, converterFor }: ObjectContext, { name, schemas }: Field, eraName: string, site: Site): FieldPlan {
  const fieldSite = inside(site, 'properties', name)
  const convert = converterFor(schemas, fieldSite)
  if (direction === 'request') return { from: eraName, to: name, convert }

  const value = stepsOf(schemas[0], 'removed')[0]?.value
  return { from: name, to: eraName, convert, fill: value && guarded(value, 'value', fieldSite.label) }
}

function defaultOf ({ name, eraName, schemas: [schema], isRequired }: Field, site: Site): [string, unknown][] {
  if (eraName !== undefined || !isRequired || stepsOf(schema, 'removed').length > 0) return []
  const step = stepsOf(schema, 'added')[0]!
  if (step.default === undefined) {
    throw historyError(inside(site, 'properties', name), `is required, but clients before ${step.in} cannot send it. Give added() a "default", or make the field optional.`)
  }
  return [[name, step.default]]
}

function planRest ({ converterFor }: ObjectContext, parts: JsonSchema[], fields: Field[], site: Site): { rest: RestPlan, convertsRest: boolean } {
  const restSite = inside(site, 'additionalProperties')
  const additional = converterFor(listOf(parts.map(({ additionalProperties }) => additionalProperties)), restSite)
  const patterns = parts.flatMap(({ patternProperties = {} }) => Object.entries(patternProperties as Dictionary))
    .map(([pattern, schema]) => ({ pattern: new RegExp(pattern, 'u'), convert: converterFor(listOf(schema), restSite) }))

  return {
    rest: {
      known: new Set(fields.flatMap(({ names }) => names)),
      converterFor: (key) => (patterns.find(({ pattern }) => pattern.test(key)) ?? { convert: additional }).convert
    },
    convertsRest: additional !== undefined || patterns.some(({ convert }) => convert !== undefined)
  }
}
