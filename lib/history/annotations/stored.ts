import { cached, isDictionary } from '../../model/values.js'
import { markOf } from './marks.js'

const copies = new WeakMap<object, unknown>()

/** A shared schema with its marks, which the stored one loses when the app is ready. */
export function markedCopyOf (stored: unknown): unknown {
  if (typeof stored !== 'object' || stored === null) return stored
  return cached(copies, stored, () => JSON.parse(JSON.stringify(stored)))
}

/** Takes the marks off a schema that Fastify has stored, in place. */
export function unmarkStored (stored: unknown): void {
  if (!JSON.stringify(stored).includes('"$comment"')) return
  markedCopyOf(stored)
  unmark(stored)
}

function unmark (value: unknown): void {
  if (typeof value !== 'object' || value === null) return
  if (isDictionary(value) && typeof value.$comment === 'string') {
    const { comment } = markOf(value)
    if (comment === undefined) delete value.$comment
    else value.$comment = comment
  }
  Object.values(value).forEach(unmark)
}
