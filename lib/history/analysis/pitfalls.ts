import {
  FSTWRN_ALIAS_FIRST_VERSION, FSTWRN_ALIAS_HISTORY_NOT_SHARED
} from '../../warnings.js'
import type { JsonSchema } from '../../model/json-schema.js'
import { cached } from '../../model/values.js'
import { foldName, type Versioning } from '../../declare/versioning.js'
import { versionIndexOf } from '../annotations/era.js'
import {
  haveSameAspect, optionFor, type Annotation, type ValueChange
} from '../annotations/kinds.js'
import { formerNamesOf, valueChangesOf } from '../annotations/marks.js'
import type { Site } from '../annotations/site.js'
import type { SchemaGraph } from './graph.js'
import { possiblePartsOf, propertiesIn } from './parts.js'
import { inside } from './subschemas.js'

// Warnings about history that works as it is written, but probably not as it was meant.

const warnedAsFirst = new Set<Annotation['id']>()

/** A `to` in the first version is no mistake: then no version has the code's shape. */
export function warnOfFirstVersion (annotations: Annotation[], site: Site, versioning: Versioning) {
  for (const annotation of annotations) {
    const isFirst = versionIndexOf(site, versioning, annotation) === 0
    if (!isFirst || annotation.isMirrored || warnedAsFirst.has(annotation.id)) continue
    warnedAsFirst.add(annotation.id)
    FSTWRN_ALIAS_FIRST_VERSION(`${site.where}: ${site.label}`, annotation.in)
  }
}

const warnedFields = new WeakMap<ValueChange, Set<string>>()

/**
 * `up` and `down` often pass a field along as it is. If that field changes in a later version, and
 * `from` has the field without that annotation, an old client would get the field's newest form.
 * Likewise a `to` stands in for the whole object, whatever its fields say of other versions.
 */
export function warnOfUnsharedHistory (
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
    const isHidden = (other: Annotation) => change.isMirrored
      ? other.isMirrored && indexOf(other) !== indexOf(change)
      : !other.isMirrored && indexOf(other) > indexOf(change)
    for (const [name, schemas] of fieldsIn(node)) {
      const names = [name, ...formerNamesOf(schemas[0])]
      const counterparts = names.flatMap((one) => older.get(one) ?? [])
      const isShared = (annotation: Annotation) => annotationsIn(counterparts).some((other) =>
        haveSameAspect(other, annotation) && indexOf(other) === indexOf(annotation))
      const missed = annotationsIn(schemas)
        .find((annotation) => isHidden(annotation) && !isShared(annotation))

      const warned = cached(warnedFields, change, () => new Set())
      if (counterparts.length === 0 || missed === undefined || warned.has(name)) continue
      warned.add(name)
      const { where, label } = inside(site, 'properties', name)
      const schema = `"${optionFor(change, 'from')}" of ${change.in}`
      FSTWRN_ALIAS_HISTORY_NOT_SHARED(`${where}: ${label}`, missed.in, schema)
    }
  }
}
