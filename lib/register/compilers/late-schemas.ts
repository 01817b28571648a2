import type { FastifyInstance } from 'fastify'
import { FST_ALIAS_INVALID_HISTORY } from '../../errors.js'
import { slotsOf } from '../../model/slots.js'
import { SchemaGraph } from '../../history/analysis/graph.js'
import { isHistoryInUse } from '../../history/annotations/marks.js'
import { unmarkStored } from '../../history/annotations/stored.js'
import { nameOf } from '../../plan/planned-route.js'
import type { ServedRoute } from '../../serve/served-route.js'

/**
 * A schema that was added after its route was planned has not been shaped, so its marks are still
 * there.
 */
export function assertNoLateHistory (routes: ServedRoute[]): void {
  if (!isHistoryInUse()) return
  const checked = new Set<unknown>()
  for (const route of routes) {
    if (checked.has(route.schema)) continue
    checked.add(route.schema)
    for (const { schema } of slotsOf(route.schema)) {
      const graph = new SchemaGraph(schema, (id) => route.scope.getSchema(id))
      if (graph.reachOf(schema).annotations.length === 0) continue
      throw new FST_ALIAS_INVALID_HISTORY(nameOf(route), 'a schema that it refers to',
        'has history, but was added after the route. Call addSchema first.')
    }
  }
}

/**
 * An app's own
 * @fastify/swagger lists the shared schemas as Fastify stores them, and OpenAPI 3.0 has no
 * `$comment`. The stored schemas are Fastify's copies, and every route has been planned by now.
 */
export function unmarkStoredSchemas (scopes: FastifyInstance[]): void {
  if (!isHistoryInUse()) return
  new Set(scopes.flatMap((scope) => Object.values(scope.getSchemas()))).forEach(unmarkStored)
}
