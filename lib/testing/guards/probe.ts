import type { FastifyReply } from 'fastify'
import { kProbe, type ProbeEnd } from '../../serve/probe.js'
import { kSelections } from '../../serve/versions/selection.js'
import { servedRouteOf } from '../../register/keys.js'
import { defaultVersionOf } from '../contracts/served.js'
import type { Door } from './door.js'
import { abandon, kOnRouted, requestClassWith, type OnRouted } from './replies.js'
import type { ProbeRequest } from './requests.js'
import { verdictOf, type Trace, type Verdict } from './verdict.js'

/** What became of one request. */
export interface Outcome extends Door {
  verdict: Verdict
  statusCode: number
}

let sent = 0

/** Sends a request that stops just before the handler. Call it inside `watchingReplies`. */
export async function probe (door: Door, request: ProbeRequest): Promise<Outcome> {
  const { route } = door
  const trace: Trace = {}

  const onRouted: OnRouted = (routed, reply) => {
    const reached = servedRouteOf(routed.routeOptions.config)
    const isMeant = reached === route || reached?.peers?.includes(route)
    trace.request = isMeant ? routed : undefined
    if (isMeant) traceAnswers(reply, trace)
    else abandon(reply)
  }
  const Request = requestClassWith({
    [kOnRouted]: onRouted,
    [kProbe]: (end: ProbeEnd) => { trace.end = end },
    [kSelections]: selectionsOf(door)
  })

  const options = { ...request, remoteAddress: nextAddress(), Request }
  try {
    const { statusCode } = await route.scope.inject(options)
    return { ...door, statusCode, verdict: verdictOf(route, trace, statusCode) }
  } catch {
    // A hook has dropped the connection, or `rewriteUrl` has thrown.
    return { ...door, statusCode: 0, verdict: 'unknown' }
  }
}

function traceAnswers (reply: FastifyReply, trace: Trace): void {
  const { send } = reply
  reply.send = (payload) => {
    trace.sent ??= { payload }
    return send.call(reply, payload)
  }
  // A guard may hide a route this way, which would run the app's not-found handler.
  reply.callNotFound = () => reply.code(404).send()
}

/** No request can be made for `resolve` or `pinned`, so the version is set beforehand. */
function selectionsOf ({ route, version }: Door) {
  if (!route.versions?.isNegotiated) return undefined
  return [{
    versioning: route.versions.versioning,
    version: version ?? defaultVersionOf(route),
    isNamed: version !== undefined,
    isDefault: version === undefined
  }]
}

// Each request has an address of its own, so that no rate limit by address is spent. They are from
// 198.18.0.0/15, which is reserved for benchmarks and so is no real client's.
function nextAddress (): string {
  sent++
  return `198.${18 + (sent >> 16 & 1)}.${sent >> 8 & 255}.${sent & 255}`
}
