import { isJsonSchema } from '../../model/json-schema.js'

// `changed` passes a value on as it is, so a response may hold one that only another version's
// rules allow. A serializer ignores most rules, but it validates a value to choose the branch of a
// union, and throws if none fits. A shape's lenient form takes the rules of any version.

interface Lenience {
  /** The shape as it was made. */
  text: string
  build: () => object
  isIntact?: boolean
}

const byShape = new WeakMap<object, Lenience>()

/** A Zod schema cannot be edited in place. */
const textOf = (shape: object) => isJsonSchema(shape) ? JSON.stringify(shape) : ''

/** @param build gives a schema that holds all that it refers to */
export function withLenientForm<Shape extends object> (shape: Shape, build: () => Shape): Shape {
  byShape.set(shape, { text: textOf(shape), build })
  return shape
}

export function hasLenientForm (shape: unknown): boolean {
  return byShape.has(shape as object)
}

/**
 * Undefined for a shape that an `onRoute` hook has edited: it may have taken a secret out. Call it
 * before the shape is first compiled, since a compiler may edit the shape too.
 */
export function lenientFormOf (shape: object): (() => object) | undefined {
  const lenience = byShape.get(shape)
  if (lenience === undefined) return undefined
  lenience.isIntact ??= textOf(shape) === lenience.text
  return lenience.isIntact ? lenience.build : undefined
}
