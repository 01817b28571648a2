import type { JsonSchema } from '../../model/json-schema.js'
import type { Versioning } from '../../declare/versioning.js'
import { versionIndexOf } from '../annotations/era.js'
import {
  haveSameAspect, isAdded, isRemoved, TRAITS, type Annotation, type ValueChange
} from '../annotations/kinds.js'
import { fieldChangesOf, hasForeignMark, markOf, valueChangesOf } from '../annotations/marks.js'
import { historyError, type Site } from '../annotations/site.js'
import type { SchemaGraph } from './graph.js'
import { warnOfFirstVersion, warnOfUnsharedHistory } from './pitfalls.js'
import {
  COMPOSITIONS, CONDITIONS, DEFINITIONS, forEachSubschema, inside, outlineOf
} from './subschemas.js'

/** Refuses history that stands where it has no meaning, or that names its versions wrongly. */
export function verify (graph: SchemaGraph, root: Site, versioning: Versioning | undefined): void {
  const visited = new Set<JsonSchema>()
  /** The `from` of each change of a field's value. */
  const olderFields = new Set<JsonSchema>()

  /** @param enclosing the value changes of the objects that `node` is a member of, by `allOf` */
  function visit (node: JsonSchema, site: Site, mayBeField: boolean, enclosing: ValueChange[]) {
    if (fieldChangesOf(node).length > 0 && !mayBeField) {
      throw historyError(site,
        'has renamed(), added() or removed() on something that is not a field.',
        'Wrap the whole property, outside any union or array.')
    }
    if (!mayBeField && !olderFields.has(node) && valueChangesOf(node).some(({ value }) => value)) {
      throw historyError(site,
        'has a "value", but is not a field, so no object can lack it.',
        'Wrap the whole property, outside any union, array or shared schema.')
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
      verifySides(markOf(node).annotations, site, versioning)
      warnOfFirstVersion(markOf(node).annotations, site, versioning)
      warnOfUnsharedHistory(graph, node, site, versioning)
    }
    const changes = valueChangesOf(node)
    if (changes.some(({ outline }) => outline !== outlineOf(node))) throw reshapedError(site)
    const owners = [...enclosing, ...changes]

    forEachSubschema(node, (child, keyword, name) => {
      if (DEFINITIONS.includes(keyword)) return
      const childSite = inside(site, keyword, name)
      if (CONDITIONS.includes(keyword) && graph.reachOf(child).annotations.length > 0) {
        throw historyError(site,
          `has history under "${keyword}", which no conversion can follow.`,
          'Use properties, items or a discriminated union.')
      }
      const isField = keyword === 'properties'
      // An operator such as `Type.Composite` has taken the field out of a converted object.
      const hasLostOwner = markOf(child).owners.some((owner) => !owners.includes(owner))
      if (isField && hasLostOwner) throw reshapedError(childSite)
      visit(child, childSite, isField, COMPOSITIONS.includes(keyword) ? owners : [])
    })

    for (const { from } of changes) {
      if (mayBeField || olderFields.has(node)) olderFields.add(from)
      visit(from, site, false, [])
    }
    const link = graph.linkOf(node)
    // A recursive field refers to its own schema, which has the field's annotations.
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
  const { annotations } = markOf(node)
  const indexOf = (annotation: Annotation) => versionIndexOf(site, versioning, annotation)

  for (const [at, annotation] of annotations.entries()) {
    const index = indexOf(annotation)
    const { canRepeat } = TRAITS[annotation.kind]
    const alike = annotations.slice(0, at).filter((other) => haveSameAspect(other, annotation))
    if (alike.some((other) => indexOf(other) === index || !canRepeat)) {
      const when = canRepeat ? ' in one version' : ''
      throw historyError(site, `is ${annotation.kind} twice${when}. Keep one.`)
    }
    const isGone = annotations.some((other) => isRemoved(other) && indexOf(other) <= index)
    if (isAdded(annotation) && isGone) {
      throw historyError(site,
        'is removed before it is added.',
        'If the name came back, declare two fields:',
        'give the removed one another key, with renamed().')
    }
  }
}

/** The code stands after every `from` and before every `to`, so those must leave it a place. */
export function verifySides (annotations: Annotation[], site: Site, versioning: Versioning): void {
  const indexOf = (annotation: Annotation) => versionIndexOf(site, versioning, annotation)
  const sided = annotations.filter((annotation) => 'from' in annotation)
  for (const to of sided.filter(({ isMirrored }) => isMirrored)) {
    const from = sided.find((other) => !other.isMirrored && indexOf(other) >= indexOf(to))
    if (from === undefined) continue
    throw historyError(site,
      `has "to" in ${to.in} and "from" in ${from.in}, but every "from" must be earlier.`,
      `Write the change in ${from.in} with "to" as well; for other limits, use converted().`)
  }
}
