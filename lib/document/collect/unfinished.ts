import { isRequestPart, type RouteSchema } from '../../model/merge-schemas.js'
import { librarySchemasOf, slotsOf } from '../../model/slots.js'
import { filterValues } from '../../model/values.js'
import { isZod, typeOf } from '../../model/zod.js'

const DESCRIBING = ['type', 'properties', '$ref', 'anyOf', 'oneOf', 'allOf']
const STRUCTURED = ['object', 'array', 'union', 'intersection']

/**
 * A Zod provider's `transform` may leave part of its work to its `transformObject`: schemas that
 * are still empty, or references to components. Where that second step cannot follow, this puts
 * the Zod schemas back for us to translate. Otherwise a frozen contract would hold nothing.
 */
export function withUnfinishedUndone (
  given: RouteSchema,
  transformed: RouteSchema,
  hasTransformObject: boolean
): RouteSchema {
  const zods = librarySchemasOf(given).filter(isZod)
  const slots = slotsOf(transformed).map(({ schema }) => schema)
  const isDescribed = (schema: object) => DESCRIBING.some((keyword) => keyword in schema)
  // Empty ones are filled in by their path, which our documents give each version differently.
  const areEmpty = zods.some((zod) => STRUCTURED.includes(typeOf(zod))) && !slots.some(isDescribed)
  const refersToNothing = zods.length > 0 && !hasTransformObject &&
    JSON.stringify(slots).includes('"#/components/schemas/')
  if (!areEmpty && !refersToNothing) return transformed

  const parts = filterValues(given, (_, key) => isRequestPart(key) || key === 'response')
  return { ...transformed, ...parts }
}
