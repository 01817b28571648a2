import type { FastifyError, FastifyInstance, RouteOptions } from 'fastify'
import { FST_ALIAS_NOT_ATTACHED, FST_ALIAS_ROUTE_REFUSED } from '../errors.js'
import type { Declaration } from '../declare/declaration.js'
import type { Group } from '../declare/group.js'
import { nameOf } from '../plan/planned-route.js'
import { planRoutes } from '../plan/routes.js'
import type { ServedRoute } from '../serve/served-route.js'
import { clashError } from './claims.js'
import { completeAfterOtherHooks } from './complete.js'
import { varyOnFallThrough } from './constraint.js'
import { environmentOf, takesBody, urlRulesOf } from './environment.js'
import type { Registry } from './registry.js'
import { toRouteOptions } from './route-options.js'

/** Plans a declaration or a group, and adds its routes to `scope`. */
export function serve (
  scope: FastifyInstance,
  registry: Registry,
  declared: Declaration | Group
): void {
  const planned = registry.claims.add(planRoutes(declared, environmentOf(scope)))
  const urlRules = urlRulesOf(scope)
  const routes = planned.map((plan): ServedRoute =>
    Object.assign(plan, { scope, urlRules, operationId: '', routeOptions: [] }))

  for (const schemas of new Set(planned.map(({ conversions }) => conversions?.sharedSchemas))) {
    for (const [id, schema] of schemas ?? []) {
      if (scope.getSchema(id) === undefined) scope.addSchema(schema)
    }
  }

  completeAfterOtherHooks(scope, registry)
  for (const route of routes) addRoute(route, toRouteOptions(route, registry.budgets))
  for (const route of routes) registry.routes.push(route)

  for (const versioning of new Set(planned.flatMap(({ versions }) => versions?.versioning ?? []))) {
    registry.versionings.add(versioning)
    if (versioning.vary.length > 0) varyOnFallThrough(scope)
  }
}

function addRoute (route: ServedRoute, options: RouteOptions): void {
  try {
    route.scope.route(options)
  } catch (cause) {
    const { code, message } = cause as FastifyError
    if (cause instanceof FST_ALIAS_NOT_ATTACHED) throw cause
    if (code !== 'FST_ERR_DUPLICATED_ROUTE') {
      throw new FST_ALIAS_ROUTE_REFUSED(nameOf(route), message, { cause })
    }
    throw clashError(route, route.method === 'HEAD'
      ? 'an earlier route, or the HEAD route that Fastify made for an earlier GET'
      : 'an earlier Fastify route')
  }
}

/** `addHttpMethod` can give a method a body after a route has gone without its body schema. */
export function assertBodyIsValidated (route: ServedRoute): void {
  const lacksSchema = route.schema.body === undefined && route.alias.settings.schema.body
  if (!lacksSchema || !takesBody(route.scope, route.method)) return
  throw new FST_ALIAS_NOT_ATTACHED(nameOf(route),
    `${route.method} took no body when the route was added, so it has no body schema.`,
    'Call addHttpMethod before the routes.')
}
