import { cached } from '../../model/values.js'
import { childrenOf, idOf, nodesOf, type ZodSchema } from '../../model/zod.js'
import { keyIn } from '../annotations/era.js'
import type { FieldsContext } from '../shape/fields.js'
import { zodKeysOf } from './keys.js'
import { annotationsIn } from './marks.js'

// Zod's registry is global, so these last as long as the process, and every app shares them.
const shapesBySchema = new WeakMap<ZodSchema, Map<string, ZodSchema>>()
const timesNamed = new Map<string, number>()

/**
 * An app's own swagger can refer to a recursive schema only by its id in Zod's registry. So the
 * shape of such a schema gets an id of its own there. Any other shape is written out in place.
 */
export function withRegisteredId (
  { era, direction, isQuery, isLenient }: FieldsContext & { isLenient?: boolean },
  schema: ZodSchema,
  makeShape: (id?: string) => ZodSchema
): ZodSchema {
  const id = idOf(schema)
  const isRecursive = () => childrenOf(schema).some((child) => nodesOf(child).includes(schema))
  if (id === undefined || !isRecursive()) return makeShape()

  const name = `${id}_${era.name}`.replace(/[^\w.-]+/g, '_')
  const history = annotationsIn(schema).map((one) => [era.indexOf(one), era.isUndone(one)])
  const keys = zodKeysOf(schema).map((key) => keyIn(era, key))
  const shapes = cached(shapesBySchema, schema, () => new Map())
  return cached(shapes, String([name, direction, isQuery, isLenient, history, keys]), () => {
    const count = (timesNamed.get(name) ?? 0) + 1
    timesNamed.set(name, count)
    return makeShape(count === 1 ? name : `${name}_${count}`)
  })
}
