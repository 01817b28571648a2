import { once } from 'node:events'
import { gunzipSync } from 'node:zlib'
import auth from '@fastify/auth'
import compress from '@fastify/compress'
import cors from '@fastify/cors'
import etag from '@fastify/etag'
import helmet from '@fastify/helmet'
import websocket from '@fastify/websocket'
import { createRouter } from 'fastify-alias-router'
import t from 'tap'
import { createApp, echo, json, ok, routing, statuses } from '../support/app.js'
import { header } from '../support/versions.js'

/**
 * Serves a handler at /plain and at the alias /alias. The result asserts that both answer alike,
 * and gives the answer.
 */
async function beside (t, app, options, handler = ok) {
  app
    .get('/plain', { ...options }, handler)
    .aliasRoute(['/canonical', '/alias'], 'GET', options, handler)
  return async (request = {}) => {
    const responses = [
      await app.inject({ ...request, url: '/plain' }),
      await app.inject({ ...request, url: '/alias' })
    ]
    const [plain, alias] = responses.map(
      ({ statusCode, headers: { date, ...headers }, rawPayload }) => ({
        statusCode,
        headers,
        rawPayload
      })
    )
    t.strictSame(alias, plain)
    return alias
  }
}

const appWith = async (t, plugin, options, ownOptions) => {
  const app = await createApp(t, ownOptions)
  await app.register(plugin, options)
  return app
}

t.test('@fastify/cors', async (t) => {
  const send = await beside(t, await appWith(t, cors, { origin: ['https://app.test'] }), {})
  const headers = { origin: 'https://app.test', 'access-control-request-method': 'GET' }
  t.hasStrict(await send({ headers }), {
    statusCode: 200,
    headers: { 'access-control-allow-origin': 'https://app.test' }
  })
  t.hasStrict(await send({ method: 'OPTIONS', headers }), { statusCode: 204 })
})

t.test('@fastify/helmet, with its route option', async (t) => {
  const send = await beside(t, await appWith(t, helmet), {
    helmet: { frameguard: { action: 'deny' } }
  })
  t.equal((await send()).headers['x-frame-options'], 'DENY')
})

t.test('@fastify/compress', async (t) => {
  const app = await appWith(t, compress, { threshold: 0 })
  await app.register(createRouter().get('/a', ok), {
    versioning: { versions: ['v1'], header: 'api-version' }
  })
  const send = await beside(t, app, { onSend: [async () => {}] })

  const headers = { 'accept-encoding': 'gzip' }
  t.equal(String(gunzipSync((await send({ headers })).rawPayload)), '{"ok":true}')
  t.equal((await send({ method: 'HEAD', headers })).statusCode, 200)
  t.strictSame(
    String((await app.inject(header('v1', '/a', headers))).headers.vary)
      .split(/, ?/)
      .sort(),
    ['accept-encoding', 'api-version']
  )
})

t.test('@fastify/etag', async (t) => {
  const app = await appWith(t, etag)
  await app.register(createRouter().get('/a', { deprecated: true }, ok), {
    versioning: { versions: ['v1'], header: 'api-version' }
  })
  const send = await beside(t, app, {})

  const unchanged = { 'if-none-match': (await send()).headers.etag }
  t.equal((await send({ headers: unchanged })).statusCode, 304)
  t.hasStrict(await app.inject(header('v1', '/a', unchanged)), {
    statusCode: 304,
    headers: { vary: 'api-version', deprecation: '@0' }
  })
})

t.test('@fastify/auth', async (t) => {
  const app = await appWith(t, auth)
  const needs =
    (name) =>
      async ({ headers }) => {
        if (!(name in headers)) throw new Error(`No ${name}`)
      }
  const send = await beside(t, app, { preHandler: app.auth([needs('x-key'), needs('x-token')]) })
  t.strictSame(
    [(await send()).statusCode, (await send({ headers: { 'x-token': '1' } })).statusCode],
    [401, 200]
  )
})

t.test('@fastify/websocket', async (t) => {
  const deprecatedCalls = []
  const app = await appWith(
    t,
    websocket,
    {},
    { onDeprecated: (request, { url }) => deprecatedCalls.push(url) }
  )
  const router = createRouter().get(
    ['/rooms/:id', { path: '/chat/:room', deprecated: true }],
    {
      websocket: true,
      onRequest: async ({ params }, reply) => {
        if (params.id === 'locked') await reply.code(403).send()
      }
    },
    (socket, { params, apiVersion }) =>
      socket.on('message', (text) => socket.send(`${text} ${params.id} ${apiVersion}`))
  )
  await app.register(router, { versioning: { versions: ['v1', 'v2'], query: 'v' } }).ready()

  const socket = await app.injectWS('/chat/7?v=2')
  socket.send('hello')
  t.equal(String(await once(socket, 'message').then(([message]) => message)), 'hello 7 v2')
  t.strictSame(deprecatedCalls, ['/chat/:room'])
  socket.terminate()
  await t.rejects(app.injectWS('/chat/locked?v=2'), /403/)
})

t.test("the router's options", async (t) => {
  const cases = [
    [{ ignoreTrailingSlash: true }, (url) => `${url}/`],
    [{ ignoreDuplicateSlashes: true }, (url) => url.replace(/(?<=.)\//g, '//')],
    [{ caseSensitive: false }, (url) => url.toUpperCase()]
  ]
  for (const [routerOptions, distort] of cases) {
    const app = await createApp(t, {}, routing(routerOptions))
    app.get('/plain/:userId', echo)
    const router = createRouter()
      .get(['/users/:userId', '/people/:Key', { path: '/old/:key', redirect: true }], echo)
      .get('/', ok)
    await app.register(router, { prefix: '/api', versioning: { versions: ['v1'], default: 'v1' } })

    for (const url of ['/plain/X7', '/api/v1/people/X7', '/api/people/X7']) {
      t.strictSame((await json(app, distort(url))).params, { userId: 'X7' }, distort(url))
    }
    t.equal((await app.inject(distort('/api/v1/old/X7'))).headers.location, '/api/v1/users/X7')
    t.strictSame(await statuses(app, [distort('/api/v1'), '/api/v1/']), [200, 200])
  }
})
