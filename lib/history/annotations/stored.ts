import { cached, isDictionary } from '../../model/values.js'
import { markOf } from './marks.js'

// `unmarkStored` takes the marks off the schemas that `addSchema` has stored, for the sake of an
// app's own @fastify/swagger. Webhooks and `apiSerializer` need them later, and read these copies.
const copies = new WeakMap<object, unknown>()

/** A schema that Fastify has stored, with its marks even after `unmarkStored`. */
export function markedCopyOf (stored: unknown): unknown {
  if (typeof stored !== 'object' || stored === null) return stored
  return cached(copies, stored, () => JSON.parse(JSON.stringify(stored)))
}

/** Takes the marks off a schema that Fastify has stored, in place. */
export function unmarkStored (stored: unknown): void {
  if (!JSON.stringify(stored).includes('"$comment"')) return
  // Makes the copy while the marks are still there.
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
