import type { JsonSchema } from '../../model/json-schema.js'
import { describeLibrarySchema } from '../../model/library-schema.js'
import { idOf as zodIdOf, originalOf, type ZodSchema } from '../../model/zod.js'
import { mapSubschemas } from '../analysis/subschemas.js'
import type { Era } from '../annotations/era.js'
import { idOf } from '../annotations/marks.js'
import { withoutShapeSuffix } from '../shape/ids.js'
import type { Skeleton } from '../zod/skeleton.js'
import type { Describer } from './changes.js'

/** @param shapeOf gives a node's shape in an era */
export function jsonDescriber (shapeOf: (node: JsonSchema, era: Era) => JsonSchema): Describer {
  // A shared schema is only named. It has changes of its own.
  const withTitles = ({ $ref, ...schema }: JsonSchema): JsonSchema => $ref === undefined
    ? mapSubschemas(schema, withTitles)
    : { title: withoutShapeSuffix($ref.replace(/#$/, '')) }
  return {
    formOf: (node, era) => withTitles(shapeOf(node, era)),
    // TypeBox numbers a recursive schema that has no name.
    nameOf: (node) => /^(#|T\d+$)/.test(idOf(node) ?? '#') ? undefined : idOf(node)
  }
}

export function zodDescriber (
  skeleton: Skeleton,
  shapeOf: (schema: ZodSchema, era: Era) => ZodSchema
): Describer {
  const options = { place: 'text', target: 'draft-2020-12', usesIds: false } as const
  return {
    formOf (node, era) {
      try {
        return describeLibrarySchema(shapeOf(skeleton.schemasOf(node)[0]!, era), options)
      } catch {
        // The app's own `transform` may describe what Zod cannot.
        return {}
      }
    },
    nameOf: (node) => skeleton.schemasOf(node)
      .map((schema) => zodIdOf(originalOf(schema)))
      .find((id) => typeof id === 'string')
  }
}
