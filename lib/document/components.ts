import type { Document } from './operations.js'

const SCHEMA_REFERENCE = /"#\/components\/schemas\/([^"/]+)/g

/** The component schemas that `roots` use, directly or through one another, in the order of first use. */
export function schemasUsedBy (roots: unknown, { components }: Document): Set<string> {
  const namesIn = (value: unknown = null) => [...JSON.stringify(value).matchAll(SCHEMA_REFERENCE)].map(([, name]) => name!)
  const used = new Set(namesIn(roots))
  // A Set's iterator also visits what is added on the way.
  for (const name of used) {
    for (const inner of namesIn(components!.schemas![name])) used.add(inner)
  }
  return used
}

export function withoutUnusedSchemas (document: Document): Document {
  const { schemas, ...others } = document.components!
  const used = schemasUsedBy({ ...document, components: others }, document)
  return { ...document, components: { ...others, schemas: Object.fromEntries(Object.entries(schemas!).filter(([name]) => used.has(name))) } }
}
