import { Readable } from 'node:stream'
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify'
import type { CheckedApp } from '../../../types/testing.js'
import { FST_ALIAS_NOT_ATTACHED, type Where } from '../../errors.js'
import { fastifyOf, type FastifyCopy } from './fastify-copy.js'

// Only the router knows which route a request gets: a constraint, a regex or `rewriteUrl` can send
// it anywhere. Fastify has no hook between its router and a route's hooks, a ready app takes no new
// hook, and a permanent one would slow every request. But Fastify makes the reply at that point,
// and assigns `reply.request`. So while a check runs, the replies' prototype has a setter for it.

/** A raw request with a function under this key is told of its reply, before any hook runs. */
export const kOnRouted = Symbol('fastify-alias-router.on-routed')

export type OnRouted = (request: FastifyRequest, reply: FastifyReply) => void

const ACCESSOR: PropertyDescriptor = {
  configurable: true,
  set (this: FastifyReply, request: FastifyRequest) {
    const plain = { value: request, writable: true, enumerable: true, configurable: true }
    Object.defineProperty(this, 'request', plain)
    // A plugin may make a reply of its own, without a request.
    const raw = request?.raw as { [kOnRouted]?: OnRouted } | undefined
    raw?.[kOnRouted]?.(request, this)
  }
}

/** How many checks are running, by the prototype of their app's replies. */
const runningChecks = new WeakMap<object, number>()

/** Fastify runs no hook and no handler for a response that has ended. */
export function abandon (reply: FastifyReply): void {
  reply.raw.end()
}

/** Calls `run`, during which `kOnRouted` works in `app`. Throws where it would not. */
export async function watchingReplies<Result> (
  where: Where,
  app: CheckedApp,
  run: () => Promise<Result>
): Promise<Result> {
  const copy = fastifyOf(app)
  if (copy === undefined) throw unstoppable(where, app)
  const trial = await trialApp(copy)
  const { prototype } = trial
  runningChecks.set(prototype, (runningChecks.get(prototype) ?? 0) + 1)
  try {
    Object.defineProperty(prototype, 'request', ACCESSOR)
    if (await trial.canAbandon()) return await run()
    throw unstoppable(where, app)
  } finally {
    const others = runningChecks.get(prototype)! - 1
    runningChecks.set(prototype, others)
    if (others === 0) Reflect.deleteProperty(prototype, 'request')
    await trial.app.close()
  }
}

function unstoppable (where: Where, app: CheckedApp): Error {
  const { version } = app as FastifyInstance
  return new FST_ALIAS_NOT_ATTACHED(where,
    `it cannot keep handlers from running in this app, of Fastify ${version}.`,
    'Install one copy of Fastify for the app and the plugin, or update fastify-alias-router.')
}

/** An app of our own, which shows the prototype of all replies, and on which a failure is safe. */
async function trialApp (fastify: FastifyCopy) {
  const handled: FastifyReply[] = []
  // As in most apps, a decoration gives the replies a class of their own.
  const app = fastify().decorateReply('isTrial', true).get('/', (_request, reply) => {
    handled.push(reply)
    reply.send()
  })
  await app.inject('/')

  async function canAbandon (): Promise<boolean> {
    const onRouted: OnRouted = (_request, reply) => abandon(reply)
    await app.inject({ url: '/', Request: requestClassWith({ [kOnRouted]: onRouted }) } as object)
    return handled.length === 1
  }
  return { app, prototype: ownerOf('send', Object.getPrototypeOf(handled[0])), canAbandon }
}

function ownerOf (key: string, object: object): object {
  return Object.hasOwn(object, key) ? object : ownerOf(key, Object.getPrototypeOf(object))
}

/** `inject` makes the raw request inherit from its `Request` option, and so have these keys. */
export function requestClassWith (keys: object): typeof Readable {
  class Marked extends Readable {}
  Object.assign(Marked.prototype, keys)
  return Marked
}
