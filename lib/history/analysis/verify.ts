import { FSTWRN_ALIAS_HISTORY_NOT_SHARED } from '../../warnings.js'
import type { JsonSchema } from '../../model/json-schema.js'
import { cached } from '../../model/values.js'
import { foldName, type Versioning } from '../../declare/versioning.js'
import { versionIndexOf } from '../annotations/era.js'
import {
  haveSameAspect, isAdded, isRemoved, TRAITS, type Annotation, type ValueChange
} from '../annotations/kinds.js'
import {
  fieldChangesOf, formerNamesOf, hasForeignMark, markOf, valueChangesOf
} from '../annotations/marks.js'
import { historyError, type Site } from '../annotations/site.js'
import type { SchemaGraph } from './graph.js'
import { possiblePartsOf, propertiesIn } from './parts.js'
import {
  COMPOSITIONS, CONDITIONS, DEFINITIONS, forEachSubschema, inside, outlineOf
} from './subschemas.js'

/** Refuses history that stands where it has no meaning, or that names its versions wrongly. */
export function verify (graph: SchemaGraph, root: Site, versioning: Versioning | undefined): void {
  const visited = new Set<JsonSchema>()

  /** @param enclosing the value changes of the objects that `node` is a member of, by `allOf` */
  function visit (node: JsonSchema, site: Site, mayBeField: boolean, enclosing: ValueChange[]) {
    if (fieldChangesOf(node).length > 0 && !mayBeField) {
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

    for (const { from } of changes) visit(from, site, false, [])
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

const warnedFields = new WeakMap<ValueChange, Set<string>>()

/**
 * `up` and `down` often pass a field along as it is. If that field changes in a later version, and
 * `from` has the field without that annotation, an old client would get the field's newest form.
 */
function warnOfUnsharedHistory (
  graph: SchemaGraph,
  node: JsonSchema,
  site: Site,
  { byName }: Versioning
): void {
  // An unknown version is refused when `verify` reaches the field, with the field's own site.
  const indexOf = (annotation: Annotation) => byName.get(foldName(annotation.in))?.index ?? -1
  const annotationsIn = (schemas: JsonSchema[]) =>
    schemas.flatMap((schema) => graph.reachOf(schema).annotations)
  const fieldsIn = (schema: JsonSchema) => propertiesIn(possiblePartsOf(graph, [schema]))

  for (const change of valueChangesOf(node)) {
    const older = fieldsIn(change.from)
    for (const [name, schemas] of fieldsIn(node)) {
      const names = [name, ...formerNamesOf(schemas[0])]
      const counterparts = names.flatMap((one) => older.get(one) ?? [])
      const isShared = (annotation: Annotation) => annotationsIn(counterparts).some((other) =>
        haveSameAspect(other, annotation) && indexOf(other) === indexOf(annotation))
      const missed = annotationsIn(schemas)
        .find((annotation) => indexOf(annotation) > indexOf(change) && !isShared(annotation))

      const warned = cached(warnedFields, change, () => new Set())
      if (counterparts.length === 0 || missed === undefined || warned.has(name)) continue
      warned.add(name)
      const { where, label } = inside(site, 'properties', name)
      FSTWRN_ALIAS_HISTORY_NOT_SHARED(`${where}: ${label}`, missed.in, change.in)
    }
  }
}
