import type { GetSchema, JsonSchema } from '../../model/json-schema.js'
import type { RouteSchema } from '../../model/merge-schemas.js'
import { mapSlots } from '../../model/slots.js'
import { mapSubschemas } from '../../history/traces.js'

/** Names a component by its `$id`, in the characters that OpenAPI allows. */
export function componentNamer () {
  const ids = new Map<string, string>()
  return ({ $id }: { $id: string }, _base: unknown, _fragment: unknown, index: number) => {
    const name = $id.replace(/[^\w.-]+/g, '_')
    if ((ids.get(name) ?? $id) !== $id) return `${name}_${index}`
    ids.set(name, $id)
    return name
  }
}

/**
 * Swagger makes a component of each nested schema with an `$id`. This mends two gaps in that.
 * A nested schema that is also a shared one would be listed twice, so it becomes a `$ref`. And a
 * recursive root would not become a component at all, so it is nested in an `allOf`.
 */
export function withComponentRefs (schema: RouteSchema, getSchema: GetSchema): RouteSchema {
  function referToShared (node: JsonSchema): JsonSchema {
    return mapSubschemas(node, (child) => {
      const isShared = child.$id !== undefined && getSchema(child.$id) !== undefined
      return isShared ? { $ref: child.$id } : referToShared(child)
    })
  }

  return mapSlots(schema, ({ schema: root }) => {
    const selfReference = `"$ref":${JSON.stringify(root.$id)}`
    const isRecursive = root.$id !== undefined && JSON.stringify(root).includes(selfReference)
    if (!isRecursive) return referToShared(root)
    const description = 'description' in root && { description: root.description }
    return referToShared({ allOf: [root], ...description })
  })
}
