import type { FastifyRequest, RouteHandlerMethod } from 'fastify'
import { cached } from '../model/values.js'

/** Only `checkGuards` can put this on a request. It is told which route the request has reached. */
export const kProbe = Symbol('fastify-alias-router.probe')

export function isProbe (request: FastifyRequest): boolean {
  return kProbe in request.raw
}

const stoppable = new WeakMap<RouteHandlerMethod, RouteHandlerMethod>()

/** An app that is ready takes no more hooks, so a probe has to be stopped here. */
export function stoppingProbes (handler: RouteHandlerMethod): RouteHandlerMethod {
  return cached(stoppable, handler, () => wrap(handler))
}

// Tracers show the handler's name, so the wrapper has it too. It is written into the source: V8
// makes every bound copy of a function that was renamed about 450 bytes larger.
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
