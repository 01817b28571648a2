import type { JsonSchema } from '../../model/json-schema.js'
import { nameIn, undoneValueChangesOf, type Era } from '../annotations/era.js'
import { annotationsOf, type Annotation } from '../annotations/marks.js'
import type { SchemaGraph } from './graph.js'
import { DEFINITIONS, forEachSubschema } from './subschemas.js'

/** One line of a version's list of changes. */
export interface ChangelogEntry {
  text: string
  note?: string
}

/** What differs between two neighbouring versions of a schema, in those versions' own names. */
export function changesBetween (graph: SchemaGraph, before: Era, after: Era): ChangelogEntry[] {
  const changes: ChangelogEntry[] = []
  const visited = new Set<JsonSchema>()
  const stepBetween = <Kind extends Annotation['kind']>(schema: unknown, kind: Kind) =>
    annotationsOf(schema, kind).find((annotation) => before.isUndone(annotation) && !after.isUndone(annotation))

  function visit (node: JsonSchema, subject: string): void {
    const conversion = stepBetween(node, 'converted')
    if (conversion !== undefined) {
      const text = `${subject} has ${conversion.up ? 'a new format' : 'new rules'}`
      changes.push({ text, note: conversion.note })
      if (conversion.up) return
    }
    if (visited.has(node)) return
    visited.add(node)

    const [oldest] = undoneValueChangesOf(node, after)
    if (oldest !== undefined) return visit(oldest.from, subject)

    const target = graph.linkOf(node)?.target
    if (target !== undefined) visit(target, subject)
    forEachSubschema(node, (child, keyword, name) => {
      if (keyword === 'properties') {
        visitField(child, nameIn(before, name!, child), nameIn(after, name!, child))
      } else if (!DEFINITIONS.includes(keyword)) {
        visit(child, subject)
      }
    })
  }

  function visitField (schema: JsonSchema, was?: string, is?: string): void {
    const add = (kind: Annotation['kind'], text: string) =>
      changes.push({ text, note: stepBetween(schema, kind)?.note })

    if (was !== undefined && is !== undefined) {
      if (was !== is) add('renamed', `\`${was}\` is renamed to \`${is}\``)
      visit(schema, `\`${is}\``)
    } else if (was !== undefined) {
      add('removed', `\`${was}\` is removed`)
    } else if (is !== undefined) {
      add('added', `\`${is}\` is added`)
    }
  }

  visit(graph.root, 'The payload')
  return changes
}
