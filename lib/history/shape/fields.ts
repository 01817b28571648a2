import { withKeywords, type JsonSchema } from '../../model/json-schema.js'
import type { Dictionary } from '../../model/values.js'
import { fieldsOf, type Field } from '../analysis/fields.js'
import type { SchemaGraph } from '../analysis/graph.js'
import {
  awaitsInto, takesDefault, wasRequiredBeforeRemoval, type Declared
} from '../analysis/presence.js'
import type { Site } from '../analysis/site.js'
import { listOf, propertiesOf } from '../analysis/subschemas.js'
import { lineageOf, nameIn, removalIn, type Direction, type Era } from '../annotations/era.js'

interface FieldsContext {
  graph: SchemaGraph
  era: Era
  direction: Direction
  isQuery: boolean
  site: Site
}

/**
 * The `properties` and `required` of an object in an era. `shaped` are its fields' schemas there.
 */
export function shapeFields (context: FieldsContext, node: JsonSchema, shaped: Dictionary) {
  const declared = node.required ?? []
  const properties: [string, unknown][] = []
  const requiredNames = new Map<string, string | undefined>()

  for (const [name, given] of propertiesOf(node)) {
    const eraName = nameIn(context.era, name, given)
    const field = { schema: listOf(given)[0], object: node, isRequired: declared.includes(name) }
    const exists = eraName !== undefined
    requiredNames.set(name, exists && isRequiredIn(context, field) ? eraName : undefined)
    if (!exists) continue

    const schema = shaped[name] as JsonSchema
    const losesDefault = schema.default !== undefined && !keepsDefault(context, field)
    const withoutDefault = { default: undefined, $id: undefined }
    properties.push([eraName, losesDefault ? withKeywords(schema, withoutDefault) : schema])
  }

  // TypeBox leaves a removed field out of `required`; it goes back to its place among the rest.
  const isComplete = [...requiredNames]
    .every(([name, eraName]) => eraName === undefined || declared.includes(name))
  const order = isComplete ? declared : [...new Set([...requiredNames.keys(), ...declared])]
  const required = order
    .flatMap((name) => requiredNames.has(name) ? requiredNames.get(name) ?? [] : name)
  return { properties: Object.fromEntries(properties), required }
}

function isRequiredIn (context: FieldsContext, field: Declared): boolean {
  const { graph, era, direction, site } = context
  const removal = removalIn(era, field.schema)
  if (lineageOf(field.schema, era)[0]?.isOptional) return false
  if (removal === undefined) return field.isRequired
  if (!wasRequiredBeforeRemoval(field)) return false

  // A response promises it only where `value` can always fill it in.
  if (direction === 'response') return removal.value !== undefined
  // A request needs it only where the newest shape needs what it becomes.
  const awaits = (other: Field) => awaitsInto({ graph, era, site, mustBeRequired: true }, other)
  return removal.into !== undefined && fieldsOf([field.object], era, site).some(awaits)
}

function keepsDefault ({ era, isQuery }: FieldsContext, field: Declared): boolean {
  const removal = removalIn(era, field.schema)
  if (removal === undefined) {
    return lineageOf(field.schema, era).length === 0 || takesDefault(field, isQuery)
  }
  // Checking a value as written must not give it a field that its version lacks.
  return !era.isAsWritten && (!removal.wasRequired || wasRequiredBeforeRemoval(field))
}
