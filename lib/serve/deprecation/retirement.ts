import type { onRequestHookHandler } from 'fastify'
import { FST_ALIAS_BROWNOUT, FST_ALIAS_GONE } from '../../errors.js'
import type { Brownout, Deprecation } from '../../declare/deprecation.js'
import { withMethod } from '../../plan/planned-route.js'
import type { ServedRoute } from '../served-route.js'
import { versionReader } from '../versions/hooks.js'
import { deprecationsOf, noticeReader } from './notice.js'

export function canRefuse ({ goneAt, brownouts }: Deprecation): boolean {
  return goneAt !== undefined || brownouts.length > 0
}

/**
 * Answers 410 after an enforced sunset and during a brownout. It goes by the clock alone, so that
 * every replica agrees. Undefined for a route that has neither.
 */
export function retirementHook (
  route: ServedRoute,
  clock: () => number
): onRequestHookHandler | undefined {
  const noticeFor = deprecationsOf(route).some(canRefuse) ? noticeReader(route) : undefined
  if (noticeFor === undefined) return undefined
  const versionOf = versionReader(route)

  return function refuseIfRetired (request, reply, done) {
    const notice = noticeFor(request)
    if (notice === undefined) return done()
    const { deprecation: { goneAt = Infinity, brownouts }, successorLink } = notice
    const now = clock()
    const resumesAt = endOfBrownouts(brownouts, now)
    if (now < goneAt && resumesAt === now) return done()

    const successor = successorLink?.(request)
    const advice = successor === undefined
      ? ''
      : ` Use ${withMethod(notice.successorMethod, successor)} instead.`
    const version = route.versions?.isNegotiated ? versionOf(request) : undefined
    const inVersion = version === undefined ? '' : ` in version ${version.name}`
    const name = `${request.method} ${route.basePath?.(request) ?? ''}${route.url}${inVersion}`
    if (now >= goneAt) return done(new FST_ALIAS_GONE(name, new Date(goneAt).toISOString(), advice))

    reply.header('retry-after', Math.ceil((resumesAt - now) / 1000))
    reply.header('cache-control', 'no-store')
    done(new FST_ALIAS_BROWNOUT(name, new Date(resumesAt).toISOString(), advice))
  }
}

/** The first time from `time` on that lies in no brownout. */
function endOfBrownouts (brownouts: Brownout[], time: number): number {
  const current = brownouts.find(({ from, to }) => from <= time && time < to)
  return current === undefined ? time : endOfBrownouts(brownouts, current.to)
}
