import { cached } from '../../model/values.js'
import {
  childOf, childrenOf, innerOf, nodesOf, twinOf, typeOf, type ZodSchema
} from '../../model/zod.js'
import { isValueChange, type Annotation, type ValueChange } from '../annotations/kinds.js'

/** What a helper records on a Zod schema. Its `from`, if it has one, is a Zod schema too. */
export type ZodAnnotation<Kind = Annotation> = Kind & {
  /** The schema that the helper was given. It may not be readable yet, if it is recursive. */
  given: ZodSchema
}

// A key of the `def`, which Zod copies whenever a method makes a new schema of the same type.
// Metadata would not do: it ends up in the app's own documents.
const kAnnotations = Symbol.for('fastify-alias-router.zod-annotations')

export function withZodMark (given: ZodSchema, annotation: Annotation): ZodSchema {
  const annotations = [...ownAnnotationsOf(given), { ...annotation, given }]
  return twinOf(given, { [kAnnotations]: annotations })
}

export function ownAnnotationsOf ({ _zod: { def } }: ZodSchema): ZodAnnotation[] {
  return (def as { [kAnnotations]?: ZodAnnotation[] })[kAnnotations] ?? []
}

export function ownValueChangesOf (schema: ZodSchema): ZodAnnotation<ValueChange>[] {
  return ownAnnotationsOf(schema).filter(isValueChange) as ZodAnnotation<ValueChange>[]
}

export const olderSchemaOf = ({ from }: ValueChange) => from as unknown as ZodSchema

/**
 * A field's schema, and each that it was made from by a method such as `optional`, `transform` or
 * `array`, outermost first.
 */
export function layersOf (field: ZodSchema): ZodSchema[] {
  return nodesOf(field, (layer) => {
    if (typeOf(layer) === 'pipe') return childrenOf(layer)
    const inner = typeOf(layer) === 'array' ? childOf(layer, 'element') : innerOf(layer)
    return inner === undefined ? [] : [inner]
  })
}

const annotationsByRoot = new WeakMap<ZodSchema, ZodAnnotation[]>()

/** All annotations at any depth, with those in each `from`. */
export function annotationsIn (root: ZodSchema): ZodAnnotation[] {
  const next = (node: ZodSchema) =>
    [...childrenOf(node), ...ownValueChangesOf(node).map(olderSchemaOf)]
  return cached(annotationsByRoot, root, () => nodesOf(root, next).flatMap(ownAnnotationsOf))
}

const onValueBySchema = new WeakMap<ZodSchema, ZodAnnotation[]>()

/** The annotations that bear on a value: all of `annotationsIn`, but for those of its own field. */
export function annotationsOnValueOf (schema: ZodSchema): ZodAnnotation[] {
  return cached(onValueBySchema, schema, () => layersOf(schema).flatMap((layer) => {
    const changes = ownValueChangesOf(layer)
    const isLast = layersOf(layer).length === 1
    const inner = [...isLast ? childrenOf(layer) : [], ...changes.map(olderSchemaOf)]
    return [...changes, ...inner.flatMap(annotationsIn)]
  }))
}
