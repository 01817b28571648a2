import type { FastifyRequest } from 'fastify'
import type { AliasRouterOptions } from '../../types/plugin.js'
import { toUrl } from '../plan/path.js'
import type { ServedRoute } from '../serve/registry.js'

/** Calls `onDeprecated` the first time that it is given a request. Undefined if there is nothing to report. */
export function usageReporter (route: ServedRoute, { onDeprecated }: AliasRouterOptions): ((request: FastifyRequest) => void) | undefined {
  if (onDeprecated === undefined || route.alias.settings.deprecation === undefined) return undefined
  const reported = new WeakSet<FastifyRequest>()
  const canonical = toUrl(route.canonical)

  return async (request) => {
    if (reported.has(request)) return
    reported.add(request)
    const { sunset } = route.notice!.deprecation
    try {
      await onDeprecated(request, {
        method: request.method,
        url: route.url,
        canonical,
        version: undefined,
        sunset: sunset === undefined ? undefined : new Date(sunset)
      })
    } catch (err) {
      request.log.error({ err }, 'onDeprecated failed')
    }
  }
}
