import type { JsonSchema } from '../../model/json-schema.js'
import { withConditionalFields } from '../analysis/conditional-fields.js'
import { assertNoStaleNames, fieldsOf } from '../analysis/fields.js'
import { inside, listOf, patternsOf } from '../analysis/subschemas.js'
import { keyIn } from '../annotations/era.js'
import type { ObjectContext } from './context.js'
import type { Converter } from './converter.js'
import { downgradeObject } from './downgrade.js'
import { namesBeforeConversion } from './foreign-names.js'
import type { RestPlan } from './generate.js'
import { upgradeObject } from './upgrade.js'

/** Undefined if the object can be passed on as it is. */
export function objectConverter (
  context: ObjectContext,
  conditions: JsonSchema[]
): Converter | undefined {
  const { graph, era, direction, parts, site } = context
  const declared = fieldsOf(parts, era, site)
  assertNoStaleNames(declared, parts, conditions, era, site)
  const fields = withConditionalFields(context, declared, conditions)

  const names = [...fields.flatMap((field) => field.names), ...namesBeforeConversion(graph, parts)]
    .flatMap((name) => [name, keyIn(era, name)])
  const eraNames = fields.map(({ eraName }) => eraName)
  const hasForeignNames = names.some((name) => !eraNames.includes(name))
  const rest = planRest(context, conditions, new Set(names))

  return direction === 'request'
    ? upgradeObject(context, fields, rest, hasForeignNames)
    : downgradeObject(context, fields, rest, hasForeignNames, conditions)
}

function planRest (
  { parts, site, converterFor }: ObjectContext,
  conditions: JsonSchema[],
  skipped: Set<string>
): RestPlan {
  const additionalIn = (schemas: JsonSchema[]) => schemas.map((one) => one.additionalProperties)
  const alternatives =
    listOf([...additionalIn(conditions), ...patternsOf(conditions).map(({ schema }) => schema)])
  const converterOf = (schemas: unknown) =>
    converterFor(listOf(schemas), inside(site, 'additionalProperties'), { alternatives })
  const additional = converterOf(additionalIn(parts))
  const patterns = patternsOf(parts)
    .map(({ pattern, schema }) => ({ pattern, convert: converterOf(schema) }))

  return {
    skipped,
    converterFor (key) {
      const matching = patterns.find(({ pattern }) => pattern.test(key))
      return matching === undefined ? additional : matching.convert
    },
    converts: additional !== undefined || patterns.some(({ convert }) => convert !== undefined)
  }
}
