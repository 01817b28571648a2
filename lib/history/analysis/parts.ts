import type { JsonSchema } from '../../model/json-schema.js'
import { collectParts } from '../../model/references.js'
import { cached } from '../../model/values.js'
import { AS_WRITTEN, CODE, type Era } from '../annotations/era.js'
import type { Annotation } from '../annotations/kinds.js'
import { fieldChangesOf, valueChangesOf } from '../annotations/marks.js'
import type { SchemaGraph } from './graph.js'
import { renamesKeysIn } from './keys.js'
import { listOf, propertiesOf, unionsOf } from './subschemas.js'

/**
 * The parts of a value: all schemas that apply to it at once, through `$ref` and `allOf`. A schema
 * that has another form in this era is not opened, since its own parts belong to a later form.
 */
export function partsOf (graph: SchemaGraph, era: Era, schemas: JsonSchema[]): JsonSchema[] {
  return collectParts(schemas, (part) => hasOlderForm(part, era)
    ? []
    : listOf([graph.linkOf(part)?.target, ...listOf(part.allOf)]))
}

/** True if `changed` or `converted` gives the schema itself another form in this era. */
export function hasOlderForm (schema: JsonSchema, era: Era): boolean {
  return valueChangesOf(schema).some(era.isUndone)
}

/** All schemas that may apply to a value as written: its parts, and those of every union branch. */
export function possiblePartsOf (graph: SchemaGraph, schemas: JsonSchema[]): JsonSchema[] {
  const all = new Set(partsOf(graph, CODE, schemas))
  for (const part of all) {
    for (const branch of partsOf(graph, CODE, listOf(unionsOf([part]).flat()))) all.add(branch)
  }
  return [...all]
}

/** For each property that any of the parts declares, all its schemas. */
export function propertiesIn (parts: JsonSchema[]): Map<string, JsonSchema[]> {
  const byName = new Map<string, JsonSchema[]>()
  for (const [name, schema] of parts.flatMap(propertiesOf)) {
    cached(byName, name, () => []).push(...listOf(schema))
  }
  return byName
}

/** The annotations that bear on a value: all within reach, but for those of its own field. */
export function annotationsOnValue (graph: SchemaGraph, node: JsonSchema): Annotation[] {
  const ofField = fieldChangesOf(node)
  return graph.reachOf(node).annotations.filter((annotation) => !ofField.includes(annotation))
}

/** True if a value of `node` is not the same in `era` as for the handler. */
export function differsIn (graph: SchemaGraph, era: Era, node: JsonSchema): boolean {
  return renamesKeysIn(graph, era, node) || annotationsOnValue(graph, node)
    .some((annotation) => era.isUndone(annotation) && !AS_WRITTEN.isUndone(annotation))
}
