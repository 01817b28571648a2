import type { RouteOptions } from 'fastify'
import { toRouterUrl, toSwaggerUrl } from '../../model/path.js'
import { pathOfRouteUnder } from '../../plan/forms.js'
import { isGeneratedHead } from '../../plan/planned-route.js'
import type { ServedRoute } from '../../serve/served-route.js'
import { isPlainAsDeclared } from './as-declared.js'

/** The route's URL for swagger. An `onRoute` hook may have put something in front of it. */
export function swaggerUrlOf (route: ServedRoute, { url, method }: RouteOptions): string {
  // For a HEAD route, swagger keeps a copy of the options from before `moveRoute` changed the URL.
  const served = toRouterUrl(route.path)
  const known = method === 'HEAD' && !url.includes(served) ? route.declaredUrl : served
  return url.replace(known, () => documentedUrlOf(route))
}

// A plain Fastify route keeps `:id` where others get `{id}`, because the app's `transform` may
// match that route's URL as it was written.
export function documentedUrlOf ({ path, alias }: ServedRoute): string {
  return toSwaggerUrl(path, alias.declaration.plain !== undefined)
}

/** The URL under which the app's own document lists a route, or the route's `original`. */
export function urlInAppDocument (route: ServedRoute, options: RouteOptions): string {
  const { original, alias, path } = route
  if (alias.declaration.plain && (original || isPlainAsDeclared(route))) {
    return plainUrlOf(route, options)
  }
  const url = swaggerUrlOf(route, options)
  if (original === undefined) return url
  const declared = pathOfRouteUnder(route, route.declaredSegment)
  return url.replace(toSwaggerUrl(path, false), () => toSwaggerUrl(declared, false))
}

/** The URL that Fastify leaves in a plain route's options, where swagger reads it. */
function plainUrlOf (route: ServedRoute, { url, method }: RouteOptions): string {
  const { declaredUrl, form, hasSlashTwin } = route.original ?? route
  // Fastify adds a route's slash twin last, with the same options. A generated HEAD gets its own.
  const hasSlash = isGeneratedHead(route, method)
    ? route.form === 'slash'
    : hasSlashTwin || form === 'slash'
  return url.replace(toRouterUrl(route.path), () => declaredUrl + (hasSlash ? '/' : ''))
}
