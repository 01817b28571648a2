import type { ServedRoute } from '../serve/served-route.js'

/** The name of the router constraint that selects versions outside the path. */
export const VERSION_CONSTRAINT = 'aliasVersion'

/** The same for routes with `pinned`. This constraint is asynchronous, and so a separate one. */
export const PINNED_CONSTRAINT = 'aliasPinnedVersion'

/** The constraint of the catch-all routes that see a request before it becomes a 404. */
export const MISS_CONSTRAINT = 'aliasNotFound'

/** A value for either version constraint that every version matches. */
export const ANY_VERSION = Symbol('fastify-alias-router.any-version')

/** Holds the `ServedRoute`: on a route's options for `onRoute`, and in `config` for requests. */
export const kRoute = Symbol('fastify-alias-router.route')

/** The route that these options or this `config` belong to, if it is one of ours. */
export function servedRouteOf (holder: object | undefined): ServedRoute | undefined {
  const marked = holder as { [kRoute]?: ServedRoute, config?: object } | undefined
  return marked?.[kRoute] ?? (marked?.config as typeof marked)?.[kRoute]
}

/** True for the options of a route that has `MISS_CONSTRAINT`. */
export function isMissRoute (options: unknown): boolean {
  return MISS_CONSTRAINT in { ...(options as { constraints?: object } | undefined)?.constraints }
}
