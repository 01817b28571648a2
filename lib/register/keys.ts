import type { ServedRoute } from '../serve/served-route.js'

/** The name of the router constraint that selects versions outside the path. */
export const VERSION_CONSTRAINT = 'aliasVersion'

/** Takes its place on routes with `pinned`, which the router must wait for. */
export const PINNED_CONSTRAINT = 'aliasPinnedVersion'

/** A value for either constraint that every version matches. */
export const ANY_VERSION = Symbol('fastify-alias-router.any-version')

/** On a route's options, which no `onRoute` hook can replace, and in its `config`. */
export const kRoute = Symbol('fastify-alias-router.route')

/** The route that these options or this `config` belong to, if it is one of ours. */
export function servedRouteOf (holder: object | undefined): ServedRoute | undefined {
  const marked = holder as { [kRoute]?: ServedRoute, config?: object } | undefined
  return marked?.[kRoute] ?? (marked?.config as typeof marked)?.[kRoute]
}
