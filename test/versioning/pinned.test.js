import { once } from 'node:events'
import { connect } from 'node:net'
import { setTimeout as sleep } from 'node:timers/promises'
import { Type } from '@sinclair/typebox'
import { createRouter, renamed } from 'fastify-alias-router'
import t from 'tap'
import { createApp, documentOf, json, mark, refuses, routing } from '../support/app.js'
import { answers, says, served, tenant, versionedApp } from '../support/versions.js'

const byKey = { pinned: async ({ headers }) => headers.key, vary: 'key' }
const as = (key, url = '/a', more) => ({ url, headers: { key, ...more } })
const versions = ['v1', 'v2']

t.test("a client that names no version gets its account's, else the default", async (t) => {
  const app = await versionedApp(t, {
    ...byKey,
    header: 'api-version',
    path: true,
    default: { name: 'v1', deprecated: true }
  })
  t.strictSame(
    await answers(app, [
      as('v2'),
      as('3'),
      '/a',
      as('v2', '/a', { 'api-version': 'v3' }),
      as('v2', '/v3/a')
    ]),
    ['v2', 'v3', 'v1', 'v3', 'v3']
  )
  t.hasStrict((await app.inject(as('v1'))).headers, {
    vary: 'api-version, key',
    'api-version': 'v1',
    deprecation: undefined
  })
  t.equal((await app.inject('/a')).headers.deprecation, '@0')

  const alone = await versionedApp(t, byKey)
  t.strictSame(await answers(alone, [as('v2'), '/a', '/v2/a']), ['v2', 'VERSION_REQUIRED', 404])
})

t.test('it is asked once, before every hook, and only where it decides', async (t) => {
  let calls = 0
  const pinned = () => {
    calls++
    return 'v1'
  }
  const app = await createApp(t)
  app.addHook('onRequest', mark('app')).addHook('onRequest', async (request) => {
    request.trail.push(calls)
  })
  app.get('/plain', async () => []).get('/a/static', async () => [])
  const router = createRouter().aliasRoute('/a/:id', ['GET', 'OPTIONS'], async ({ trail }) => trail)
  await app.register(router, {
    versioning: { versions, header: 'api-version', path: true, pinned, vary: 'key' }
  })

  t.strictSame(await json(app, '/a/1'), ['app', 1])
  const preflight = {
    method: 'OPTIONS',
    url: '/a/1',
    headers: { 'access-control-request-method': 'GET' }
  }
  const others = [
    '/plain',
    '/a/static',
    '/nowhere',
    '/v2/a/1',
    as('x', '/a/1', { 'api-version': 'v2' }),
    as('x', '/a/1', { 'api-version': 'v9' }),
    preflight
  ]
  for (const request of others) await app.inject(request)
  t.equal(calls, 1)
})

t.test("with many slow look-ups at once, no account gets another's version", async (t) => {
  const Item = Type.Object({ title: renamed(Type.String(), { in: 'v2', from: 'name' }) })
  const router = createRouter().post(
    '/a',
    { schema: { body: Item, response: { 200: Item } } },
    async ({ body }) => body
  )
  const pinned = async ({ headers }) => sleep((headers.key * 37) % 23, versions[headers.key % 2])
  const app = await versionedApp(t, { pinned, vary: 'key' }, router)
  const origin = await app.listen({ host: '127.0.0.1', port: 0 })

  const bodies = Array.from({ length: 150 }, (_, key) =>
    JSON.stringify({ [key % 2 ? 'title' : 'name']: `${key}` })
  )
  const send = async (body, key) => {
    const headers = { key, 'content-type': 'application/json' }
    const response = await fetch(`${origin}/a`, { method: 'POST', headers, body })
    return response.text()
  }
  t.strictSame(await Promise.all(bodies.map(send)), bodies)
})

t.test('a throw reaches the error handler, and an unknown name is a 500', async (t) => {
  const outcomes = {
    rejects: async () => {
      throw Object.assign(new Error('no such key'), { statusCode: 401 })
    },
    throws: () => {
      throw new Error('down')
    },
    text: () => Promise.reject('text'), // eslint-disable-line prefer-promise-reject-errors
    unknown: async () => 'v9',
    number: async () => 2,
    nothing: async () => null
  }
  const app = await createApp(t)
  app.setErrorHandler((error, _request, reply) =>
    reply.code(error.statusCode ?? 500).send({ seen: error.code ?? error.message })
  )
  await app.register(createRouter().get('/a', served), {
    versioning: {
      versions,
      default: 'v1',
      vary: 'key',
      pinned: ({ headers }) => outcomes[headers.key]()
    }
  })

  const responses = await Promise.all(Object.keys(outcomes).map((key) => app.inject(as(key))))
  const failed = [500, { seen: 'FST_ALIAS_PINNED_FAILED' }]
  t.strictSame(
    responses.map((response) => [response.statusCode, response.json()]),
    [[401, { seen: 'no such key' }], [500, { seen: 'down' }], failed, failed, failed, [200, ['v1']]]
  )
  t.strictSame(new Set(responses.map(({ headers }) => headers.vary)), new Set(['key']))
})

