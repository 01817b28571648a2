import { prepareNotices } from './serve/deprecation/notice.js'
import { assertConversionsCompiled } from './register/compilers/intercept.js'
import { assertNoLateHistory, unmarkStoredSchemas } from './register/compilers/late-schemas.js'
import { sharedCompilersOf } from './register/compilers/sharing.js'
import { assertBodyIsValidated } from './register/register.js'
import type { Registry } from './register/registry.js'
import { warnOfUnrenamedResponses } from './register/unrenamed.js'
import { assertVersionIsReachable } from './register/versions/constraint.js'
import { warnOfShadows } from './register/whole-app/shadows.js'

/**
 * Returns a function that does the work which has to wait until the app has all its routes and
 * schemas. Whoever needs the result first calls it, and later calls do nothing.
 */
export function onceAppIsComplete (registry: Registry): () => void {
  let isComplete = false
  return () => {
    if (isComplete) return
    completeRoutes(registry)
    isComplete = true
  }
}

function completeRoutes (registry: Registry): void {
  const { allRoutes: routes, claims } = registry
  assertNoLateHistory(routes)
  registry.reportAdded()

  const scopes = [...new Set(routes.map(({ scope }) => scope))]
  const documented = scopes.filter((scope) => scope.hasPlugin('@fastify/swagger'))
  if (documented.length > 0) registry.nameRoutes()
  unmarkStoredSchemas(documented)
  for (const scope of scopes) sharedCompilersOf(scope).assertHeadersStayedLowerCase()

  for (const route of routes) {
    assertConversionsCompiled(route)
    assertBodyIsValidated(route)
    assertVersionIsReachable(route)
    prepareNotices(route, (path, method = route.method) =>
      registry.serves(route.scope, method, path))
    if (claims.isSuperseded(route)) route.isSuperseded = true
  }
  warnOfShadows(registry.routes)
  warnOfUnrenamedResponses(registry.routes)
  claims.clear()
}
