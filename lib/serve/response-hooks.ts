import type { FastifyReply, FastifyRequest, onErrorHookHandler, onSendHookHandler } from 'fastify'
import { present } from '../model/values.js'

/** Adds headers to a response. It must be safe to repeat: several hooks may run it. */
export type ResponseEdit = (request: FastifyRequest, reply: FastifyReply) => void

interface ResponseHooks {
  onSend?: onSendHookHandler
  onError?: onErrorHookHandler
}

// The headers that an edit reads before it writes them. It replaces any other.
const READ_BY_EDITS = ['vary', 'link', 'location']

/** One edit that makes all of these, in order. Undefined if there is none. */
export function allOf (edits: (ResponseEdit | undefined)[]): ResponseEdit | undefined {
  const used = present(edits)
  if (used.length === 0) return undefined
  return used.reduce((first, second) => (request, reply) => {
    first(request, reply)
    second(request, reply)
  })
}

/**
 * The hooks that make an edit to every response of a route. `onSend` sees even a response that an
 * app-wide hook ended early. It is skipped only if an earlier `onSend` hook throws, which
 * `onError` covers.
 */
export function responseHooks (run: ResponseEdit | undefined): ResponseHooks {
  if (run === undefined) return {}

  return {
    onSend (request, reply, payload, done) {
      if (isUnreadResponse(payload)) return done(null, runOnResponse(run, request, reply, payload))
      run(request, reply)
      done()
    },
    onError (request, reply, _error, done) {
      run(request, reply)
      done()
    }
  }
}

/** Runs an edit from an `onSend` hook, and returns the payload to send. */
export function runBeforeSending (
  edit: ResponseEdit,
  request: FastifyRequest,
  reply: FastifyReply,
  payload: unknown
): unknown {
  if (isUnreadResponse(payload)) return runOnResponse(edit, request, reply, payload)
  edit(request, reply)
  return payload
}

/**
 * For a handler that returns a fetch `Response`. Fastify copies its headers over the reply's after
 * `onSend`, which would undo the edit. So a header that both have is changed in the `Response` too.
 */
function runOnResponse (
  edit: ResponseEdit,
  request: FastifyRequest,
  reply: FastifyReply,
  payload: Response
): Response {
  const headers = new Headers(payload.headers)
  // The edit has to start from what the client would get, and not from what was set earlier.
  for (const [name, value] of headers) {
    const replacesEarlier = reply.hasHeader(name) && name !== 'set-cookie'
    if (replacesEarlier || READ_BY_EDITS.includes(name)) reply.header(name, value)
  }
  const before = reply.getHeaders()
  edit(request, reply)
  const changed = [...headers.keys()].filter((name) => reply.getHeader(name) !== before[name])
  if (changed.length === 0) return payload

  for (const name of changed) headers.set(name, String(reply.getHeader(name)))
  const { body, status, statusText } = payload
  return new Response(body, { status, statusText, headers })
}

export function isUnreadResponse (payload: unknown): payload is Response {
  if (typeof payload !== 'object') return false
  const isResponse = Object.prototype.toString.call(payload) === '[object Response]'
  return isResponse && !(payload as Response).bodyUsed
}
