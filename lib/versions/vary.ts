import type { FastifyInstance, FastifyReply } from 'fastify'
import { rootOf } from '../serve/environment.js'
import { selectionsOf } from './selector.js'

const watched = new WeakSet<FastifyInstance>()

/** Adds header names to `Vary`, beside those that are there. */
export function addVary (reply: FastifyReply, names: string[]): void {
  for (const name of names) {
    const existing = reply.getHeader('vary')
    if (existing === undefined) {
      reply.header('vary', name)
    } else if (existing !== name) {
      const listed = String(existing).toLowerCase().split(',').map((other) => other.trim())
      if (!listed.includes('*') && !listed.includes(name.toLowerCase())) reply.header('vary', `${existing}, ${name}`)
    }
  }
}

/**
 * A version that lacks a route gets a 404 or some other route, and that answer depends on the header
 * too. It can come from any scope, so the hook goes on the root: once, and only in an app that needs it.
 */
export function varyOnFallThrough (scope: FastifyInstance): void {
  const root = rootOf(scope)
  if (watched.has(root)) return
  watched.add(root)

  root.addHook('onSend', function varyByVersion (request, reply, _payload, done) {
    const selections = selectionsOf(request.raw)
    if (selections !== undefined) {
      for (const { versioning } of selections) addVary(reply, versioning.vary)
    }
    done()
  })
}
