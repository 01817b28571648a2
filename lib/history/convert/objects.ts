import type { JsonSchema } from '../../model/json-schema.js'
import { assertNoStaleNames, conditionsOf, fieldsOf } from '../analysis/fields.js'
import { inside, listOf, patternsOf } from '../analysis/subschemas.js'
import type { ObjectContext } from './context.js'
import type { Converter } from './converter.js'
import { downgradeObject } from './downgrade.js'
import { namesBeforeConversion } from './foreign-names.js'
import type { RestPlan } from './generate.js'
import { upgradeObject } from './upgrade.js'

/** Undefined if the object can be passed on as it is. */
export function objectConverter (context: ObjectContext): Converter | undefined {
  const { graph, era, direction, parts, site, decidedUnions } = context
  const fields = fieldsOf(parts, era, site)
  const conditions = conditionsOf(graph, era, parts, decidedUnions)
  assertNoStaleNames(fields, parts, conditions, site)

  const names = [...fields.flatMap((field) => field.names), ...namesBeforeConversion(graph, parts)]
  const eraNames = fields.map(({ eraName }) => eraName)
  const hasForeignNames = names.some((name) => !eraNames.includes(name))
  const rest = planRest(parts, new Set(names), (schemas) =>
    context.converterFor(schemas, inside(site, 'additionalProperties')))

  return direction === 'request'
    ? upgradeObject(context, fields, rest, hasForeignNames)
    : downgradeObject(context, fields, rest, hasForeignNames, conditions)
}

function planRest (
  parts: JsonSchema[],
  skipped: Set<string>,
  converterOf: (schemas: JsonSchema[]) => Converter | undefined
): RestPlan {
  const additional = converterOf(listOf(parts.map((part) => part.additionalProperties)))
  const patterns = patternsOf(parts)
    .map(({ pattern, schema }) => ({ pattern, convert: converterOf(listOf(schema)) }))

  return {
    skipped,
    converterFor (key) {
      const matching = patterns.find(({ pattern }) => pattern.test(key))
      return matching === undefined ? additional : matching.convert
    },
    converts: additional !== undefined || patterns.some(({ convert }) => convert !== undefined)
  }
}
