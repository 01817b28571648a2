import type { JsonSchema } from '../../model/json-schema.js'
import type { Dictionary } from '../../model/values.js'
import type { PlannedRoute } from '../../plan/planned-route.js'

const NO_CONTENT = { type: 'null' }

/** The status that a route's version sends for the handler's. */
export function sentStatusOf ({ adapter }: PlannedRoute, status: number): number {
  return adapter?.statuses.get(status) ?? status
}

/** A route's response schemas under the statuses that its version sends. */
export function withSentStatuses (route: PlannedRoute, response: Dictionary): Dictionary {
  if (!route.adapter?.statuses.size) return response
  const sent: Dictionary = {}
  for (const [written, body] of Object.entries(response)) {
    const status = sentStatusOf(route, Number(written)) || written
    // Fastify sends no body with a 204, whatever the handler's status has.
    const own = status === 204 && written !== '204' ? NO_CONTENT : body
    sent[status] = status in sent && own !== NO_CONTENT ? eitherOf(sent[status], own) : own
  }
  return sent
}

/** The schema of an old status that the newest version has split into two. */
function eitherOf (first: unknown, second: unknown): unknown {
  if (JSON.stringify(first) === JSON.stringify(second)) return first
  const [own, other] = [first, second].map((body) => (body as JsonSchema).content as Dictionary)
  if (own === undefined && other === undefined) return { anyOf: [first, second] }

  const content = { ...own ?? { 'application/json': { schema: first } } } as Dictionary<Dictionary>
  for (const [type, media] of Object.entries(other ?? { 'application/json': { schema: second } })) {
    const { schema } = media as Dictionary
    const earlier = content[type]
    content[type] = { schema: earlier === undefined ? schema : eitherOf(earlier.schema, schema) }
  }
  return { content }
}
