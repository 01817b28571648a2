import { withKeywords, type JsonSchema } from '../../model/json-schema.js'
import type { Dictionary } from '../../model/values.js'
import { fieldsOf, type Field } from '../analysis/fields.js'
import type { SchemaGraph } from '../analysis/graph.js'
import { DEPENDENCIES } from '../analysis/keys.js'
import {
  awaitsInto, hasOlderValue, takesDefault, wasRequiredBeforeRemoval, type DeclaredField
} from '../analysis/presence.js'
import { listOf, propertiesOf } from '../analysis/subschemas.js'
import {
  keyIn, lineageOf, nameIn, removalIn, type Direction, type Era
} from '../annotations/era.js'
import type { Site } from '../annotations/site.js'

export interface FieldsContext {
  graph: SchemaGraph
  era: Era
  direction: Direction
  isQuery: boolean
  site: Site
}

/**
 * The `properties` and `required` of an object in an era.
 * @param shaped the schemas of its fields in that era, under their newest names
 */
export function shapeFields (context: FieldsContext, node: JsonSchema, shaped: Dictionary) {
  const declared = node.required ?? []
  const properties: [string, unknown][] = []
  // From each field's newest name to its name in the era, if the era requires the field.
  const requiredNames = new Map<string, string | undefined>()

  for (const [name, given] of propertiesOf(node)) {
    const eraName = nameIn(context.era, name, given)
    const [written = {}] = listOf(given)
    const field = { schema: written, object: node, isRequired: declared.includes(name) }
    const exists = eraName !== undefined
    requiredNames.set(name, exists && isRequiredIn(context, field) ? eraName : undefined)
    if (!exists) continue

    const schema = shaped[name] as JsonSchema
    const losesDefault = schema.default !== undefined && !keepsDefault(context, field)
    const withoutDefault = { default: undefined, $id: undefined }
    properties.push([eraName, losesDefault ? withKeywords(schema, withoutDefault) : schema])
  }

  // `required` keeps its written order. But TypeBox has left a removed field out of that list, so
  // if the era requires one, the order of the properties says where it belongs.
  const isComplete = [...requiredNames]
    .every(([name, eraName]) => eraName === undefined || declared.includes(name))
  const order = isComplete ? declared : [...new Set([...requiredNames.keys(), ...declared])]
  const required = order.flatMap((name) =>
    requiredNames.has(name) ? requiredNames.get(name) ?? [] : keyIn(context.era, name))
  return { properties: Object.fromEntries(properties), required }
}

/** The rules of a schema that name properties, as `renameKeys` spells those in an era. */
export function shapeRules (era: Era, schema: JsonSchema): JsonSchema {
  const rename = (names: unknown) =>
    Array.isArray(names) ? names.map((name) => keyIn(era, name)) : names
  const renameBoth = (rules: unknown) => Object.fromEntries(Object.entries(rules as Dictionary)
    .map(([name, rule]) => [keyIn(era, name), rename(rule)]))

  return Object.fromEntries(['required', ...DEPENDENCIES]
    .filter((keyword) => schema[keyword] !== undefined)
    .map((keyword) => [keyword, (keyword === 'required' ? rename : renameBoth)(schema[keyword])]))
}

export function isRequiredIn (context: FieldsContext, field: DeclaredField): boolean {
  const { graph, era, direction, site } = context
  const removal = removalIn(era, field.schema)
  if (lineageOf(field.schema, era)[0]?.isOptional) return false
  if (direction === 'response' && hasOlderValue(field.schema, era)) return true
  if (removal === undefined) return field.isRequired
  if (!wasRequiredBeforeRemoval(field, removal)) return false

  // A response promises a removed field only where `value` can always fill it in.
  if (direction === 'response') return removal.value !== undefined
  // A request needs the field only if its `into` fills something that the newest shape requires.
  const awaits = (other: Field) => awaitsInto({ graph, era, site, mustBeRequired: true }, other)
  return removal.into !== undefined && fieldsOf([field.object], era, site).some(awaits)
}

function keepsDefault ({ era, isQuery }: FieldsContext, field: DeclaredField): boolean {
  const removal = removalIn(era, field.schema)
  if (removal === undefined) {
    return lineageOf(field.schema, era).length === 0 || takesDefault(field, isQuery)
  }
  // The schema as written validates what `up` returns, and must not fill in a removed field there.
  return !era.isAsWritten && (!removal.wasRequired || wasRequiredBeforeRemoval(field, removal))
}
