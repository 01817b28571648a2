import type { JsonSchema } from '../../model/json-schema.js'
import { code } from '../../model/markdown.js'
import { toList } from '../../model/values.js'
import type { SchemaGraph } from '../analysis/graph.js'
import { hasOlderValue } from '../analysis/presence.js'
import { DEFINITIONS, forEachSubschema } from '../analysis/subschemas.js'
import { lineageOf, nameIn, undoneValueChangesOf, type Era } from '../annotations/era.js'
import {
  isAdded, isConverted, isRemoved, isRenamed, type Annotation, type ValueChange
} from '../annotations/kinds.js'
import { markOf, valueChangesOf } from '../annotations/marks.js'
import { differencesInWords, inWords } from './words.js'

/** One line of a version's list of changes. */
export interface ChangelogEntry {
  /** Markdown. */
  text: string
  /** Plain text, by the app. */
  note?: string
  /** The name of the innermost named schema that has the change. */
  object?: string
  /** The part of the request, or the status of the response. */
  part?: string
}

/** How a schema reads in a document, which for Zod the graph alone cannot tell. */
export interface Describer {
  formOf (node: JsonSchema, era: Era): JsonSchema
  nameOf (node: JsonSchema): string | undefined
}

/** Where a value stands, in the newer version's names. */
interface Place {
  object?: string
  /** From that object, or from the payload. */
  path: string
  /** Set for the value of a field. */
  isRequired?: boolean
}

/** What differs between two neighbouring versions of a schema, in those versions' own names. */
export function changesBetween (
  graph: SchemaGraph,
  before: Era,
  after: Era,
  { formOf, nameOf }: Describer
): ChangelogEntry[] {
  const entries: ChangelogEntry[] = []
  const visited = new Set<JsonSchema>()
  const isBetween = (annotation: Annotation) =>
    before.isUndone(annotation) !== after.isUndone(annotation)

  const mayDiffer = (node: JsonSchema) =>
    before.renameKey !== after.renameKey || graph.reachOf(node).annotations.some(isBetween)

  function visit (node: JsonSchema, outer: Place): void {
    if (!mayDiffer(node)) return
    const object = nameOf(node)
    const place = object === undefined ? outer : { object, path: '' }
    const change = valueChangesOf(node).find(isBetween)
    if (change !== undefined) {
      const own = outer.isRequired === undefined ? place : outer
      entries.push({ text: describe(change, node, own), note: change.note, object: own.object })
      // Nothing inside the new format has a counterpart in the old one.
      if (isConverted(change)) return
    }
    // A schema without a name is listed in each place that has it, unless it holds itself.
    if (visited.has(node)) return
    visited.add(node)
    visitInside(node, place)
    if (object === undefined && !graph.isRecursive(node)) visited.delete(node)
  }

  function visitInside (node: JsonSchema, place: Place): void {
    const [next] = undoneValueChangesOf(node, after)
    if (next !== undefined) return visit(next.from, place)

    const { object: owner, path } = place
    const target = graph.linkOf(node)?.target
    if (target !== undefined) visit(target, { object: owner, path })
    forEachSubschema(node, (child, keyword, name) => {
      if (keyword === 'properties') visitField(child, name, node, place)
      else if (keyword === 'items') visit(child, { object: owner, path: path && `${path}[]` })
      else if (!DEFINITIONS.includes(keyword)) visit(child, { object: owner, path })
    })
  }

  function visitField (schema: JsonSchema, name: string, parent: JsonSchema, place: Place): void {
    const { object, path } = place
    const was = nameIn(before, name, schema)
    const is = nameIn(after, name, schema)
    const isRequired = toList(parent.required).includes(name)
    const pathOf = (key: string) => path === '' ? key : `${path}.${key}`
    const happened = markOf(schema).annotations.filter(isBetween)
    const add = (key: string, words: string, cause?: Annotation) =>
      entries.push({ text: `${code(pathOf(key))} ${words}`, note: cause?.note, object })

    if (was !== undefined && is !== undefined) {
      if (was !== is) add(was, `is renamed to ${code(is)}`, happened.find(isRenamed))
      visit(schema, { object, path: pathOf(is), isRequired })
    } else if (was !== undefined) {
      add(was, `is removed. It was ${inWords(formOf(schema, before))}`, happened.find(isRemoved))
    } else if (is !== undefined) {
      const words = inWords(formOf(schema, after))
      const presence = presenceIn(after, schema, isRequired)
      add(is, `is added. It is ${words}, and ${presence}`, happened.find(isAdded))
    }
  }

  function describe (change: ValueChange, node: JsonSchema, place: Place): string {
    const { object, path, isRequired } = place
    const clauses = differencesInWords(formOf(node, before), formOf(node, after))
    const [was, is] = [before, after].map((era) => presenceIn(era, node, isRequired))
    if (isRequired !== undefined && was !== is) clauses.push(`it was ${was}, and is now ${is}`)

    const name = path === '' ? object : path
    const subject = name === undefined ? 'The payload' : code(name)
    const words = `${subject} has ${isConverted(change) ? 'a new format' : 'new rules'}`
    return clauses.length > 0 ? `${words}: ${clauses.join('; ')}` : words
  }

  visit(graph.root, { path: '' })
  return entries
}

function presenceIn (era: Era, field: JsonSchema, isRequired: boolean | undefined): string {
  if (lineageOf(field, era)[0]?.isOptional) return 'optional'
  return isRequired || hasOlderValue(field, era) ? 'required' : 'optional'
}
