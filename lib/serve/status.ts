import type { onErrorHookHandler, preHandlerHookHandler } from 'fastify'
import type { PlannedRoute } from '../plan/planned-route.js'

interface StatusHooks {
  preHandler?: preHandlerHookHandler
  onError?: onErrorHookHandler
}

/** Makes the route's `statusCode` the status of a success, and of nothing else. */
export function statusHooks ({ alias }: PlannedRoute): StatusHooks {
  const { statusCode = 200 } = alias.settings
  if (statusCode === 200) return {}

  return {
    preHandler (_request, reply, done) {
      // `reply.code()` would also become the status of a later `reply.redirect()`.
      if (reply.raw.statusCode === 200) reply.raw.statusCode = statusCode
      done()
    },
    onError (_request, reply, _error, done) {
      // An error handler would take any status but 200 for one that was chosen for the error.
      if (reply.raw.statusCode === statusCode) reply.raw.statusCode = 200
      done()
    }
  }
}
