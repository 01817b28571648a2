import type { Dictionary } from '../../model/values.js'
import { omitMarks, withoutShapeSuffix } from '../../history/traces.js'
import type { Document, Operation } from '../openapi.js'

const SCHEMA_REFERENCE = /(?<="#\/components\/schemas\/)[^"/]+/g

/** The operations of one version, which use component schemas in that version's shape. */
export interface SchemaUsers {
  version: string
  operations: Operation[]
}

/** The components that `roots` use, directly or through one another, in order of first use. */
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
 * Drops the component schemas that nothing uses, and gives each shape its final name.
 * The first of `users` to use a shape of `User` gets that name for it. Another version's shape
 * becomes `User_v1`, and a second shape in one version, a request's, becomes `UserInput`.
 * @param keepsUnused keeps a schema without history even if nothing uses it
 */
export function settleSchemas (
  document: Document,
  users: SchemaUsers[],
  keepsUnused: boolean
): Document {
  const { schemas, ...others } = document.components as { schemas: Dictionary }
  const shapeIds = Object.keys(schemas).filter((id) => withoutShapeSuffix(id) !== id)
  const shaped = new Set(shapeIds.map(withoutShapeSuffix))
  const unshaped = Object.keys(schemas).filter((id) => !shaped.has(withoutShapeSuffix(id)))

  const names = new Map<string, string>()
  const versionsByName = new Map<string, string>()
  function name (version: string, roots: unknown): void {
    for (const id of schemasUsedBy(roots, schemas)) {
      if (names.has(id)) continue
      const plain = withoutShapeSuffix(id)
      const ownsPlain = (versionsByName.get(plain) ?? version) === version
      const stem = ownsPlain ? plain : `${plain}_${version}`
      const isFree = (candidate: string) =>
        !versionsByName.has(candidate) && (candidate === plain || !(candidate in schemas))
      const chosen = [stem, `${stem}Input`].find(isFree) ?? id
      names.set(id, chosen)
      versionsByName.set(chosen, version)
    }
  }

  for (const { version, operations } of users) {
    // Responses go first, so that it is a request's shape that gets `Input`.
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
