import middie from '@fastify/middie'
import rateLimit from '@fastify/rate-limit'
import { Type } from '@sinclair/typebox'
import { createRouter } from 'fastify-alias-router'
import { checkGuards } from 'fastify-alias-router/testing'
import t from 'tap'
import { z } from 'zod'
import { createApp, deny, json, ok, statuses } from '../support/app.js'

const versions = ['v1', 'v2']
const openUrls = (app, options) =>
  checkGuards(app, options).then(
    () => [],
    (error) =>
      error.findings?.map(({ url, version }) => `${url} ${version ?? ''}`.trim()) ??
      Promise.reject(error)
  )

async function guardedBy (t, isGuarded, hook = 'onRequest') {
  const app = await createApp(t)
  return app.addHook(hook, async (request, reply) => {
    if (isGuarded(request)) return deny(request, reply)
  })
}

t.test('it finds the alias around a guard on request.url, and runs no handler', async (t) => {
  let calls = 0
  const app = await guardedBy(t, ({ url }) => url.startsWith('/admin'))
  app.aliasRoute(
    ['/admin/users/:id', '/accounts/:key', { path: '/u/:id', redirect: true }],
    ['GET', 'DELETE'],
    async () => ++calls
  )

  const error = await checkGuards(app).catch((error) => error)
  t.equal(error.code, 'FST_ALIAS_GUARD_BYPASSED')
  t.strictSame(
    error.findings,
    ['GET', 'DELETE'].map((method) => ({
      method,
      url: '/accounts/:key',
      guarded: { url: '/admin/users/:id', statusCode: 401 }
    }))
  )
  t.match(error.message, /2\. DELETE \/admin\/users\/:id answers 401, but these are open:\n/)
  t.match(error.message, /are open:\n +DELETE \/accounts\/:key\n\nFix: .*alias\.key/)
  t.equal(await json(app, '/accounts/1'), 1)
})

t.test("a guard on the key passes, as do an entry's or a mount's own hooks", async (t) => {
  const app = await guardedBy(
    t,
    ({ routeOptions }) => routeOptions.config.alias.key === '/admin/:id'
  )
  const shared = createRouter().get('/shared', ok)
  const me = {
    path: '/me',
    params: () => {
      throw Object.assign(new Error('who?'), { statusCode: 401 })
    }
  }
  await app.register(createRouter().get(['/admin/:id', '/old/:id'], ok), {
    versioning: { versions, default: 'v1' }
  })
  await app.register(shared).register(shared, { prefix: '/private', onRequest: deny })
  app.aliasRoute([
    '/users/:id',
    { path: '/full/:id', preHandler: deny },
    me,
    { path: '/gone/:id', deprecated: { sunset: '2020-01-01', enforce: true } }
  ], 'GET', ok)
  t.strictSame(await checkGuards(app), { checked: 12, unchecked: [] })
})

t.test('it finds the ways around path middleware, in an included plugin too', async (t) => {
  const app = await createApp(t)
  await app.register(middie)
  app.use('/api/v1/tasks', (_request, response) => {
    response.writeHead(403).end()
  })
  await app.register(
    createRouter().include(async (scope) => {
      scope.delete('/tasks/:id', () => t.fail('a handler ran'))
      scope.aliasRoute(['/tasks', { path: '/todos', absolute: true }], 'GET', () =>
        t.fail('a handler ran')
      )
    }),
    { prefix: '/api', versioning: { versions, default: 'v1' } }
  )
  t.strictSame((await openUrls(app)).sort(), [
    '/api/tasks',
    '/api/tasks/:id',
    '/api/v2/tasks',
    '/api/v2/tasks/:id',
    '/todos'
  ])
})

t.test('it asks for every version, whatever the source', async (t) => {
  const sources = [
    { header: 'V' },
    { query: 'v' },
    { mediaType: 'shop' },
    { resolve: () => 'v1' },
    { pinned: async () => 'v1', vary: 'key' }
  ]
  for (const source of sources) {
    const app = await guardedBy(t, ({ apiVersion }) => apiVersion === 'v1')
    await app.register(createRouter().get('/a', ok).get('/a', { since: 'v2' }, ok), {
      versioning: { versions, ...source }
    })
    t.strictSame(await openUrls(app), ['/a v2'], Object.keys(source)[0])
  }
  const exact = await guardedBy(t, ({ url }) => url === '/a')
  await exact.register(createRouter().get('/a', ok), {
    versioning: { versions, query: 'v', default: 'v1' }
  })
  t.strictSame(await openUrls(exact), ['/a v1', '/a v2'])

  const opened = await guardedBy(t, ({ routeOptions }) => !routeOptions.config.isPublic)
  await opened.register(
    createRouter()
      .get('/a', ok)
      .get('/a', { since: 'v2', config: { isPublic: true } }, ok),
    { versioning: { versions } }
  )
  t.strictSame(await openUrls(opened), [])
})

