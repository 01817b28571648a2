import { Type } from './typebox.js'
import { converted, createRouter, renamed } from 'fastify-alias-router'
import { createApp, documentOf } from './app.js'

export const VERSIONS = ['v1', 'v2', 'v3']

export const title = (schema = Type.String()) => renamed(schema, { in: 'v2', from: 'name' })
export const Titled = Type.Object({ title: title() })
export const cents = (version = 'v3') =>
  converted(Type.Integer({ minimum: 0 }), { in: version, from: Type.Number(), up: (price) => Math.round(price * 100), down: (value) => value / 100 })

export const post = (url, payload, more) => ({ method: 'POST', url, payload, ...more })

/** An app that serves `router` under /v1, /v2 and /v3. All its documents are valid. */
export async function historyApp (t, router, setUp = () => {}) {
  const app = await createApp(t, { docs: true })
  await setUp(app)
  await app.register(router, { versioning: { versions: VERSIONS } })
  for (const version of [undefined, ...VERSIONS]) await documentOf(app, version)
  return app
}

/** Asserts that a v1 client's `old` reaches the handler as `newest`, and that `newest` goes back as `old`. */
export async function convertsBothWays (t, schema, old, newest, setUp) {
  const received = []
  const app = await historyApp(t, createRouter().post('/a', { schema: { body: schema, response: { 200: schema } } }, async ({ body }) => {
    received.push(body)
    return newest
  }), setUp)

  t.strictSame((await app.inject(post('/v1/a', old))).json(), old, 'v1 gets the old shape')
  t.strictSame((await app.inject(post('/v3/a', newest))).json(), newest, 'v3 gets the newest')
  t.strictSame(received, [newest, newest], 'the handler sees the newest')
  return app
}
