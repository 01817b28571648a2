import type { FastifyError, FastifyInstance, RouteOptions } from 'fastify'
import { FST_ALIAS_ROUTE_REFUSED } from '../errors.js'
import { parsePrefix, toRouterUrl } from '../model/path.js'
import { toList } from '../model/values.js'
import type { Declaration } from '../declare/declaration.js'
import type { Group } from '../declare/group.js'
import type { Hooks } from '../declare/options.js'
import { nameOf } from '../plan/planned-route.js'
import { planRoutes } from '../plan/routes.js'
import { hooksOf, supplierHooksOf } from '../serve/hooks.js'
import type { ServedRoute } from '../serve/served-route.js'
import { clashError } from './claims.js'
import { Compilers } from './compilers.js'
import { varyOnFallThrough } from './constraint.js'
import { environmentOf } from './environment.js'
import type { Registry } from './registry.js'
import { toRouteOptions } from './route-options.js'

/** Plans a declaration or a group, and adds its routes to `scope`. */
export function serve (
  scope: FastifyInstance,
  registry: Registry,
  declared: Declaration | Group
): void {
  const planned = planRoutes(declared, environmentOf(scope))
  registry.claims.add(planned)

  const routes = planned.map((plan): ServedRoute => Object.assign(plan, { scope, operationId: '', routeOptions: [] }))

  for (const schemas of new Set(planned.map(({ conversions }) => conversions?.sharedSchemas))) {
    for (const [id, schema] of schemas ?? []) {
      if (scope.getSchema(id) === undefined) scope.addSchema(schema)
    }
  }

  const prefixLength = toRouterUrl(parsePrefix('The scope', scope.prefix)).length
  const compilers = new Compilers(scope)
  for (const route of compilers.prime(routes)) {
    addRoute(route, toRouteOptions(route, toRouterUrl(route.path).slice(prefixLength), hooksOf(route, registry.options)))
    appendSupplierHooks(route)
    compilers.attach(route)
    registry.budgets.share(route)
  }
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
    if (code !== 'FST_ERR_DUPLICATED_ROUTE') {
      throw new FST_ALIAS_ROUTE_REFUSED(nameOf(route), message, { cause })
    }

    const rival = route.method === 'HEAD' ? 'an earlier route, or the HEAD route that Fastify made for an earlier GET' : 'an earlier Fastify route'
    throw clashError(route, rival)
  }
}

/** They come even after the hooks that `onRoute` plugins appended. */
function appendSupplierHooks (route: ServedRoute): void {
  const last = supplierHooksOf(route)
  if (last.length === 0) return
  for (const options of route.routeOptions as Hooks[]) {
    options.preValidation = [...toList(options.preValidation), ...last]
  }
}
