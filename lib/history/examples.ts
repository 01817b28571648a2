import type { JsonSchema } from '../model/json-schema.js'
import { isDictionary, present, toList, type Dictionary } from '../model/values.js'
import type { SchemaGraph } from './analysis/graph.js'
import { COMPOSITIONS, DEFINITIONS, forEachSubschema } from './analysis/subschemas.js'
import { lineageOf, nameIn, type Era } from './annotations/era.js'
import { isConverted } from './annotations/kinds.js'
import { Skeleton } from './zod/skeleton.js'

/** A value that is converted, or that holds one, and the examples that the code gives for it. */
export interface ConvertedPlace {
  /** The client's name of each property on the way, or `undefined` for an item. */
  path: (string | undefined)[]
  node: JsonSchema
  examples: unknown[]
  /** Those of the era's own `from` or `to`. */
  clientExamples: unknown[]
  /** The user's own functions that take a client's value towards the code, in that order. */
  upgrades: ((value: unknown) => unknown)[]
}

/** The values under `example`, `examples` and `x-examples` of a schema or a media type. */
export function examplesOf (holder: Dictionary): unknown[] {
  const listOf = (examples: unknown) => isDictionary(examples)
    ? Object.values(examples).map((named) => Object(named).value)
    : toList(examples)
  return present([holder.example, ...listOf(holder.examples), ...listOf(holder['x-examples'])])
}

export function convertedPlacesIn (graph: SchemaGraph, era: Era): ConvertedPlace[] {
  const skeleton = Skeleton.of(graph.root)
  const places: ConvertedPlace[] = []
  const visited = new Set<JsonSchema>()

  function holdersOf (node: JsonSchema): Dictionary[] {
    if (skeleton === undefined) return [node]
    return skeleton.schemasOf(node).map((schema) => ({ ...schema.meta!() }))
  }

  function visit (node: JsonSchema, path: ConvertedPlace['path']): void {
    const converts = graph.reachOf(node).annotations.filter(isConverted).some(era.isUndone)
    if (!converts || visited.has(node)) return
    visited.add(node)
    const lineage = lineageOf(node, era)
    const [oldest] = lineage
    const clientExamples = oldest ? holdersOf(oldest.from).flatMap(examplesOf) : []
    const examples = holdersOf(node).flatMap(examplesOf)
    const upgrades = lineage.filter(isConverted)
      .map(({ up }) => (value: unknown) => up(value as never))
    places.push({ path, node, examples, clientExamples, upgrades })
    if (oldest !== undefined) return

    for (const { target } of present([graph.linkOf(node)])) visit(target, path)
    forEachSubschema(node, (child, keyword, name) => {
      if (COMPOSITIONS.includes(keyword)) return visit(child, path)
      const key = keyword === 'properties' ? nameIn(era, name, child) : undefined
      const isAbsent = DEFINITIONS.includes(keyword) || (keyword === 'properties' && !key)
      if (!isAbsent) visit(child, [...path, key])
    })
  }

  visit(graph.root, [])
  return places
}
