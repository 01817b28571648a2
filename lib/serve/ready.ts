import { prepareNotices } from '../deprecation/notice.js'
import { showToSwagger, type Interceptor } from '../document/swagger-view.js'
import { assertNoLateHistory, unmarkStoredSchemas } from '../history/late-schemas.js'
import type { Registry } from './registry.js'

/** The work that has to wait until the app has all its routes and schemas. */
export function completeRoutes (registry: Registry, intercept?: Interceptor): void {
  const { routes, claims } = registry
  assertNoLateHistory(routes)

  const documented = new Set([...new Set(routes.map(({ scope }) => scope))].filter((scope) => scope.hasPlugin('@fastify/swagger')))
  if (documented.size > 0) registry.nameRoutes()
  for (const scope of documented) unmarkStoredSchemas(scope.getSchemas())

  for (const route of routes) {
    prepareNotices(route, registry)
    if (documented.has(route.scope)) showToSwagger(route, claims.isSuperseded(route), intercept)
    route.announced.length = 0
  }
  claims.clear()
}
