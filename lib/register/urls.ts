import type { RouteOptions } from 'fastify'
import { parsePrefix, toRouterUrl } from '../model/path.js'
import type { ServedRoute } from '../serve/served-route.js'

// Fastify fixes `request.routeOptions.url` before the `onRoute` hooks, and routes by the URL that
// they leave. So a route is declared under the URL that guards know it by, and moved afterwards.

/** Fastify gives the slash twin of a prefix the URL without the slash. */
function declaredUrlOf ({ path, form }: ServedRoute): string {
  return toRouterUrl(form === 'slash' ? path.slice(0, -1) : path)
}

/** The declared URL, without the scope's prefix. */
export function relativeUrlOf (route: ServedRoute): string {
  const prefix = toRouterUrl(parsePrefix('The scope', route.scope.prefix))
  return declaredUrlOf(route).slice(prefix.length)
}

/** Puts a route where it is served. An `onRoute` hook's change to its URL is kept. */
export function moveRoute (route: ServedRoute, options: RouteOptions): void {
  if (route.form === 'slash') options.url += '/'
}
