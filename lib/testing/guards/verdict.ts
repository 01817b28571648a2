import type { FastifyRequest } from 'fastify'
import type { ProbeEnd } from '../../serve/probe.js'
import type { ServedRoute } from '../../serve/served-route.js'
import { hasSupplier } from '../../serve/supplied-values.js'

/** `turned away` is our own redirect or 410. `unknown` says nothing about the route's guards. */
export type Verdict = 'open' | 'refused' | 'turned away' | 'unknown'

/** What was seen of a probe on its way through the app. */
export interface Trace {
  /** Set if the router gave the probe to the route that it was meant for. */
  request?: FastifyRequest
  end?: ProbeEnd
  /** The first thing that was sent. For an error, that is before an error handler rewords it. */
  sent?: { payload: unknown }
}

interface Failure {
  code?: unknown
}

const RETIRED = /^FST_ALIAS_(GONE|BROWNOUT)$/
/** This plugin's errors, and those with which Fastify rejects a body. */
const NOT_FROM_A_HOOK = /^FST_(ALIAS_|ERR_CTP_|ERR_ROUTE_MISSING_CONTENT)/

export function verdictOf (route: ServedRoute, trace: Trace, statusCode: number): Verdict {
  const { request, end, sent } = trace
  if (request === undefined) return 'unknown'
  if (end !== undefined) return end === 'handler' ? 'open' : 'turned away'

  const failure = sent?.payload instanceof Error ? sent.payload as Failure : undefined
  const code = String(failure?.code)
  if (RETIRED.test(code)) return 'turned away'
  if (NOT_FROM_A_HOOK.test(code) || 'validationContext' in Object(sent?.payload)) return 'unknown'

  // An answer that a hook gives, from a cache for example, has let the request through as well.
  if (statusCode < 300) return failure === undefined ? 'open' : 'unknown'
  if (statusCode === 401 || statusCode === 403) return 'refused'
  if (statusCode === 429 || statusCode >= 500) return 'unknown'

  // With `attachValidation` a hook answers for failed validation. And an entry's function may throw
  // because it finds nothing for a made-up value. In both cases a real request would get further.
  const mayBeSupplier = failure !== undefined && hasSupplier(route.alias.entry)
  return request.validationError !== undefined || mayBeSupplier ? 'unknown' : 'refused'
}
