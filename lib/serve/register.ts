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

/** Plans a declaration or a group, and adds its routes to `scope`. */
export function serve (scope: FastifyInstance, registry: Registry, declared: Declaration | Group): void {
  const planned = planRoutes(declared, environmentOf(scope))
  registry.claims.add(planned)

  const prefixLength = toRouterUrl(parsePrefix('The scope', scope.prefix)).length
  for (const plan of planned) {
    const operationId = plan.form === 'slash' ? '' : registry.operationIds.claim(plan)
    const route: ServedRoute = { ...plan, scope, operationId, announced: [] }
    addRoute(route, toRouteOptions(route, toRouterUrl(route.path).slice(prefixLength), hooksOf(route, registry.options)))
    appendLastHooks(route)
    registry.budgets.share(route)
    registry.routes.push(route)
  }

  for (const versioning of new Set(planned.flatMap(({ versions }) => versions?.versioning ?? []))) {
    registry.versionings.add(versioning)
    if (versioning.vary.length > 0) varyOnFallThrough(scope)
  }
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
