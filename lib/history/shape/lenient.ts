import type { JsonSchema } from '../../model/json-schema.js'

// `changed` passes a value on as it is, so a response may hold one that only another version's
// rules allow. A serializer ignores most rules, but it validates a value to choose the branch of a
// union, and throws if none fits. A shape's lenient form takes the rules of any version.

interface Lenience {
  /** The shape as it was made. */
  text: string
  build: () => JsonSchema
  isIntact?: boolean
}

const byShape = new WeakMap<object, Lenience>()

/** @param build gives a schema that holds all that it refers to */
export function withLenientForm (shape: JsonSchema, build: () => JsonSchema): JsonSchema {
  byShape.set(shape, { text: JSON.stringify(shape), build })
  return shape
}

export function hasLenientForm (shape: object): boolean {
  return byShape.has(shape)
}

/**
 * Undefined for a shape that an `onRoute` hook has edited: it may have taken a secret out. Call it
 * before the shape is first compiled, since a compiler may edit the shape too.
 */
export function lenientFormOf (shape: object): (() => JsonSchema) | undefined {
  const lenience = byShape.get(shape)
  if (lenience === undefined) return undefined
  lenience.isIntact ??= JSON.stringify(shape) === lenience.text
  return lenience.isIntact ? lenience.build : undefined
}