t.test('a client that leaves during the look-up is not served, and harms nobody', async (t) => {
  let handled = 0
  let left
  const pinned = async (raw) => {
    if (raw.headers.key === 'leaves') {
      client.destroy()
      await new Promise((resolve) => raw.on('close', resolve))
      setImmediate(left)
    }
    return 'v2'
  }
  const app = await versionedApp(
    t,
    { pinned, vary: 'key' },
    createRouter().get('/a', async () => ++handled)
  )
  const origin = await app.listen({ host: '127.0.0.1', port: 0 })
  const client = connect(new URL(origin).port, '127.0.0.1')
  await once(client, 'connect')
  await new Promise((resolve) => {
    left = resolve
    client.write('GET /a HTTP/1.1\r\nhost: test\r\nkey: leaves\r\n\r\n')
  })
  t.equal(await (await fetch(`${origin}/a`)).json(), 1)
})

t.test('a pinned version that lacks the route falls through, with one look-up', async (t) => {
  let calls = 0
  const pinned = async ({ headers }) => {
    calls++
    return headers.key ?? Promise.reject(new Error('no key'))
  }
  const versioning = { versions, pinned, vary: 'key' }
  const app = await createApp(t)
  await app.register(createRouter().get(['/users/me', '/new'], { since: 'v2' }, says('me')), {
    versioning
  })
  await app.register(createRouter().get('/users/:id', says('id')), { versioning })

  t.strictSame(
    await answers(app, [
      as('v1', '/users/me'),
      as('v2', '/users/me'),
      as('v1', '/new'),
      '/users/me'
    ]),
    ['id v1', 'me v2', 404, 500]
  )
  t.equal(calls, 4)
  t.equal((await app.inject(as('v1', '/new'))).headers.vary, 'key')
})

t.test('it works beside other constraints and sources', async (t) => {
  const app = await createApp(t, {}, routing({ constraints: { tenant } }))
  const router = createRouter()
    .get('/a', { constraints: { tenant: 'x', host: 'x.test' } }, served)
    .get('/b', served)
  await app.register(router, { versioning: { versions, query: 'v', ...byKey } })
  const headers = { tenant: 'x', host: 'x.test' }
  t.strictSame(
    await answers(app, [
      as('v2', '/a', headers),
      as('v2', '/a?v=1', headers),
      as('v2'),
      as('v1', '/b')
    ]),
    ['v2', 'v1', 404, 'v1']
  )
})

t.test('where the look-up cannot come first, no version is guessed', async (t) => {
  const storage = () => ({ set () {}, get: (asked) => Number(asked === 'request') })
  const app = await createApp(
    t,
    {},
    routing({
      constraints: {
        odd: { name: 'odd', storage, validate () {}, deriveConstraint: () => 'request' }
      }
    })
  )
  await app.register(createRouter().get('/a', { constraints: { odd: 'route' } }, served), {
    versioning: { versions, default: 'v1', ...byKey }
  })
  t.strictSame(await answers(app, [as('v2')]), ['PINNED_FAILED'])
})

t.test("a document always names its version, which may not be the account's", async (t) => {
  const app = await versionedApp(t, { ...byKey, header: 'api-version', default: 'v1' })
  t.hasStrict((await documentOf(app, 'v1')).paths['/a'].get.parameters, [
    { name: 'api-version', required: true }
  ])
})

t.test('it is a function, and needs vary', async (t) => {
  const mount = (options) => (app) =>
    app.register(createRouter().get('/a', served), { versioning: { versions, ...options } })
  await refuses(
    t,
    mount({ pinned: byKey.pinned, header: 'v' }),
    'FST_ALIAS_INVALID_VERSIONING',
    /needs "vary"/
  )
  await refuses(
    t,
    mount({ pinned: 'v1', vary: 'key' }),
    'FST_ALIAS_INVALID_VERSIONING',
    /Pass a function/
  )
})
