import type { FastifyInstance, FastifyRequest } from 'fastify'
import { canonicalNamesOf, toRouterKey, WILDCARD } from '../../model/path.js'
import type { Hook } from '../../declare/options.js'
import { VERSION_SLOT } from '../../plan/versions/segment.js'
import type { ServedRoute } from '../../serve/served-route.js'

/**
 * The wildcard route of @fastify/static cuts `routeOptions.url` off the raw URL to find a file. So
 * while it does, the raw URL has no version segment either.
 */
export function plainHandlerOf ({ scope, alias, path, versions }: ServedRoute): Hook {
  const { handler } = alias.declaration
  const servesFiles = scope.hasPlugin('@fastify/static') &&
    canonicalNamesOf(path).includes(WILDCARD) && String(alias.methods) === 'HEAD,GET'
  if (!versions?.segment || !servesFiles) return handler

  const before = alias.prefix.slice(0, alias.prefix.indexOf(VERSION_SLOT))
  const depth = toRouterKey(before).split('/').length
  return function (this: FastifyInstance, request: FastifyRequest, ...rest: never[]) {
    const url = request.raw.url!
    request.raw.url = url.split('/').toSpliced(depth, 1).join('/')
    try {
      return handler.call(this, request as never, ...rest)
    } finally {
      request.raw.url = url
    }
  }
}
