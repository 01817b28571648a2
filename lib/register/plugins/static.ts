import type { FastifyInstance, FastifyRequest } from 'fastify'
import { canonicalNamesOf, toRouterKey, WILDCARD } from '../../model/path.js'
import type { Hook } from '../../declare/options.js'
import { prefixBeforeVersion } from '../../plan/versions/segment.js'
import type { ServedRoute } from '../../serve/served-route.js'
import { segmentChanger } from '../../serve/versions/hidden-segment.js'

/**
 * The handler for a plain route: normally its own. But the wildcard route of @fastify/static finds
 * a file by cutting `routeOptions.url`, which has no version segment, off the raw URL. So that
 * handler is wrapped, and sees a raw URL without the segment too.
 */
export function plainHandlerOf (route: ServedRoute): Hook {
  const { scope, alias, path, versions } = route
  const { handler } = alias.declaration
  const servesFiles = scope.hasPlugin('@fastify/static') &&
    canonicalNamesOf(path).includes(WILDCARD) && String(alias.methods) === 'HEAD,GET'
  if (versions === undefined || versions.versioning.hideSegment || !servesFiles) return handler
  if (versions.segment === route.declaredSegment) return handler

  const head = toRouterKey(prefixBeforeVersion(alias.prefix))
  const toDeclared = segmentChanger(route.urlRules, head, versions.segment, route.declaredSegment)
  return function (this: FastifyInstance, request: FastifyRequest, ...rest: never[]) {
    const { url } = request
    request.raw.url = toDeclared(url)
    try {
      return handler.call(this, request as never, ...rest)
    } finally {
      request.raw.url = url
    }
  }
}
