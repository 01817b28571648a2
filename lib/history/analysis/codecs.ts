import type { JsonSchema } from '../../model/json-schema.js'
import { codecOf } from '../../model/typebox.js'
import { isConverted, type ValueChange } from '../annotations/kinds.js'
import type { SchemaGraph } from './graph.js'
import { forEachSubschema, listOf, propertiesOf } from './subschemas.js'

// Some validators run TypeBox's codecs. A codec is written for the code's shape, so a request is
// validated without the codecs, converted, and decoded last. Only a codec that the code's shape
// lacks runs at once, since `up` or `into` is written for its result.

export function hasCodecs (graph: SchemaGraph): boolean {
  return graph.reachOf(graph.root).nodes.some(codecOf)
}

/** The schema that the first `up` among these changes converts to, if there is an `up`. */
export function receiverOf (node: JsonSchema, changes: ValueChange[]): JsonSchema | undefined {
  const at = changes.findIndex(isConverted)
  return at === -1 ? undefined : changes[at + 1]?.from ?? node
}

/**
 * The codecs of an older schema, without those that would run again on a value that is passed
 * along: one that the receivers have too, or one under a key where they have any.
 */
export function ownCodecsOf (graph: SchemaGraph, older: JsonSchema, receivers: JsonSchema[]) {
  const [ours, theirs] = [nodesAsWritten(graph, [older]), nodesAsWritten(graph, receivers)]
  const decodedFields = (nodes: JsonSchema[]) => nodes.flatMap(propertiesOf)
    .map(([name, schema]) => ({ name, codec: codecOf(Object(schema)) }))
    .filter(({ codec }) => codec !== undefined)
  const theirKeys = new Set(decodedFields(theirs).map(({ name }) => name))
  const underSameKeys = decodedFields(ours).filter(({ name }) => theirKeys.has(name))
  const shared = new Set([...theirs.map(codecOf), ...underSameKeys.map(({ codec }) => codec)])
  return new Set(ours.map(codecOf).filter((codec) => codec !== undefined && !shared.has(codec)))
}

/** The schemas and all inside them, without any `from`. */
function nodesAsWritten (graph: SchemaGraph, schemas: JsonSchema[]): JsonSchema[] {
  const nodes = new Set(schemas)
  // A Set's iterator also visits what is added on the way.
  for (const node of nodes) {
    forEachSubschema(node, (child) => nodes.add(child))
    listOf(graph.linkOf(node)?.target).forEach((target) => nodes.add(target))
  }
  return [...nodes]
}
