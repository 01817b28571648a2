import { Readable } from 'node:stream'
import type { FastifyRequest } from 'fastify'
import type { Dictionary } from '../../model/values.js'
import type { Version } from '../../declare/versioning.js'
import { kProbe } from '../../serve/probe.js'
import type { ServedRoute } from '../../serve/served-route.js'
import { kSelections } from '../../serve/versions/selection.js'
import { servedRouteOf } from '../../register/keys.js'
import { defaultVersionOf } from '../contracts/contract.js'
import { requestFor } from './requests.js'

/** What became of one request. */
export type Outcome = { route: ServedRoute, version?: Version } & (
  | { verdict: 'refused', statusCode: number }
  /** `turned away` is a redirect or a 410, and `unknown` is anything else, such as a 400. */
  | { verdict: 'open' | 'turned away' | 'unknown' }
)

let sent = 0

/** Sends a request that stops just before the handler. */
export async function probe (
  route: ServedRoute,
  version: Version | undefined,
  headers: Dictionary<string>
): Promise<Outcome> {
  const request = requestFor(route, version, headers)
  if (request === undefined) return { route, version, verdict: 'unknown' }

  let isOpen = false
  // `inject` makes the raw request inherit from this class, which is how it gets our symbols.
  class Probe extends Readable {}
  Object.assign(Probe.prototype, {
    [kProbe]: ({ routeOptions }: FastifyRequest) => {
      const reached = servedRouteOf(routeOptions.config)
      isOpen = reached?.alias.declaration === route.alias.declaration
    },
    // No request can be made for `resolve` or `pinned`, so the version is set beforehand.
    [kSelections]: route.versions?.isNegotiated
      ? [{ versioning: route.versions.versioning, ...selectionOf(route, version) }]
      : undefined
  })

  const options = { ...request, remoteAddress: nextAddress(), Request: Probe }
  const { statusCode } = await route.scope.inject(options)
  return { route, version, statusCode, verdict: isOpen ? 'open' : verdictOf(statusCode) }
}

function selectionOf (route: ServedRoute, version: Version | undefined) {
  return { version: version ?? defaultVersionOf(route), isNamed: !!version, isDefault: !version }
}

function verdictOf (statusCode: number): Outcome['verdict'] {
  if (statusCode === 401 || statusCode === 403) return 'refused'
  // An answer that a hook gives, from a cache for example, has let the request through as well.
  if (statusCode < 300) return 'open'
  return statusCode < 400 || statusCode === 410 ? 'turned away' : 'unknown'
}

// Each request has an address of its own, so that no rate limit by address is spent. They are from
// 198.18.0.0/15, which is reserved for benchmarks and so is no real client's.
function nextAddress (): string {
  sent++
  return `198.${18 + (sent >> 16 & 1)}.${sent >> 8 & 255}.${sent & 255}`
}
