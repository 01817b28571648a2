import type { FastifyError, FastifyInstance } from 'fastify'
import { FST_ALIAS_NOT_ATTACHED, FST_ALIAS_ROUTE_REFUSED } from '../errors.js'
import type { RouteSchema } from '../model/merge-schemas.js'
import { toRouterUrl } from '../model/path.js'
import { groupBy } from '../model/values.js'
import type { Declaration } from '../declare/declaration.js'
import type { Group, IncludedPlugin } from '../declare/group.js'
import { place, type Placement } from '../plan/placement.js'
import { nameOf, type PlannedRoute } from '../plan/planned-route.js'
import { planRoutes } from '../plan/routes.js'
import { withSegment } from '../plan/versions/segment.js'
import type { ServedRoute } from '../serve/served-route.js'
import { clashError } from './claims.js'
import { sharedCompilersOf } from './compilers/sharing.js'
import { environmentOf, takesBody, urlRulesOf } from './environment.js'
import { hideSegments } from './hidden/hide.js'
import { warnOfTwoSegments } from './include/pitfalls.js'
import { finishAfterOtherHooks } from './last-hook.js'
import { inheritedBy } from './mount.js'
import type { Registry } from './registry.js'
import { toRouteOptions } from './route-options.js'
import { addWithOneEdit } from './schema-edits.js'
import { assertFastifyBehaved } from './self-check.js'
import { declaredSegmentOf, declaredUrlOf } from './urls.js'
import { watchGaps } from './versions/gaps.js'
import { linkToOriginals } from './whole-app/originals.js'

const NO_NOTICES: ServedRoute['notices'] = new Map()

/**
 * Plans a declaration or a group, and adds its routes to `scope`. Returns the plugins that the
 * group includes, for the caller to register.
 */
export function addRoutes (
  scope: FastifyInstance,
  registry: Registry,
  declared: Declaration | Group
): Placement<IncludedPlugin>[] {
  const environment = environmentOf(scope)
  const inherited = inheritedBy(scope, 'plain' in declared)
  const { declarations, plugins } = place(declared, inherited, environment.getSchema)
  const planned = registry.claims.add(planRoutes(declarations, environment))

  const urlRules = urlRulesOf(scope)
  const routes = planned.map((plan): ServedRoute => Object.assign(plan, {
    scope,
    urlRules,
    basePath: registry.basePath,
    declaredUrl: declaredUrlOf(plan, environment),
    declaredSegment: declaredSegmentOf(plan, environment.mountLength !== undefined),
    operationId: '',
    notices: NO_NOTICES
  }))
  linkToOriginals(routes)
  warnOfTwoSegments(routes)
  hideSegments(routes)
  addSharedSchemas(scope, routes)

  const prefixLength = toRouterUrl(withSegment(inherited.prefix, '')).length
  const add = (route: ServedRoute) => {
    explainingFailure(route, () => {
      if (route === routes[0]) finishAfterOtherHooks(scope, registry)
      scope.route(toRouteOptions(route, prefixLength, registry.budgets))
      assertFastifyBehaved(route, registry)
    })
    registry.reportAdded()
  }
  for (const versions of byAliasAndMethod(withPeersJoined(routes))) addWithOneEdit(versions, add)
  for (const route of routes) {
    registry.allRoutes.push(route)
    if (route.versions !== undefined) registry.versionings.add(route.versions.versioning)
  }
  watchGaps(scope, routes)
  return plugins
}

/** Adds the shapes of shared schemas that the routes' own schemas refer to. */
function addSharedSchemas (scope: FastifyInstance, routes: PlannedRoute[]): void {
  for (const schemas of new Set(routes.map(({ adapter }) => adapter?.sharedSchemas))) {
    for (const [id, schema] of schemas ?? []) {
      try {
        if (scope.getSchema(id) === undefined) scope.addSchema(schema)
      } catch (error) {
        // `addSchema` also adds to every inner scope, and throws if one of those has the shape
        // already. By then `scope` itself has it, which is all that matters.
        /* c8 ignore next -- Fastify's own bucket throws nothing else for a schema with an id */
        if ((error as FastifyError).code !== 'FST_ERR_SCH_ALREADY_PRESENT') throw error
      }
    }
  }
}

/**
 * The planner makes a route for each method. A plain route with a list of methods has to stay one
 * route for Fastify, so the first of its methods stands for all, with the others as its `peers`.
 */
function withPeersJoined (routes: ServedRoute[]): ServedRoute[] {
  if (!routes[0]?.alias.declaration.plain?.hasMethodList) return routes
  const hasBody = ({ body }: RouteSchema) => body !== undefined
  const groups = groupBy(routes, ({ form, versions, schema, takesOver }) =>
    [form, versions?.segment, versions?.first, versions?.last, takesOver, hasBody(schema)].join())
  return [...groups.values()].map((peers) => Object.assign(peers[0], { peers }))
}

/** Cuts the list, in its order, into the routes that serve one alias with one method. */
function byAliasAndMethod (routes: ServedRoute[]): ServedRoute[][] {
  const starts = [...routes.keys()].filter((at) =>
    routes[at]?.alias !== routes[at - 1]?.alias || routes[at]?.method !== routes[at - 1]?.method)
  return starts.map((start, at) => routes.slice(start, starts[at + 1]))
}

/** Gives Fastify's refusal one of our codes. A plain route keeps Fastify's error. */
function explainingFailure (route: ServedRoute, add: () => void): void {
  try {
    add()
  } catch (cause) {
    sharedCompilersOf(route.scope).prepareAgain()
    const { code, message } = cause as FastifyError
    if (cause instanceof FST_ALIAS_NOT_ATTACHED || route.alias.declaration.plain) throw cause
    if (code !== 'FST_ERR_DUPLICATED_ROUTE') {
      throw new FST_ALIAS_ROUTE_REFUSED(nameOf(route), message, { cause })
    }
    throw clashError(route, route.method === 'HEAD'
      ? 'an earlier route, or the HEAD route that Fastify made for an earlier GET'
      : 'an earlier Fastify route')
  }
}

/**
 * The planner leaves the body schema off a method that takes no body. If `addHttpMethod` gives the
 * method a body afterwards, that body would reach the handler unvalidated.
 */
export function assertBodyIsValidated (route: ServedRoute): void {
  const lacksSchema = route.schema.body === undefined && route.alias.settings.schema.body
  if (!lacksSchema || !takesBody(route.scope, route.method)) return
  throw new FST_ALIAS_NOT_ATTACHED(nameOf(route),
    `${route.method} took no body when the route was added, so it has no body schema.`,
    'Call addHttpMethod before the routes.')
}
