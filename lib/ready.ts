import { prepareNotices } from './serve/deprecation/notice.js'
import { assertConversionsCompiled } from './register/compilers.js'
import { assertVersionIsReachable } from './register/constraint.js'
import { assertNoLateHistory, unmarkStoredSchemas } from './register/late-schemas.js'
import { assertBodyIsValidated } from './register/register.js'
import type { Registry } from './register/registry.js'
import { showToSwagger, type Interceptor } from './document/swagger-view.js'

/** The work that has to wait until the app has all its routes and schemas. */
export function completeRoutes (registry: Registry, intercept?: Interceptor): void {
  const { routes, claims } = registry
  assertNoLateHistory(routes)
  for (const route of routes) {
    assertConversionsCompiled(route)
    assertBodyIsValidated(route)
    assertVersionIsReachable(route)
  }

  const scopes = [...new Set(routes.map(({ scope }) => scope))]
  const documented = new Set(scopes.filter((scope) => scope.hasPlugin('@fastify/swagger')))
  if (documented.size > 0) registry.nameRoutes()
  for (const scope of documented) unmarkStoredSchemas(scope.getSchemas())

  for (const route of routes) {
    prepareNotices(route, (path) => registry.serves(route, path))
    if (documented.has(route.scope)) showToSwagger(route, claims.isSuperseded(route), intercept)
    route.routeOptions.length = 0
  }
  claims.clear()
}
