import type { FastifyReply, FastifyRequest, onSendHookHandler } from 'fastify'
import { runBeforeSending } from '../response-hooks.js'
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
export const varyByVersion: onSendHookHandler = (request, reply, payload, done) => {
  if (selectionsOf(request.raw) === undefined) return done()
  done(null, runBeforeSending(varyBySelections, request, reply, payload))
}

function varyBySelections (request: FastifyRequest, reply: FastifyReply): void {
  for (const { versioning } of selectionsOf(request.raw)!) addVary(reply, versioning.vary)
}
