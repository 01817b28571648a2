import type { FastifyInstance, RouteOptions } from 'fastify'
import type { RouteSchema } from '../../model/merge-schemas.js'
import { cached } from '../../model/values.js'
import { aliasIdOf, OperationIds } from '../../plan/operation-ids.js'
import { isGeneratedHead } from '../../plan/planned-route.js'
import { includesDefault } from '../../plan/versions/ranges.js'
import { declaredPathOf, isSameSegment, withSegment } from '../../plan/versions/segment.js'
import type { ServedRoute } from '../../serve/served-route.js'
import { rootOf } from '../../register/environment.js'

// Clients are generated from the app's own document, so an existing route keeps its place there.

/** True for a plain Fastify route, at the URL that it would have without this plugin. */
export function isPlainAsDeclared ({ alias, versions, form, declaredSegment }: ServedRoute) {
  return alias.declaration.plain !== undefined && form !== 'short' &&
    isSameSegment(declaredSegment, versions?.segment)
}

/** True if the app's document would list this route without `versioning`. */
export function isShownAs (original: ServedRoute, route: ServedRoute, { method }: RouteOptions) {
  if (route.versions?.first !== original.versions?.first) return false
  if (route.versions?.segment !== original.versions?.segment) return false
  if (route.alias.declaration.plain === undefined) return true
  // Fastify makes one route of a plain path's forms, but a HEAD route for each side of the slash.
  const hasTwoHeads = isGeneratedHead(route, method) && !route.scope.prefix.endsWith('/')
  return route.form === 'full' || (route.form === 'slash' && hasTwoHeads)
}

/** An included route keeps its own id at its old URL, so the first version cannot have that id. */
export function withPlainId (schema: RouteSchema, route: ServedRoute, options: RouteOptions) {
  const { alias, method, path, versions } = route
  const id = options.schema?.operationId
  const isCopy = schema.operationId !== route.operationId
  if (versions === undefined || isCopy) return schema
  if (isPlainAsDeclared(route)) return { ...schema, operationId: id }

  const { versioning } = versions
  const hasOldUrl = versioning.negotiates || includesDefault(alias.range, versioning)
  const isIdTaken = hasOldUrl && id !== undefined && id === schema.operationId
  return isIdTaken ? { ...schema, operationId: aliasIdOf(id, method, path) } : schema
}

const idsByRoot = new WeakMap<FastifyInstance, OperationIds>()

/** The route of an `aliasRoute` in a whole app, as it would be without `versioning`. */
export function withoutVersions (route: ServedRoute): ServedRoute {
  const { canonicalAlias } = route
  const { declaredSegment = '' } = canonicalAlias
  const prefix = withSegment(canonicalAlias.prefix, declaredSegment)
  const unversioned = {
    ...route,
    canonicalAlias: { ...canonicalAlias, prefix },
    canonical: declaredPathOf(canonicalAlias),
    isCanonical: route.alias === canonicalAlias
  }
  const ids = cached(idsByRoot, rootOf(route.scope), () => new OperationIds())
  return { ...unversioned, operationId: ids.claim(unversioned) }
}