t.test('it sends the headers that it is given, and values that pass validation', async (t) => {
  const app = await guardedBy(
    t,
    ({ url, headers }) => headers.authorization === 'customer' && url.startsWith('/admin'),
    'preHandler'
  )
  app.addSchema(Type.Integer({ $id: 'Count', exclusiveMinimum: 5 }))
  const body = Type.Object({
    kind: Type.Union([Type.Literal('a'), Type.Null()]),
    tags: Type.Array(Type.String({ minLength: 3 }), { minItems: 2 }),
    none: Type.Array(Type.String()),
    isNew: Type.Boolean(),
    count: Type.Ref('Count'),
    size: Type.Number(),
    any: true
  })
  const schema = {
    params: Type.Object({ id: Type.String({ format: 'uuid' }) }),
    querystring: Type.Object({ page: Type.Integer({ minimum: 3 }) }),
    body
  }
  const constraints = { host: 'api.test', version: '1.0.0' }
  app.aliasRoute(
    ['/admin/:id', { path: '/old/*', rename: { query: { p: 'page' } } }],
    'PUT',
    { schema, constraints },
    ok
  )
  app.aliasRoute(
    ['/admin/:code(^[A-Z]$)', '/c/:code(^[A-Z]$)'],
    'POST',
    { schema: { body: { content: { 'application/json': { schema: body } } } } },
    ok
  )
  app.aliasRoute(['/admin', '/zod'], 'PATCH', {
    schema: { body: z.object({ name: z.string() }) },
    validatorCompiler:
      ({ schema }) =>
        (value) =>
          schema.safeParse(value).success
  }, ok)

  t.strictSame(await checkGuards(app), { checked: 6, unchecked: [] })
  t.strictSame(await openUrls(app, { headers: { Authorization: 'customer' } }), [
    '/old/*',
    '/c/:code(^[A-Z]$)',
    '/zod'
  ])
  await t.rejects(checkGuards(app, { headers: { a: 1 } }), { code: 'FST_ALIAS_INVALID_OPTION' })
})

t.test("what it cannot reach is unchecked, and no other route's handler runs", async (t) => {
  const app = await createApp(t)
  const never = () => t.fail('a handler ran')
  app.addConstraintStrategy({
    name: 'tenant',
    storage: () => new Map(),
    deriveConstraint: () => undefined
  })
  app.delete('/*', never).delete('/users/1', never).setNotFoundHandler(never)
  app.aliasRoute(['/users/:id', '/codes/:id(^x-\\d+$)'], 'DELETE', never)
  app.aliasRoute('/tenant', 'DELETE', { constraints: { tenant: 'a' } }, never)
  app.aliasRoute('/host', 'GET', { constraints: { host: /^api\./ } }, never)
  app.aliasRoute(
    '/pattern',
    'POST',
    { schema: { body: Type.Object({ code: Type.String({ pattern: '^x' }) }) } },
    never
  )
  t.strictSame(await checkGuards(app), {
    checked: 0,
    unchecked: ['/users/:id', '/codes/:id(^x-\\d+$)', '/tenant', '/host', '/pattern']
  })
})

t.test('it spends no rate limit, and is not counted as a deprecated call', async (t) => {
  const app = await createApp(t, { onDeprecated: () => t.fail('counted') })
  await app.register(rateLimit, { max: 1 })
  app.aliasRoute(['/a', '/b', { path: '/c', deprecated: true }], 'GET', ok)
  t.strictSame(await checkGuards(app), { checked: 3, unchecked: [] })
  t.strictSame(await statuses(app, ['/a', '/b']), [200, 429])
})

t.test('an answer that a hook gives in place of the handler counts as open', async (t) => {
  const app = await guardedBy(t, ({ url }) => url === '/admin/6')
  app.addHook('preHandler', async (_request, reply) => reply.send('from a cache'))
  app.addSchema({
    $id: 'Params',
    type: 'object',
    properties: { id: { type: 'integer', minimum: 6 } }
  })
  app.aliasRoute(['/admin/:id', '/old/:id'], 'GET', { schema: { params: { $ref: 'Params' } } }, ok)
  t.strictSame(await openUrls(app), ['/old/:id'])
})
