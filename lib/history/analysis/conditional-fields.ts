import type { JsonSchema } from '../../model/json-schema.js'
import { keyIn, type Era } from '../annotations/era.js'
import { historyError, type Site } from '../annotations/site.js'
import { assertDistinctNames, type Field } from './fields.js'
import type { SchemaGraph } from './graph.js'
import { keysNamedBy, renamesKeysIn } from './keys.js'
import { propertiesIn } from './parts.js'
import { isRecord } from './subschemas.js'

interface Context {
  graph: SchemaGraph
  era: Era
  site: Site
  parts: JsonSchema[]
}

/**
 * Adds the properties that only an object's conditions name: a `then`, or the branches of a union
 * that cannot be told apart. `renameKeys` does the same to a name wherever it is declared, so there
 * is no need to know which condition holds.
 */
export function withConditionalFields (
  context: Context,
  declared: Field[],
  conditions: JsonSchema[]
): Field[] {
  const { era, site, parts } = context
  if (era.renameKey === undefined) return declared
  const byName = new Map(declared.map((field) => [field.name, field]))
  const conditional = propertiesIn(conditions)
  const names = new Set([...parts, ...conditions].flatMap(keysNamedBy))

  const fields = [...names].map((name) =>
    ({ ...byName.get(name) ?? onlyNamed(era, name), alternatives: conditional.get(name) }))
  assertDistinctNames(fields, era, site)
  assertNoRecordAmong(context, conditions)
  return fields
}

function onlyNamed (era: Era, name: string): Field {
  const eraName = keyIn(era, name)
  return { name, eraName, names: [name], schemas: [], schema: {}, isRequired: false, object: {} }
}

/** A record's keys are data. Beside another branch's properties, a key could be either. */
function assertNoRecordAmong ({ graph, era, site }: Context, conditions: JsonSchema[]): void {
  const declaresRenamed = (condition: JsonSchema) =>
    renamesKeysIn(graph, era, { properties: condition.properties ?? {} })
  const isAmbiguous = conditions.filter(isRecord).some((record) =>
    conditions.some((other) => other !== record && declaresRenamed(other)))
  if (!isAmbiguous) return
  throw historyError(site,
    'is either a record or an object, so "renameKeys" cannot tell which keys are data.',
    'Give each branch a required literal property, or wrap the union in converted().')
}
