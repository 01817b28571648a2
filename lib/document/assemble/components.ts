import type { Dictionary } from '../../model/values.js'
import { omitMarks } from '../../history/annotations/marks.js'
import { SHAPE_SUFFIX } from '../../history/shape/shape.js'
import type { Document, Operation } from '../openapi.js'

const SCHEMA_REFERENCE = /(?<="#\/components\/schemas\/)[^"/]+/g

/** Operations of one version, or of none. */
export interface SchemaUsers {
  version: string
  operations: Operation[]
}

/**
 * The component schemas that `roots` use, directly or through one another, in the order of first
 * use.
 */
function schemasUsedBy (roots: unknown, schemas: Dictionary): Set<string> {
  const namesIn = (value: unknown) => JSON.stringify([value]).match(SCHEMA_REFERENCE) ?? []
  const used = new Set(namesIn(roots))
  // A Set's iterator also visits what is added on the way.
  for (const name of used) {
    for (const inner of namesIn(schemas[name])) used.add(inner)
  }
  return used
}

/**
 * Drops the schemas that are not needed, and names each shape of a schema with history. The first
 * of `users` to use one gets its plain `$id`; other shapes get their version, or `Input`, added.
 */
export function settleSchemas (document: Document, users: SchemaUsers[], keepsUnused: boolean): Document {
  const { schemas, ...others } = document.components as { schemas: Dictionary }
  const plainNameOf = (id: string) => id.replace(SHAPE_SUFFIX, '')
  const shapeIds = Object.keys(schemas).filter((id) => SHAPE_SUFFIX.test(id))
  const shaped = new Set(shapeIds.map(plainNameOf))
  const unshaped = Object.keys(schemas).filter((id) => !shaped.has(plainNameOf(id)))

  const names = new Map<string, string>()
  const versionsByName = new Map<string, string>()
  function name (version: string, roots: unknown): void {
    for (const id of schemasUsedBy(roots, schemas)) {
      if (names.has(id)) continue
      const plain = plainNameOf(id)
      const ownsPlain = (versionsByName.get(plain) ?? version) === version
      const stem = ownsPlain ? plain : `${plain}_${version}`
      const isFree = (candidate: string) =>
        !versionsByName.has(candidate) && (candidate === plain || !(candidate in schemas))
      names.set(id, [stem, `${stem}Input`].find(isFree) ?? id)
      versionsByName.set(names.get(id)!, version)
    }
  }

  for (const { version, operations } of users) {
    name(version, operations.map(({ responses }) => responses))
    name(version, operations)
  }
  const unused = keepsUnused && unshaped.map((id) => `#/components/schemas/${id}`)
  name('original', [{ ...document, components: others }, unused])

  const kept = Object.entries(schemas)
    .filter(([id]) => names.has(id))
    .map(([id, schema]) => [names.get(id), schema])
  const settled = { ...document, components: { ...others, schemas: Object.fromEntries(kept) } }
  // This also makes a copy: swagger reuses objects, which YAML would print as anchors.
  const text = JSON.stringify(settled, omitMarks)
  return JSON.parse(text.replace(SCHEMA_REFERENCE, (id) => names.get(id)!))
}
