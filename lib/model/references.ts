/** What a JSON pointer such as `/definitions/a` points to in `root`. */
export function followPointer (root: unknown, pointer: string): unknown {
  return pointer.split('/').slice(1)
    .map((token) => decodeURIComponent(token).replaceAll('~1', '/').replaceAll('~0', '~'))
    .reduce((parent, key) => Object.getOwnPropertyDescriptor(parent ?? {}, key)?.value, root)
}

/**
 * The parts of some schemas: the schemas themselves and all that `$ref` and `allOf` lead to. A
 * valid value passes every part. Each part is listed once, before its own parts.
 *
 * @param membersOf gives a schema's `allOf` and the target of its `$ref`. The caller looks the
 * target up: a route's schema refers to what `addSchema` stored, and a document into itself.
 */
export function collectParts<Schema> (
  schemas: readonly Schema[],
  membersOf: (schema: Schema) => Schema[]
): Schema[] {
  const parts = new Set<Schema>()
  function visit (schema: Schema): void {
    if (parts.has(schema)) return
    parts.add(schema)
    membersOf(schema).forEach(visit)
  }
  schemas.forEach(visit)
  return [...parts]
}
