import type { FastifyRequest, RouteHandlerMethod } from 'fastify'
import { FST_ALIAS_SEGMENT_NOT_HIDDEN } from '../errors.js'
import { cached } from '../model/values.js'
import { kSentUrl } from './versions/hidden-segment.js'

/**
 * A probe is a request from `checkGuards`. Under this key its raw request has a function, which is
 * told where the probe has ended. No client can set a symbol.
 */
export const kProbe = Symbol('fastify-alias-router.probe')

/** In place of the handler, or at an entry's own redirect. */
export type ProbeEnd = 'handler' | 'redirect'

/** Lets `checkGuards` tell an entry's redirect from a guard's, such as one to a login page. */
export function reportRedirect ({ raw }: FastifyRequest): void {
  (raw as { [kProbe]?: (end: ProbeEnd) => void })[kProbe]?.('redirect')
}

export function isProbe (request: FastifyRequest): boolean {
  return kProbe in request.raw
}

const wrapped = new WeakMap<RouteHandlerMethod, RouteHandlerMethod>()
const wrappedForHidden = new WeakMap<RouteHandlerMethod, RouteHandlerMethod>()

/**
 * Wraps every handler in advance, since `checkGuards` cannot add a hook to a ready app.
 * @param hidesSegment the wrapper then also refuses a request whose guards have seen the segment
 */
export function stoppingProbes (handler: RouteHandlerMethod, hidesSegment: boolean) {
  const cache = hidesSegment ? wrappedForHidden : wrapped
  return cached(cache, handler, () => wrap(handler, hidesSegment))
}

// Tracers show a handler's name, so the wrapper has the same. The name is written into generated
// source, since setting `name` afterwards makes each copy that Fastify binds 450 bytes larger.
function wrap (handler: RouteHandlerMethod, hidesSegment: boolean): RouteHandlerMethod {
  const name = JSON.stringify(String(handler.name))
  // eslint-disable-next-line no-new-func
  return new Function('handler', 'kProbe', 'kSentUrl', 'NotHidden', `return {
    ${name} (request, reply) {
      ${hidesSegment ? 'if (request.raw[kSentUrl] === undefined) throw new NotHidden()' : ''}
      const report = request.raw[kProbe]
      if (report === undefined) return handler.call(this, request, reply)
      report('handler')
      reply.code(204).send()
    }
  }[${name}]`)(handler, kProbe, kSentUrl, FST_ALIAS_SEGMENT_NOT_HIDDEN)
}
