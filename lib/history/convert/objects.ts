import type { JsonSchema } from '../../model/json-schema.js'
import { assertNoStaleNames, conditionsOf, fieldsOf } from '../analysis/fields.js'
import { inside } from '../analysis/site.js'
import { listOf, patternsOf } from '../analysis/subschemas.js'
import type { ObjectContext } from './context.js'
import type { Converter } from './converter.js'
import { downgradeObject } from './downgrade.js'
import { formerNamesOf } from './foreign-names.js'
import type { RestPlan } from './generate.js'
import { upgradeObject } from './upgrade.js'

/** Undefined if the object can be passed on as it is. */
export function objectConverter (
  context: ObjectContext,
  followed: unknown[]
): Converter | undefined {
  const { graph, era, direction, parts, site } = context
  const fields = fieldsOf(parts, era, site)
  const conditions = conditionsOf(graph, era, parts, followed)
  assertNoStaleNames(fields, parts, conditions, site)

  const names = [...fields.flatMap((field) => field.names), ...formerNamesOf(graph, parts)]
  const eraNames = fields.map(({ eraName }) => eraName)
  const hidesNames = names.some((name) => !eraNames.includes(name))
  const rest = planRest(parts, new Set(names), (schemas) =>
    context.converterFor(schemas, inside(site, 'additionalProperties')))

  return direction === 'request'
    ? upgradeObject(context, fields, rest, hidesNames)
    : downgradeObject(context, fields, rest, hidesNames, conditions)
}

function planRest (
  parts: JsonSchema[],
  known: Set<string>,
  converterOf: (schemas: JsonSchema[]) => Converter | undefined
): RestPlan {
  const additional = converterOf(listOf(parts.map((part) => part.additionalProperties)))
  const patterns = patternsOf(parts)
    .map(({ pattern, schema }) => ({ pattern, convert: converterOf(listOf(schema)) }))

  return {
    known,
    converterFor (key) {
      const matching = patterns.find(({ pattern }) => pattern.test(key))
      return matching === undefined ? additional : matching.convert
    },
    converts: additional !== undefined || patterns.some(({ convert }) => convert !== undefined)
  }
}
