import type { FastifyRequest, preHandlerHookHandler } from 'fastify'

const kPending = Symbol('fastify-alias-router.afterValidation')

type Task = (request: FastifyRequest) => void
type WaitingRequest = FastifyRequest & { [kPending]?: Task[] }

/** Runs `task` after validation and before the app's own `preHandler` hooks, which a route hook would follow. */
export function afterValidation (request: WaitingRequest, task: Task): void {
  (request[kPending] ??= []).push(task)
}

/** The app-wide hook: one property read for a request that has nothing waiting. */
export const runAfterValidation: preHandlerHookHandler = (request: WaitingRequest, _reply, done) => {
  const tasks = request[kPending]
  if (tasks !== undefined) {
    request[kPending] = undefined
    for (const task of tasks) task(request)
  }
  done()
}
