import type { JsonSchema } from '../../model/json-schema.js'
import { cached, isDictionary, toList } from '../../model/values.js'
import type { Era } from '../annotations/era.js'
import { formerNamesOf } from '../annotations/marks.js'
import { historyError, type Site } from '../annotations/site.js'
import type { Reach, SchemaGraph } from './graph.js'
import { forEachSubschema, propertiesOf } from './subschemas.js'

// Which names a version's `renameKeys` applies to.

/** Keywords whose own keys are the names of properties. */
export const DEPENDENCIES = ['dependencies', 'dependentRequired']

/** Keywords under which a converter cannot tell which value a schema describes. */
const UNFOLLOWED = [
  'contains', 'dependentSchemas', 'prefixItems', 'unevaluatedItems', 'unevaluatedProperties'
]

/** The properties that one schema declares, or names in a rule such as `required`. */
export function keysNamedBy (schema: JsonSchema): string[] {
  const dependencies = DEPENDENCIES.map((keyword) => schema[keyword]).filter(isDictionary)
  return [
    ...Object.keys(schema.properties ?? {}),
    ...toList(schema.required),
    ...dependencies.flatMap((rules) => Object.entries(rules).flat(2))
  ].filter((name) => typeof name === 'string')
}

const namesByReach = new WeakMap<Reach, string[]>()

/** Every name that a property has in a schema, at any depth, before `renameKeys`. */
export function keysWithin (graph: SchemaGraph, node: JsonSchema): string[] {
  const reach = graph.reachOf(node)
  return cached(namesByReach, reach, () =>
    [...new Set(reach.nodes.flatMap((inner) => [...keysNamedBy(inner), ...formerNamesIn(inner)]))])
}

function formerNamesIn (object: JsonSchema): string[] {
  return propertiesOf(object).flatMap(([, schema]) => formerNamesOf(schema))
}

/** An era or a version. */
export type Renaming = Pick<Era, 'renameKey'>

export function renamesAny ({ renameKey }: Renaming, namesOf: () => string[]): boolean {
  return renameKey !== undefined && namesOf().some((name) => renameKey(name) !== name)
}

/** True if `renameKeys` changes a name anywhere in a value of `node`. */
export function renamesKeysIn (graph: SchemaGraph, era: Renaming, node: JsonSchema): boolean {
  return renamesAny(era, () => keysWithin(graph, node))
}

/** True if any of these versions renames a key of the schema. Throws if one could be missed. */
export function renamesKeys (graph: SchemaGraph, versions: Renaming[], site: Site): boolean {
  for (const version of versions) verifyKeys(graph, version, site)
  return versions.some((version) => renamesKeysIn(graph, version, graph.root))
}

function verifyKeys (graph: SchemaGraph, era: Renaming, site: Site): void {
  for (const node of graph.reachOf(graph.root).nodes) {
    if (node.$ref !== undefined && graph.linkOf(node) === undefined) {
      throw historyError(site,
        `refers to "${node.$ref}", which is not known yet, so "renameKeys" cannot follow it.`,
        'Call addSchema before the route.')
    }
    if ('propertyNames' in node && renamesAny(era, () => keysNamedBy(node))) {
      throw historyError(site,
        'has "propertyNames" beside properties that "renameKeys" renames.',
        'Use "additionalProperties" instead, or wrap the object in converted().')
    }
    forEachSubschema(node, (child, keyword) => {
      if (!UNFOLLOWED.includes(keyword) || !renamesKeysIn(graph, era, child)) return
      throw historyError(site,
        `has properties under "${keyword}", which "renameKeys" cannot follow.`,
        'Use properties, items or a union.')
    })
  }
}
