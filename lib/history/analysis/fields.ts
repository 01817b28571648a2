import type { JsonSchema } from '../../model/json-schema.js'
import { isDictionary } from '../../model/values.js'
import { nameIn, undoneValueChangesOf, type Era } from '../annotations/era.js'
import { annotationsOf } from '../annotations/marks.js'
import type { SchemaGraph } from './graph.js'
import { historyError, inside, type Site } from './site.js'
import { listOf, propertiesOf } from './subschemas.js'

/** One property of an object, across all the schemas that describe the object. */
export interface Field {
  name: string
  /** Undefined if the era lacks the field. */
  eraName: string | undefined
  /** Every name that it has had. */
  names: string[]
  schemas: JsonSchema[]
  isRequired: boolean
  /** The first schema that declares it. */
  object: JsonSchema
}

/**
 * All schemas that apply to one value at once, through `$ref` and `allOf`. A converted one stays
 * whole.
 */
export function partsOf (graph: SchemaGraph, era: Era, schemas: JsonSchema[]): JsonSchema[] {
  const parts = new Set(schemas)
  for (const part of parts) {
    if (undoneValueChangesOf(part, era).length > 0) continue
    for (const inner of listOf([graph.linkOf(part)?.target, ...listOf(part.allOf)])) {
      parts.add(inner)
    }
  }
  return [...parts]
}

export function fieldsOf (parts: JsonSchema[], era: Era, site: Site): Field[] {
  const fields = new Map<string, Field>()
  for (const [name, schema] of parts.flatMap(propertiesOf)) {
    const eraName = nameIn(era, name, schema)
    const isRequired = parts.some(({ required }) => required?.includes(name))
    const object = parts.find(({ properties = {} }) => Object.hasOwn(properties, name))!
    const field = fields.get(name) ??
      { name, eraName, names: [name], schemas: [], isRequired, object }
    if (field.eraName !== eraName) {
      throw historyError(inside(site, 'properties', name),
        'is declared twice, with different histories.',
        'Give both the same one.')
    }
    field.names.push(...annotationsOf(schema, 'renamed').map(({ from }) => from))
    field.schemas.push(...listOf(schema))
    fields.set(name, field)
  }

  const owners = new Map<string | undefined, string>()
  for (const { name, eraName } of fields.values()) {
    if (eraName !== undefined && owners.has(eraName)) {
      throw historyError(inside(site, 'properties', name),
        `and "${owners.get(eraName)}" are both called "${eraName}" in ${era.name}.`,
        'Rename one, or mark one as added() or removed().')
    }
    owners.set(eraName, name)
  }
  return [...fields.values()]
}

/**
 * The schemas that only put conditions on an object: `if`, `not`, and the branches of a union that
 * is not followed. `followed` are the unions that are.
 */
export function conditionsOf (
  graph: SchemaGraph,
  era: Era,
  parts: JsonSchema[],
  followed: unknown[]
): JsonSchema[] {
  const all = new Set(parts)
  for (const part of all) {
    const dependents = Object.values({ ...part.dependencies as object })
    const rules = [part.not, part.if, part.then, part.else, part.anyOf, part.oneOf, dependents]
    const direct = rules.filter((value) => !followed.includes(value))
    for (const condition of partsOf(graph, era, direct.flatMap(listOf))) all.add(condition)
  }
  return [...all].slice(parts.length)
}

/** A rule that names a changed field from outside its `properties` would keep the newest name. */
export function assertNoStaleNames (
  fields: Field[],
  parts: JsonSchema[],
  conditions: JsonSchema[],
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
    eraName !== name && names.some(isMentioned))
  if (stale !== undefined) {
    throw historyError(inside(site, 'properties', stale.name),
      'is also named in a "required", "dependencies", "if" or "not" elsewhere in its object.',
      'State that rule on the field, or wrap the object in converted().')
  }
}
