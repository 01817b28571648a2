import type { FastifyInstance } from 'fastify'
import { FST_ALIAS_INVALID_HISTORY } from '../../errors.js'
import { librarySchemasOf, slotsOf } from '../../model/slots.js'
import { isZod } from '../../model/zod.js'
import {
  hasAnnotations, hasLateHistory, isHistoryInUse, unmarkStored
} from '../../history/traces.js'
import { nameOf } from '../../plan/planned-route.js'
import type { ServedRoute } from '../../serve/served-route.js'

/**
 * Refuses history in a shared schema that was added after a route that refers to it. The planner
 * could not see that schema, so old clients would get its newest shape.
 */
export function assertNoLateHistory (routes: ServedRoute[]): void {
  const checked = new Set<unknown>()
  for (const route of routes) {
    if (checked.has(route.schema)) continue
    checked.add(route.schema)
    if (librarySchemasOf(route.schema).filter(isZod).some(hasLateHistory)) {
      throw new FST_ALIAS_INVALID_HISTORY(nameOf(route), 'a lazy Zod schema',
        'has history, but could not be read when the route was added. Define all of it first.')
    }
    for (const { schema } of isHistoryInUse() ? slotsOf(route.schema) : []) {
      if (!hasAnnotations(schema, (id) => route.scope.getSchema(id))) continue
      throw new FST_ALIAS_INVALID_HISTORY(nameOf(route), 'a schema that it refers to',
        'has history, but was added after the route. Call addSchema first.')
    }
  }
}

/**
 * Takes the marks off the shared schemas. An app's own swagger plugin lists those as Fastify stores
 * them, and OpenAPI 3.0 has no `$comment`. It is safe now: they are Fastify's copies of the user's
 * schemas, and every route has been planned.
 */
export function unmarkStoredSchemas (scopes: FastifyInstance[]): void {
  if (!isHistoryInUse()) return
  new Set(scopes.flatMap((scope) => Object.values(scope.getSchemas()))).forEach(unmarkStored)
}
