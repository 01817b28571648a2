import type { FastifyReply, onSendHookHandler } from 'fastify'
import { selectionsOf } from './selector.js'

/** Adds header names to `Vary`, beside those that are there. */
export function addVary (reply: FastifyReply, names: string[]): void {
  for (const name of names) {
    const existing = reply.getHeader('vary')
    if (existing === undefined) {
      reply.header('vary', name)
    } else if (existing !== name) {
      const listed = String(existing).toLowerCase().split(',').map((other) => other.trim())
      if (!listed.includes('*') && !listed.includes(name.toLowerCase())) {
        reply.header('vary', `${existing}, ${name}`)
      }
    }
  }
}

/** A 404 or another route answers where a version lacks one, and that depends on the header too. */
export const varyByVersion: onSendHookHandler = (request, reply, _payload, done) => {
  const selections = selectionsOf(request.raw)
  if (selections !== undefined) {
    for (const { versioning } of selections) addVary(reply, versioning.vary)
  }
  done()
}
