import type { FastifyReply, FastifyRequest, onErrorHookHandler, onSendHookHandler } from 'fastify'

/** Adds something to every response of a route. It may be called twice for one. */
export type ResponseStep = (request: FastifyRequest, reply: FastifyReply) => void

/**
 * `onSend` also sees a response that an app-wide hook ended early. `onError` covers the one case
 * that it misses: an earlier `onSend` hook that throws.
 */
export function responseHooks (
  steps: ResponseStep[]
): { onSend?: onSendHookHandler, onError?: onErrorHookHandler } {
  if (steps.length === 0) return {}
  const run = steps.reduce((first, second) => (request, reply) => {
    first(request, reply)
    second(request, reply)
  })
  const hook = (request: FastifyRequest, reply: FastifyReply, _: unknown, done: () => void) => {
    run(request, reply)
    done()
  }
  return { onSend: hook, onError: hook }
}
