import { FSTWRN_ALIAS_HISTORY_NOT_SHARED } from '../../warnings.js'
import type { JsonSchema } from '../../model/json-schema.js'
import { cached } from '../../model/values.js'
import { findVersion, foldName, type Versioning } from '../../declare/versioning.js'
import {
  annotationsOf, hasFieldChanges, hasForeignMark, markOf, type Annotation, type ValueChange
} from '../annotations/marks.js'
import { possiblePartsOf, propertiesIn } from '../convert/foreign-names.js'
import type { SchemaGraph } from './graph.js'
import { historyError, inside, type Site } from './site.js'
import { COMPOSITIONS, CONDITIONS, DEFINITIONS, forEachSubschema, outlineOf } from './subschemas.js'

/** Refuses history that stands where it has no meaning, or that names its versions wrongly. */
export function verify (graph: SchemaGraph, root: Site, versioning: Versioning | undefined): void {
  const visited = new Set<JsonSchema>()

  function visit (
    node: JsonSchema,
    site: Site,
    mayBeField: boolean,
    enclosing: ValueChange[]
  ): void {
    if (hasFieldChanges(node) && !mayBeField) {
      throw historyError(site,
        'has renamed(), added() or removed() on something that is not a field.',
        'Wrap the whole property, outside any union or array.')
    }
    if (visited.has(node)) return
    visited.add(node)

    if (hasForeignMark(node)) {
      throw historyError(site,
        'was annotated by another process or another copy of this package.',
        'Import the helpers from the copy that the app registers.')
    }
    if (versioning !== undefined) {
      verifyOrder(node, site, versioning)
      warnOfUnsharedHistory(graph, node, site, versioning)
    }
    const conversions = annotationsOf(node, 'converted')
    if (conversions.some(({ outline }) => outline !== outlineOf(node))) throw reshapedError(site)
    const owners = [...enclosing, ...conversions]

    forEachSubschema(node, (child, keyword, name) => {
      if (DEFINITIONS.includes(keyword)) return
      const childSite = inside(site, keyword, name)
      if (CONDITIONS.includes(keyword) && graph.reachOf(child).annotations.length > 0) {
        throw historyError(site,
          `has history under "${keyword}", which no conversion can follow.`,
          'Use properties, items or a discriminated union.')
      }
      const isField = keyword === 'properties'
      const hasLostOwner = markOf(child).owners.some((owner) => !owners.includes(owner))
      if (isField && hasLostOwner) throw reshapedError(childSite)
      visit(child, childSite, isField, COMPOSITIONS.includes(keyword) ? owners : [])
    })

    for (const { from } of conversions) visit(from, site, false, [])
    const link = graph.linkOf(node)
    // A recursive field refers to itself, history and all.
    if (link !== undefined) visit(link.target, site, link.scope === 'enclosing', [])
  }

  visit(graph.root, root, false, [])
}

function reshapedError (site: Site): Error {
  return historyError(site,
    'comes from a converted() object whose shape was changed afterwards,',
    'so "up" and "down" no longer fit.',
    'Apply Partial, Pick, Omit or Composite first, and converted() to the result.')
}

function verifyOrder (node: JsonSchema, site: Site, versioning: Versioning): void {
  const indexOf = (name: string) =>
    findVersion(site.where, versioning, `the history of ${site.label}`, name).index
  const annotations = markOf(node).annotations.map((annotation) => ({ kind: annotation.kind, index: indexOf(annotation.in) }))
  for (const [at, { kind, index }] of annotations.entries()) {
    const canRepeat = kind === 'renamed' || kind === 'converted'
    const alike = annotations.slice(0, at).filter((other) => other.kind === kind)
    if (alike.some((other) => other.index === index || !canRepeat)) {
      throw historyError(site, `is ${kind} twice${canRepeat ? ' in one version' : ''}. Keep one.`)
    }
    const isRemoved = annotations.some((other) => other.kind === 'removed' && other.index <= index)
    if (kind === 'added' && isRemoved) {
      throw historyError(site,
        'is removed before it is added.',
        'If the name came back, declare two fields:',
        'give the removed one another key, with renamed().')
    }
  }
}

const warnedFields = new WeakMap<ValueChange, Set<string>>()

/** `up` and `down` may pass a field along, and were written before it changed. */
function warnOfUnsharedHistory (
  graph: SchemaGraph,
  node: JsonSchema,
  site: Site,
  { byName }: Versioning
): void {
  const indexOf = (annotation: Annotation) => byName.get(foldName(annotation.in))?.index ?? -1
  const stepsIn = (schemas: JsonSchema[]) => schemas.flatMap((one) => graph.reachOf(one).annotations)
  const fieldsIn = (schema: JsonSchema) => propertiesIn(possiblePartsOf(graph, [schema]))

  for (const conversion of annotationsOf(node, 'converted')) {
    const older = fieldsIn(conversion.from)
    for (const [name, schemas] of fieldsIn(node)) {
      const names = [name, ...annotationsOf(schemas[0], 'renamed').map(({ from }) => from)]
      const counterparts = names.flatMap((one) => older.get(one) ?? [])
      const isShared = (annotation: Annotation) => stepsIn(counterparts)
        .some((other) => other.kind === annotation.kind && indexOf(other) === indexOf(annotation))
      const missed = stepsIn(schemas)
        .find((annotation) => indexOf(annotation) > indexOf(conversion) && !isShared(annotation))

      const warned = cached(warnedFields, conversion, () => new Set())
      if (counterparts.length === 0 || missed === undefined || warned.has(name)) continue
      warned.add(name)
      const { where, label } = inside(site, 'properties', name)
      FSTWRN_ALIAS_HISTORY_NOT_SHARED(`${where}: ${label}`, missed.in, conversion.in)
    }
  }
}
