import type { RouteHandlerMethod } from 'fastify'
import type { FastifyRequest } from 'fastify'
import { cached } from '../model/values.js'

/** Only `checkGuards` can put this on a request. It is told which route the request has reached. */
export const kProbe = Symbol('fastify-alias-router.probe')

type Probed = { [kProbe]?: (request: FastifyRequest) => void }

export function isProbe (request: FastifyRequest): boolean {
  return kProbe in request.raw
}

const stoppable = new WeakMap<RouteHandlerMethod, RouteHandlerMethod>()

/** An app that is ready takes no more hooks, so a probe has to be stopped here. */
export function stoppingProbes (handler: RouteHandlerMethod): RouteHandlerMethod {
  return cached(stoppable, handler, () => {
    const wrapper: RouteHandlerMethod = function (request, reply) {
      const report = (request.raw as Probed)[kProbe]
      if (report === undefined) return handler.call(this, request, reply)
      report(request)
      reply.code(204).send()
    }
    // Tracers and profilers show it.
    return Object.defineProperty(wrapper, 'name', { value: handler.name })
  })
}
