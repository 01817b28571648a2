import type { GetSchema, JsonSchema } from '../../model/json-schema.js'
import type { RouteSchema } from '../../model/merge-schemas.js'
import { mapSlots } from '../../model/slots.js'
import { mapSubschemas } from '../../history/analysis/subschemas.js'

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
 * Swagger makes a component of a nested `$id`, with two gaps: it repeats one that is also a shared
 * schema, and it cannot resolve a recursive root's references to itself.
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
