import type { JsonSchema } from '../../model/json-schema.js'
import { nameIn, undoneValueChangesOf, type Era } from '../annotations/era.js'
import {
  isAdded, isConverted, isRemoved, isRenamed, type Annotation, type ValueChange
} from '../annotations/kinds.js'
import { markOf, valueChangesOf } from '../annotations/marks.js'
import type { SchemaGraph } from './graph.js'
import { DEFINITIONS, forEachSubschema } from './subschemas.js'

/** One line of a version's list of changes. */
export interface ChangelogEntry {
  text: string
  note?: string
}

/** What differs between two neighbouring versions of a schema, in those versions' own names. */
export function changesBetween (graph: SchemaGraph, before: Era, after: Era): ChangelogEntry[] {
  const entries: ChangelogEntry[] = []
  const visited = new Set<JsonSchema>()
  const isBetween = (annotation: Annotation) =>
    before.isUndone(annotation) !== after.isUndone(annotation)

  /** `subject` names the value in a sentence. */
  function visit (node: JsonSchema, subject: string): void {
    const change = valueChangesOf(node).find(isBetween)
    if (change !== undefined) {
      entries.push({ text: `${subject} has ${wordsFor(change)}`, note: change.note })
      // Nothing inside the new format has a counterpart in the old one.
      if (isConverted(change)) return
    }
    if (visited.has(node)) return
    visited.add(node)

    const [next] = undoneValueChangesOf(node, after)
    if (next !== undefined) return visit(next.from, subject)

    const target = graph.linkOf(node)?.target
    if (target !== undefined) visit(target, subject)
    forEachSubschema(node, (child, keyword, name) => {
      if (keyword === 'properties') visitField(child, name)
      else if (!DEFINITIONS.includes(keyword)) visit(child, subject)
    })
  }

  function visitField (schema: JsonSchema, name: string): void {
    const was = nameIn(before, name, schema)
    const is = nameIn(after, name, schema)
    const happened = markOf(schema).annotations.filter(isBetween)
    const add = (text: string, cause?: Annotation) => entries.push({ text, note: cause?.note })

    if (was !== undefined && is !== undefined) {
      if (was !== is) add(`\`${was}\` is renamed to \`${is}\``, happened.find(isRenamed))
      visit(schema, `\`${is}\``)
    } else if (was !== undefined) {
      add(`\`${was}\` is removed`, happened.find(isRemoved))
    } else if (is !== undefined) {
      add(`\`${is}\` is added`, happened.find(isAdded))
    }
  }

  visit(graph.root, 'The payload')
  return entries
}

function wordsFor ({ kind }: ValueChange): string {
  switch (kind) {
    case 'changed':
      return 'new rules'
    case 'converted':
      return 'a new format'
  }
}
