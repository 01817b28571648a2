import { Type } from '@sinclair/typebox'
import S from 'fluent-json-schema'
import t from 'tap'
import { createApp, deny, echo, json, mark, ok, statuses, trail } from '../support/app.js'

const item = async () => ({ id: 1, cost: 5, secret: 'x' })
const Item = Type.Object({ id: Type.Integer() })
const AdminItem = Type.Object({ id: Type.Integer(), cost: Type.Integer() })

t.test("an entry adds hooks after the route's, and cannot remove one", async (t) => {
  const app = await createApp(t)
  app.aliasRoute(
    ['/a', { path: '/b', onRequest: [mark('entry')] }, { path: '/c', onRequest: [] }],
    'GET',
    { onRequest: mark('route') },
    trail
  )
  t.strictSame(await json(app, '/a'), ['route'])
  t.strictSame(await json(app, '/b'), ['route', 'entry'])
  t.strictSame(await json(app, '/c'), ['route'])
})

t.test('what guards the canonical entry guards its aliases', async (t) => {
  const app = await createApp(t)
  const audit = mark('audit')
  app.aliasRoute([{ path: '/a', onRequest: deny }, '/b'], 'GET', ok)
  app.aliasRoute([
    { path: '/c', onRequest: audit },
    { path: '/d', onRequest: [audit, mark('d')] }
  ], 'GET', trail)
  app.aliasRoute(
    [{ path: '/e', schema: { querystring: Item, response: { 200: Item } } }, '/f'],
    'GET',
    item
  )

  t.strictSame(await statuses(app, ['/b', '/f']), [401, 400])
  t.strictSame(await json(app, '/d'), ['audit', 'd'])
  t.strictSame(await json(app, '/f?id=1'), { id: 1 })
})

t.test('params, querystring and headers merge by property', async (t) => {
  const app = await createApp(t)
  const schema = {
    querystring: Type.Object({ limit: Type.Integer({ maximum: 10 }), q: Type.String() }),
    headers: Type.Object({ 'X-Key': Type.String(), 'X-Tenant': Type.String() })
  }
  const wider = {
    query: Type.Object({
      limit: Type.Optional(Type.Integer({ maximum: 100 })),
      all: Type.Boolean()
    }),
    headers: Type.Object({ 'x-tenant': Type.Optional(Type.String()) }),
    params: undefined
  }
  app.aliasRoute(['/a', { path: '/b', schema: wider }], 'GET', { schema }, echo)

  const headers = { 'x-key': 'k' }
  t.strictSame((await json(app, { url: '/b?q=x&limit=50&all=true', headers })).query, {
    q: 'x',
    limit: 50,
    all: true
  })
  const urls = ['/b?q=x&all=true', '/b?all=true', '/b?q=x', '/a?q=x&limit=5']
  t.strictSame(
    await statuses(app, [...urls.map((url) => ({ url, headers })), urls[0]]),
    [200, 400, 400, 400, 400]
  )
})

t.test('shared, intersected and fluent schemas merge too', async (t) => {
  const app = await createApp(t)
  app.addSchema({
    $id: 'Page',
    type: 'object',
    definitions: { n: { type: 'integer', minimum: 1 } },
    properties: { page: { $ref: '#/definitions/n' } },
    required: ['page']
  })
  const both = Type.Intersect([
    Type.Object({ n: Type.Integer({ minimum: 1 }) }),
    Type.Object({ n: Type.Integer({ maximum: 3 }) })
  ])
  app.aliasRoute([
    '/a',
    { path: '/b', schema: { querystring: both } },
    {
      path: '/c',
      schema: {
        querystring: S.object().prop('s', S.integer().required()),
        response: { 200: S.object().prop('params', S.object()) }
      }
    }
  ], 'GET', { schema: { querystring: { $ref: 'Page#' } } }, echo)

  t.strictSame(
    await statuses(app, [
      '/b?page=1&n=2',
      '/b?page=0&n=2',
      '/b?page=1&n=0',
      '/b?page=1&n=4',
      '/c?page=1'
    ]),
    [200, 400, 400, 400, 400]
  )
  t.strictSame(await json(app, '/c?page=1&s=2'), { params: {} })
})

t.test('a response schema applies per path, and merges by status', async (t) => {
  const app = await createApp(t)
  app.aliasRoute(
    ['/items/:id', { path: '/admin/items/:id', schema: { response: { 200: AdminItem } } }],
    'GET',
    {
      schema: { response: { 200: Item, '4XX': Type.Object({ secret: Type.String() }) } }
    },
    async (request, reply) => reply.code(Number(request.params.id)).send(await item())
  )

  t.strictSame(await json(app, '/items/200'), { id: 1 })
  t.strictSame(await json(app, '/admin/items/200'), { id: 1, cost: 5 })
  t.strictSame(await json(app, '/admin/items/404'), { secret: 'x' })
})

t.test('statusCode is the default status, and the success schema follows it', async (t) => {
  const app = await createApp(t)
  const options = { statusCode: 201, schema: { response: { 201: Item } } }
  app.aliasRoute([
    '/a',
    { path: '/b', statusCode: 200 },
    { path: '/c', statusCode: 202, schema: { response: { 202: AdminItem } } }
  ], 'GET', options, item)
  app.aliasRoute(['/d', { path: '/e', statusCode: 200 }], 'GET', options, async (request, reply) =>
    reply.code(201).send(await item())
  )
  app.aliasRoute('/f', 'GET', { statusCode: 201, schema: { response: { 200: Item } } }, item)

  const expected = {
    '/a': [201, { id: 1 }],
    '/b': [200, { id: 1 }],
    '/c': [202, { id: 1, cost: 5 }],
    '/e': [201, { id: 1 }],
    '/f': [201, { id: 1 }]
  }
  for (const [url, answer] of Object.entries(expected)) {
    const response = await app.inject(url)
    t.strictSame([response.statusCode, response.json()], answer, url)
  }
})

t.test('statusCode leaves errors, redirects and a status set by a hook alone', async (t) => {
  const app = await createApp(t)
  app.aliasRoute('/throws', 'GET', { statusCode: 201 }, async () => {
    throw new Error('no')
  })
  app.aliasRoute('/redirects', 'GET', { statusCode: 201 }, async (request, reply) =>
    reply.redirect('/')
  )
  app.aliasRoute('/hooked', 'GET', {
    statusCode: 201,
    onRequest: async (request, reply) => {
      reply.code(202)
    }
  }, ok)
  t.strictSame(await statuses(app, ['/throws', '/redirects', '/hooked']), [500, 302, 202])
})
