import type { JsonSchema } from '../../model/json-schema.js'
import { present } from '../../model/values.js'
import { hasCodecs } from '../analysis/codecs.js'
import type { SchemaGraph } from '../analysis/graph.js'
import { AS_WRITTEN, type Era } from '../annotations/era.js'
import { isChanged, isConverted, type Annotation } from '../annotations/kinds.js'
import { valueChangesOf } from '../annotations/marks.js'
import { checkedBy, decodingWith, either } from '../convert/checks.js'
import type { Converter } from '../convert/converter.js'
import type { Shaper } from './shape.js'

type ShaperFor = (era: Era, keptCodecs?: Set<unknown>) => Shaper

/** How the route's validator sees the request of an era again, once that has the code's shape. */
export function checksOf (graph: SchemaGraph, era: Era, shaperFor: ShaperFor) {
  /**
   * `up` and `into` pass an old client's values along, which may be valid only by the older rules
   * of a `changed`. So either set of rules will do.
   */
  function checkFor (node: JsonSchema, receiver?: JsonSchema, kept?: Set<unknown>): Converter {
    const checkIn = (rules: Era) =>
      checkedBy(shaperFor(rules, kept).shapeFor(node, present([receiver])))
    const strict = checkIn(AS_WRITTEN)
    // If this node has a `converted` too, `upgradeValue` takes its changes one by one, and checks
    // after each `up` against the very next schema. So the node's own `changed` relaxes nothing.
    const own = valueChangesOf(node)
    const stacked: Annotation[] = own.some(isConverted) ? own : []
    const isOlderRule = (annotation: Annotation) =>
      isChanged(annotation) && era.isUndone(annotation) && !stacked.includes(annotation)
    if (!graph.reachOf(node).annotations.some(isOlderRule)) return strict

    const isUndone = (annotation: Annotation) =>
      AS_WRITTEN.isUndone(annotation) || isOlderRule(annotation)
    return either(checkIn({ ...era, renameKey: undefined, isAsWritten: true, isUndone }), strict)
  }

  const keptCodecs = hasCodecs(graph) ? new Set() : undefined
  return {
    /** For the shape that the request is validated in first. */
    keptCodecs,
    /** Validates what `up` or `into` returned. */
    afterConversion: (node: JsonSchema, receiver?: JsonSchema) =>
      checkFor(node, receiver, keptCodecs),
    /** Builds what runs the codecs on the whole request. Undefined if there are none. */
    decoder: () => keptCodecs && decodingWith(checkFor(graph.root))
  }
}
