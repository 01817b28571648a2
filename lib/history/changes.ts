import type { JsonSchema } from '../model/json-schema.js'
import { conversionsOf, nameIn, type Era } from './era.js'
import type { SchemaGraph } from './graph.js'
import { stepsOf } from './marks.js'
import { DEFINITIONS, mapSubschemas } from './subschemas.js'

/**
 * What differs between two neighbouring versions of a schema, as sentences in those versions' own
 * names.
 */
export function changesBetween (graph: SchemaGraph, before: Era, after: Era): string[] {
  const changes = new Set<string>()
  const visited = new Set<JsonSchema>()

  function visit (node: JsonSchema, subject: string): void {
    if (stepsOf(node, 'converted').some((step) => before.isUndone(step) && !after.isUndone(step))) {
      changes.add(`${subject} has a new format`)
      return
    }
    if (visited.has(node)) return
    visited.add(node)

    const [oldest] = conversionsOf(node, after)
    if (oldest !== undefined) return visit(oldest.from, subject)

    const target = graph.linkOf(node)?.target
    if (target !== undefined) visit(target, subject)
    mapSubschemas(node, (child, keyword, name) => {
      if (keyword === 'properties') {
        visitField(child, nameIn(before, name!, child), nameIn(after, name!, child))
      } else if (!DEFINITIONS.includes(keyword)) {
        visit(child, subject)
      }
    })
  }

  function visitField (schema: JsonSchema, was?: string, is?: string): void {
    if (was !== undefined && is !== undefined) {
      if (was !== is) changes.add(`\`${was}\` is renamed to \`${is}\``)
      visit(schema, `\`${is}\``)
    } else if (was !== is) {
      changes.add(is === undefined ? `\`${was}\` is removed` : `\`${is}\` is added`)
    }
  }

  visit(graph.root, 'The payload')
  return [...changes]
}
