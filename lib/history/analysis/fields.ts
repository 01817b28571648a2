import type { JsonSchema } from '../../model/json-schema.js'
import { groupBy, isDictionary } from '../../model/values.js'
import { keyIn, nameIn, type Era } from '../annotations/era.js'
import { formerNamesOf } from '../annotations/marks.js'
import { historyError, type Site } from '../annotations/site.js'
import type { SchemaGraph } from './graph.js'
import { partsOf } from './parts.js'
import { inside, listOf, propertiesOf } from './subschemas.js'

/** One property of an object, across all the parts that describe the object. */
export interface Field {
  /** The name that the handler knows. */
  name: string
  /** The name in the era. Undefined if the era lacks the field. */
  eraName: string | undefined
  /** Every name that it has had. */
  names: string[]
  /** What each part says of it. */
  schemas: JsonSchema[]
  /** The first of `schemas`, where its annotations and default are read. */
  schema: JsonSchema
  isRequired: boolean
  /** The first part that declares it. */
  object: JsonSchema
  /** Under `renameKeys`: what the object's conditions say of it. Each may or may not apply. */
  alternatives?: JsonSchema[]
}

/** Throws if a field has two histories, or two fields have one name in the era. */
export function fieldsOf (parts: JsonSchema[], era: Era, site: Site): Field[] {
  const declarations = parts.flatMap((object) =>
    propertiesOf(object).map(([name, schema]) => ({ name, schema, object })))

  const fields = [...groupBy(declarations, ({ name }) => name)].map(([name, alike]): Field => {
    const eraName = nameIn(era, name, alike[0].schema)
    if (alike.some(({ schema }) => nameIn(era, name, schema) !== eraName)) {
      throw historyError(inside(site, 'properties', name),
        'is declared twice, with different histories.',
        'Give both the same one.')
    }
    const schemas = listOf(alike.map(({ schema }) => schema))
    return {
      name,
      eraName,
      names: [name, ...schemas.flatMap(formerNamesOf)],
      schemas,
      schema: schemas[0] ?? {},
      isRequired: parts.some(({ required }) => required?.includes(name)),
      object: alike[0].object
    }
  })
  assertDistinctNames(fields, era, site)
  return fields
}

export function assertDistinctNames (fields: Field[], era: Era, site: Site): void {
  const owners = new Map<string | undefined, string>()
  for (const { name, eraName } of fields) {
    if (eraName !== undefined && owners.has(eraName)) {
      throw historyError(inside(site, 'properties', name),
        `and "${owners.get(eraName)}" are both called "${eraName}" in ${era.name}.`,
        'Rename one, or mark one as added() or removed().')
    }
    owners.set(eraName, name)
  }
}

/**
 * The schemas that only put conditions on an object: those under `if`, `not` and the like, and the
 * branches of its unions.
 * @param decidedUnions are left out, since the branch that applies is among `parts`
 * @param alternatives further schemas that may or may not apply to the object
 */
export function conditionsOf (
  graph: SchemaGraph,
  era: Era,
  parts: JsonSchema[],
  decidedUnions: unknown[],
  alternatives: JsonSchema[]
): JsonSchema[] {
  const all = new Set([...parts, ...partsOf(graph, era, alternatives)])
  for (const part of all) {
    const dependents = Object.values({ ...part.dependencies as object })
    const rules = [part.not, part.if, part.then, part.else, part.anyOf, part.oneOf, dependents]
    const direct = rules.filter((value) => !decidedUnions.includes(value))
    for (const condition of partsOf(graph, era, direct.flatMap(listOf))) all.add(condition)
  }
  return [...all].slice(parts.length)
}

/**
 * An era's schema renames a field only in its own `properties` and `required`. This refuses a rule
 * elsewhere that names the field, since that rule would go on using the newest name.
 */
export function assertNoStaleNames (
  fields: Field[],
  parts: JsonSchema[],
  conditions: JsonSchema[],
  era: Era,
  site: Site
): void {
  const mentioned = [
    ...[...parts, ...conditions].flatMap(({ properties = {}, required = [], dependencies }) => [
      ...required.filter((name) => !Object.hasOwn(properties, name)),
      ...isDictionary(dependencies) ? Object.entries(dependencies).flat(2) : []
    ]),
    ...conditions.flatMap(({ properties = {} }) => Object.keys(properties))
  ]
  const isMentioned = (name: string) => mentioned.includes(name)
  const stale = fields.find(({ name, eraName, names }) =>
    eraName !== keyIn(era, name) && names.some(isMentioned))
  if (stale !== undefined) {
    throw historyError(inside(site, 'properties', stale.name),
      'is also named in a "required", "dependencies", "if" or "not" elsewhere in its object.',
      'State that rule on the field, or wrap the object in converted().')
  }
}
