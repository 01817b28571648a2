import type { FastifyRequest } from 'fastify'
import type { AliasRouterOptions } from '../../../types/plugin.js'
import { toUrl } from '../../model/path.js'
import { isProbe } from '../probe.js'
import type { ServedRoute } from '../served-route.js'
import { versionReader } from '../versions/hooks.js'
import { noticeReader } from './notice.js'

/**
 * Returns a function that calls `onDeprecated` once for a request, however many hooks pass it that
 * request. Undefined if the route has nothing to report.
 */
export function usageReporter (
  route: ServedRoute,
  { onDeprecated }: AliasRouterOptions
): ((request: FastifyRequest) => void) | undefined {
  const noticeFor = onDeprecated && noticeReader(route)
  if (onDeprecated === undefined || noticeFor === undefined) return undefined
  const reported = new WeakSet<FastifyRequest>()
  const versionOf = versionReader(route)
  const canonical = toUrl(route.canonical)

  return async (request) => {
    const notice = noticeFor(request)
    if (notice === undefined || reported.has(request) || isProbe(request)) return
    reported.add(request)
    const { sunset } = notice.deprecation
    try {
      await onDeprecated(request, {
        method: request.method,
        url: route.url,
        canonical,
        version: versionOf(request)?.name,
        sunset: sunset === undefined ? undefined : new Date(sunset)
      })
    } catch (err) {
      request.log.error({ err }, 'onDeprecated failed')
    }
  }
}
