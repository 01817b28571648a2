import { connect } from 'node:net'
import { text } from 'node:stream/consumers'
import Fastify from 'fastify'
import aliasRouter from 'fastify-alias-router'

export const VERSIONING = { prefix: '/api', versions: ['v1', 'v2', 'v3'], default: 'v1' }

/** An app with the plugin's `versioning`. `before` sets up what precedes the plugin. */
export async function wholeApp (t, { versioning, server, before, ...options } = {}) {
  const app = Fastify(server)
  t.teardown(() => app.close())
  await before?.(app)
  await app.register(aliasRouter, { ...options, versioning: { ...VERSIONING, ...versioning } })
  return app
}

/** A handler that answers with its own name, the version, and the URL that it sees. */
export const says = (name) => async (request, reply) => {
  reply.header('x-handler', name)
  return `${name} ${request.apiVersion} ${request.url}`
}

/** By URL: the body of a 200, or else the status. */
async function answersTo (app, urls, request) {
  const answers = {}
  for (const url of urls) {
    const { statusCode, body } = await app.inject({ ...request, url })
    answers[url] = statusCode === 200 ? body : statusCode
  }
  return answers
}

/** Asserts what each URL answers. */
export async function serves (t, app, expected, request) {
  t.strictSame(await answersTo(app, Object.keys(expected), request), expected)
}

/** Sends a request target exactly as it is written, which `inject` and `fetch` do not. */
export async function bodyOfRawGet (app, target) {
  if (!app.server.listening) await app.listen({ port: 0, host: '127.0.0.1' })
  const socket = connect(app.server.address().port, '127.0.0.1')
  socket.write(`GET ${target} HTTP/1.1\r\nHost: api.test\r\nConnection: close\r\n\r\n`)
  return (await text(socket)).split('\r\n\r\n')[1]
}
