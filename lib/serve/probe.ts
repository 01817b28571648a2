import type { FastifyRequest, RouteHandlerMethod } from 'fastify'
import { cached } from '../model/values.js'

/**
 * A probe is a request from `checkGuards`. Under this key its raw request has a function, which is
 * called in place of the handler. No client can set a symbol.
 */
export const kProbe = Symbol('fastify-alias-router.probe')

export function isProbe (request: FastifyRequest): boolean {
  return kProbe in request.raw
}

const stoppable = new WeakMap<RouteHandlerMethod, RouteHandlerMethod>()

/** Wraps every handler in advance, since `checkGuards` cannot add a hook to a ready app. */
export function stoppingProbes (handler: RouteHandlerMethod): RouteHandlerMethod {
  return cached(stoppable, handler, () => wrap(handler))
}

// Tracers show a handler's name, so the wrapper has the same. The name is written into generated
// source, since setting `name` afterwards makes each copy that Fastify binds 450 bytes larger.
function wrap (handler: RouteHandlerMethod): RouteHandlerMethod {
  const name = JSON.stringify(String(handler.name))
  // eslint-disable-next-line no-new-func
  return new Function('handler', 'kProbe', `return {
    ${name} (request, reply) {
      const report = request.raw[kProbe]
      if (report === undefined) return handler.call(this, request, reply)
      report(request)
      reply.code(204).send()
    }
  }[${name}]`)(handler, kProbe)
}
