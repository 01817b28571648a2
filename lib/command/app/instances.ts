import { subscribe, unsubscribe } from 'node:diagnostics_channel'
import type { FastifyInstance } from 'fastify'
import { errorText } from '../output.js'

/** Fastify publishes each new app here. */
const CHANNEL = 'fastify.initialization'
const NO_ADDRESS = 'http://localhost:0'

/**
 * Keeps every app that is made from now on from listening, as a module may do that on import.
 * Returns a function that closes them all, even one whose factory has thrown halfway.
 */
export function holdApps (): () => Promise<string[]> {
  const apps: FastifyInstance[] = []
  const hold = (message: unknown) => {
    const { fastify } = message as { fastify: FastifyInstance }
    apps.push(fastify)
    Object.assign(fastify, { listen: (...given: unknown[]) => onlyReady(fastify, given.at(-1)) })
  }
  subscribe(CHANNEL, hold)

  return async function closeApps () {
    unsubscribe(CHANNEL, hold)
    const closed = await Promise.allSettled(apps.map((app) => app.close()))
    return closed.flatMap((result) => result.status === 'rejected' ? errorText(result.reason) : [])
  }
}

function onlyReady (app: FastifyInstance, callback: unknown): unknown {
  if (typeof callback !== 'function') return app.ready().then(() => NO_ADDRESS)
  return app.ready((error) => callback(error, NO_ADDRESS))
}
