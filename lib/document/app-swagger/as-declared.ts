import type { FastifyInstance, RouteOptions } from 'fastify'
import { toRouterUrl } from '../../model/path.js'
import { cached } from '../../model/values.js'
import { OperationIds } from '../../plan/operation-ids.js'
import type { Alias } from '../../plan/planned-route.js'
import { declaredPathOf, withSegment } from '../../plan/versions/segment.js'
import type { ServedRoute } from '../../serve/served-route.js'
import { rootOf } from '../../register/environment.js'

// Clients are generated from the app's own document, so an existing route keeps its place there.

/** True for a plain Fastify route, at the URL that it would have without this plugin. */
export function isPlainAsDeclared ({ alias, versions, form, declaredSegment }: ServedRoute) {
  const segment = versions?.segment ?? ''
  return alias.declaration.plain !== undefined && form !== 'short' &&
    segment.toLowerCase() === declaredSegment.toLowerCase()
}

/** The URL that Fastify leaves in a plain route's options, where swagger reads it. */
export function plainUrlOf (route: ServedRoute, { url, method }: RouteOptions): string {
  const { declaredUrl, form, hasSlashTwin } = route.original ?? route
  // Fastify adds a route's slash twin last, with the same options. A generated HEAD gets its own.
  const isGeneratedHead = method === 'HEAD' && route.method !== 'HEAD'
  const hasSlash = isGeneratedHead ? route.form === 'slash' : hasSlashTwin || form === 'slash'
  return url.replace(toRouterUrl(route.path), () => declaredUrl + (hasSlash ? '/' : ''))
}

const idsByRoot = new WeakMap<FastifyInstance, OperationIds>()

/** The route of an `aliasRoute` in a whole app, as it would be without `versioning`. */
export function withoutVersions (route: ServedRoute): ServedRoute {
  const fixed = (alias: Alias) =>
    ({ ...alias, prefix: withSegment(alias.prefix, alias.declaredSegment ?? '') })
  const unversioned = {
    ...route,
    canonicalAlias: fixed(route.canonicalAlias),
    canonical: declaredPathOf(route.canonicalAlias),
    isCanonical: route.alias === route.canonicalAlias
  }
  const ids = cached(idsByRoot, rootOf(route.scope), () => new OperationIds())
  return { ...unversioned, operationId: ids.claim(unversioned) }
}
