import type { JsonSchema } from '../../model/json-schema.js'
import { filterValues } from '../../model/values.js'
import { keyIn, type Era } from '../annotations/era.js'
import { historyError, type Site } from '../annotations/site.js'
import { assertDistinctNames, type Field } from './fields.js'
import type { SchemaGraph } from './graph.js'
import { keysNamedBy, renamesKeysIn } from './keys.js'
import { propertiesIn } from './parts.js'
import { isOpen, isSubschemaKeyword } from './subschemas.js'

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
  assertNoDataAmong(context, conditions)
  return fields
}

function onlyNamed (era: Era, name: string): Field {
  const eraName = keyIn(era, name)
  return { name, eraName, names: [name], schemas: [], schema: {}, isRequired: false, object: {} }
}

/** True for a schema such as `Type.Unknown()`, whose value is sent as it is. */
function allowsAnything (schema: JsonSchema): boolean {
  const limits = ['type', 'const', 'enum', 'required', '$ref', 'not']
  const hasSubschema = Object.keys(schema).some(isSubschemaKeyword)
  return !hasSubschema && !limits.some((keyword) => keyword in schema)
}

/** The keys of a free-form value are data. If a condition declares one, it could be either. */
function assertNoDataAmong ({ graph, era, site, parts }: Context, conditions: JsonSchema[]): void {
  const freeForms = [
    ...[...parts, ...conditions].filter(isOpen),
    ...conditions.filter(allowsAnything),
    ...parts.every(allowsAnything) ? parts : []
  ]
  const alwaysDeclared = propertiesIn(parts)
  function wouldRename (freeForm: JsonSchema, { properties = {}, items }: JsonSchema): boolean {
    const isData = (_: unknown, name: string) =>
      !alwaysDeclared.has(name) && !Object.hasOwn(freeForm.properties ?? {}, name)
    const shared = { properties: filterValues(properties, isData) }
    return renamesKeysIn(graph, era, isOpen(freeForm) ? shared : { ...shared, items })
  }

  if (!freeForms.some((freeForm) => conditions.some((one) => wouldRename(freeForm, one)))) return
  throw historyError(site,
    'may be a record or another free-form value, so "renameKeys" cannot tell which keys are data.',
    'Use a union whose branches have a required literal property, or wrap it in converted().')
}
