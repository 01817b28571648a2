import type { FastifyError, FastifyInstance, RouteOptions } from 'fastify'
import { errorCodes } from '../errors.js'
import type { Declaration } from '../declare/declaration.js'
import type { Group } from '../declare/group.js'
import type { Hooks } from '../declare/options.js'
import type { Dictionary } from '../declare/values.js'
import { parsePrefix, toRouterUrl } from '../plan/path.js'
import { planRoutes } from '../plan/routes.js'
import { versionConstraint } from '../versions/constraint.js'
import { varyOnFallThrough } from '../versions/vary.js'
import { clashError, nameOf } from './claims.js'
import { environmentOf } from './environment.js'
import { appendLastHooks, hooksOf } from './hooks.js'
import { kRoute, type Registry, type ServedRoute } from './registry.js'
import { primerAmong, serializerCompilerFor } from './serializers.js'

/** Plans a declaration or a group, and adds its routes to `scope`. */
export function serve (scope: FastifyInstance, registry: Registry, declared: Declaration | Group): void {
  const planned = planRoutes(declared, environmentOf(scope))
  registry.claims.add(planned)

  const routes = planned.map((plan): ServedRoute =>
    ({ ...plan, scope, operationId: plan.form === 'slash' ? '' : registry.operationIds.claim(plan), announced: [] }))

  for (const schemas of new Set(planned.map(({ conversions }) => conversions?.sharedSchemas))) {
    for (const [id, schema] of schemas ?? []) {
      if (scope.getSchema(id) === undefined) scope.addSchema(schema)
    }
  }

  const prefixLength = toRouterUrl(parsePrefix('The scope', scope.prefix)).length
  const primer = primerAmong(scope, routes)
  for (const route of inRegistrationOrder(routes, primer)) {
    const options = toRouteOptions(route, toRouterUrl(route.path).slice(prefixLength), hooksOf(route, registry.options))
    const serializerCompiler = route === primer ? undefined : serializerCompilerFor(scope, route)
    addRoute(route, serializerCompiler === undefined ? options : Object.assign(options, { serializerCompiler }))
    appendLastHooks(route)
    registry.budgets.share(route)
  }
  for (const route of routes) registry.routes.push(route)

  for (const versioning of new Set(planned.flatMap(({ versions }) => versions?.versioning ?? []))) {
    registry.versionings.add(versioning)
    if (versioning.vary.length > 0) varyOnFallThrough(scope)
  }
}

// The primer moves up only if a route that builds on it would come first.
function inRegistrationOrder (routes: ServedRoute[], primer: ServedRoute | undefined): ServedRoute[] {
  const isInPlace = primer === undefined || primer === routes.find(({ schema }) => schema.response !== undefined)
  return isInPlace ? routes : [primer, ...routes.filter((route) => route !== primer)]
}

function toRouteOptions (route: ServedRoute, url: string, hooks: Hooks): RouteOptions {
  const { method, schema, versions, alias: { declaration, settings } } = route
  const options: Dictionary = { ...settings.passThrough, method, url, handler: declaration.handler }

  // The planner has already chosen the URLs of a prefix's root.
  if (url === '/') Object.assign(options, route.scope.prefix.endsWith('/') ? { url: '' } : { prefixTrailingSlash: 'slash' })
  if (route.hasOwnHead) options.exposeHeadRoute = false
  const constraints = { ...settings.constraints, ...versions?.isNegotiated && versionConstraint(route.scope, versions) }
  if (Object.keys(constraints).length > 0) options.constraints = constraints

  // Fastify and plugins write to these. A getter gives the generated HEAD route a copy of its own too.
  const copyOnRead = (key: string, get: () => unknown) => Object.defineProperty(options, key, { enumerable: true, get })
  copyOnRead('config', () => ({ ...settings.config, alias: { canonical: route.canonicalUrl, url: route.url }, [kRoute]: route }))
  if (Object.keys(schema).length > 0) {
    copyOnRead('schema', () => ({ ...schema, ...schema.response && { response: { ...schema.response } } }))
  }
  for (const [name, list] of Object.entries(hooks)) copyOnRead(name, () => [...list])

  return options as unknown as RouteOptions
}

function addRoute (route: ServedRoute, options: RouteOptions): void {
  try {
    route.scope.route(options)
  } catch (cause) {
    const { code, message } = cause as FastifyError
    if (code !== 'FST_ERR_DUPLICATED_ROUTE') throw new errorCodes.FST_ALIAS_ROUTE_REFUSED(nameOf(route), message, { cause })

    const rival = route.method === 'HEAD' ? 'an earlier route, or the HEAD route that Fastify made for an earlier GET' : 'an earlier Fastify route'
    throw clashError(route, rival)
  }
}
