import { added, converted, createRouter, removed, renamed } from 'fastify-alias-router'
import { createApp, documentOf, json, warningsOf } from './app.js'
import { Type } from './typebox.js'

export const VERSIONS = ['v1', 'v2', 'v3']

export const title = (schema = Type.String()) => renamed(schema, { in: 'v2', from: 'name' })
export const Titled = Type.Object({ title: title() })
export const cents = (version = 'v3') =>
  converted(Type.Integer({ minimum: 0 }), {
    in: version,
    from: Type.Number(),
    up: (price) => Math.round(price * 100),
    down: (value) => value / 100
  })

export const Product = Type.Object({
  title: title(),
  status: added(Type.String(), { in: 'v3', default: 'active' }),
  fax: removed(Type.String(), { in: 'v2', value: (parent) => `fax of ${parent.title}` }),
  cents: renamed(cents(), { in: 'v3', from: 'price' })
})
export const product = { title: 'Lamp', status: 'sold', cents: 1250 }

export const post = (url, payload, more) => ({ method: 'POST', url, payload, ...more })

/** A router whose `GET /a` returns `value`. */
export function sending (schema, value, more) {
  return createRouter().get(
    '/a',
    { schema: { response: { 200: schema } }, ...more },
    async () => value
  )
}

/** A router whose `POST /a` answers with `{ body }`, as its handler got that. */
export function receiving (body, more) {
  return createRouter().post('/a', { schema: { body }, ...more }, async (request) => ({
    body: request.body
  }))
}

/** What the handler of `receiving` gets from a client of that version, or else the status. */
export async function received (app, version, payload) {
  const response = await app.inject(post(`/${version}/a`, payload))
  return response.statusCode === 200 ? response.json().body : response.statusCode
}

/** The `up` and `down` of a conversion that changes nothing. */
export const unchanged = { up: (value) => value, down: (value) => value }

/** An app that serves `router` under /v1, /v2 and /v3. All its documents are valid. */
export async function historyApp (t, router, setUp = () => {}) {
  const app = await createApp(t, { docs: true })
  await setUp(app)
  await app.register(router, { versioning: { versions: VERSIONS } })
  for (const version of [undefined, ...VERSIONS]) await documentOf(app, version)
  return app
}

/**
 * Asserts that a v1 client's `old` reaches the handler as `newest`, and that `newest` goes back as
 * `old`.
 */
export async function convertsBothWays (t, schema, old, newest, setUp) {
  const bodies = []
  const app = await historyApp(
    t,
    createRouter().post(
      '/a',
      { schema: { body: schema, response: { 200: schema } } },
      async ({ body }) => {
        bodies.push(body)
        return newest
      }
    ),
    setUp
  )

  t.strictSame((await app.inject(post('/v1/a', old))).json(), old, 'v1 gets the old shape')
  t.strictSame((await app.inject(post('/v3/a', newest))).json(), newest, 'v3 gets the newest')
  t.strictSame(bodies, [newest, newest], 'the handler sees the newest')
  return app
}

export const inEach = (app) => Promise.all(VERSIONS.map((version) => json(app, `/${version}/a`)))

export const bodyOf = async (app, url, payload) => (await json(app, post(url, payload))).body

export const camelCase = (name) => name.replace(/_(.)/g, (_, letter) => letter.toUpperCase())
export const snakeCase = (name) => name.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`)

/** Like `historyApp`, with camelCase on the wire from v2 on. */
export async function keysApp (t, router, setUp = () => {}) {
  const versions = ['v1', { name: 'v2', renameKeys: { to: camelCase } }, 'v3']
  const app = await createApp(t, { docs: true })
  await setUp(app)
  await app.register(router, { versioning: { versions } })
  // Most of these routes have no response schema, and would each warn of that.
  await warningsOf(() => app.ready())
  for (const version of [undefined, ...VERSIONS]) await documentOf(app, version)
  return app
}

/** Asserts that the handler has `inCode` where a v2 client of `keysApp` has `sent`, both ways. */
export async function roundTrip (t, schema, inCode, sent, setUp) {
  const bodies = []
  const options = { schema: { body: schema, response: { 200: schema } } }
  const router = createRouter().post('/a', options, async ({ body }) => {
    bodies.push(body)
    return inCode
  })
  const app = await keysApp(t, router, setUp)

  t.strictSame(await json(app, post('/v1/a', inCode)), inCode, "v1 has the code's names")
  t.strictSame(await json(app, post('/v2/a', sent)), sent, 'v2 has its own')
  t.strictSame(bodies, [inCode, inCode], "the handler sees the code's")
  return app
}
