import middie from '@fastify/middie'
import { Type } from '@sinclair/typebox'
import Fastify from 'fastify'
import aliasRouter, { createRouter } from 'fastify-alias-router'
import t from 'tap'
import { createApp, deny, echo, json, ok, refuses, statuses, warningsOf } from '../support/app.js'
import { post, Titled } from '../support/history.js'

const versioning = { versions: ['v1', 'v2'] }

t.test('config.alias.key is one key on every alias and in every version', async (t) => {
  const app = await createApp(t)
  const api = createRouter().get(
    ['/admin/:id', '/staff/:who'],
    async ({ routeOptions }) => routeOptions.config.alias.key
  )
  await app.register(api, {
    prefix: '/api',
    versioning: {
      versions: ['v1', { name: 'v2', aliases: ['latest'] }],
      default: 'v1',
      path: true,
      header: 'v'
    }
  })
  for (const url of ['/api/admin/1', '/api/v1/staff/1', '/api/v2/admin/1', '/api/latest/staff/1']) {
    t.equal((await app.inject(url)).body, '/api/admin/:id', url)
  }
})

t.test('config.alias.canonical has the version segment that the key lacks', async (t) => {
  const app = await createApp(t)
  const handler = async ({ routeOptions }) => routeOptions.config.alias
  await app.register(createRouter().get(['/admin', '/staff'], handler), { versioning })
  t.strictSame(await json(app, '/v2/staff'), { canonical: '/v2/admin', url: '/v2/staff' })
})

t.test("an alias gets the config that the first entry's hooks read, or its own", async (t) => {
  const app = await createApp(t)
  const onRequest = async ({ routeOptions, headers }, reply) =>
    routeOptions.config.role === headers.role ? undefined : reply.code(403).send()
  const warnings = await warningsOf(() =>
    app.aliasRoute([
      { path: '/a', config: { role: 'admin' }, onRequest },
      '/b',
      { path: '/c', config: { role: 'user' } }
    ], 'GET', ok)
  )
  const as = (role) => ['/a', '/b', '/c'].map((url) => ({ url, headers: { role } }))
  t.strictSame(await statuses(app, [...as('admin'), ...as('user')]), [200, 200, 403, 403, 403, 200])
  t.strictSame(warnings, [])
})

t.test('a key that stays on the first entry is one warning', async (t) => {
  const app = await createApp(t)
  const first = { path: '/a', config: { role: 'admin' }, constraints: { host: 'inner.test' } }
  const router = createRouter().get([first, '/b', { ...first, path: '/c' }], ok)
  const warnings = await warningsOf(() =>
    app.register(router, { prefix: '/x' }).register(router, { prefix: '/y' }).ready()
  )
  t.match(warnings, [
    {
      code: 'FSTWRN_ALIAS_NOT_INHERITED',
      message: /^GET \/x\/b: it lacks config.role, constraints.host,/
    }
  ])
  t.equal(warnings.length, 1)
})

t.test("an alias gets the first entry's compilers", async (t) => {
  const app = await createApp(t)
  const validatorCompiler = () => () => ({ error: new Error('never') })
  app.aliasRoute(
    [{ path: '/a', validatorCompiler }, '/b'],
    'POST',
    { schema: { body: Type.Object({}) } },
    ok
  )
  t.strictSame(await statuses(app, [post('/a', {}), post('/b', {})]), [400, 400])
})

t.test('both URLs of a prefix have the routeOptions.url of Fastify', async (t) => {
  const app = await createApp(t)
  app.addHook('onRequest', async (request, reply) =>
    ['/scope', '/router'].includes(request.routeOptions.url) ? deny(request, reply) : undefined
  )
  app.register(async (scope) => scope.aliasRoute('/', 'GET', ok), { prefix: '/scope' })
  app.register(createRouter().get('/', ok), { prefix: '/router' })
  const urls = ['/scope', '/scope/', '/router', '/router/', { method: 'HEAD', url: '/router/' }]
  t.strictSame(
    await statuses(app, urls),
    urls.map(() => 401)
  )
})

t.test('middleware on a path covers only that path, as the manual warns', async (t) => {
  const app = await createApp(t)
  await app.register(middie)
  app.use('/admin', (_request, response) => response.writeHead(401).end())
  app.aliasRoute(['/admin/users', '/staff'], 'GET', ok)
  t.strictSame(await statuses(app, ['/admin/users', '/staff']), [401, 200])
})

t.test('request.apiVersion can be assigned', async (t) => {
  const app = await createApp(t)
  app.addHook('onRequest', async (request) => {
    if (request.query.own) request.apiVersion = request.query.own
  })
  const handler = async ({ apiVersion, body }) => ({ apiVersion, body })
  app.get('/plain', handler)
  await app.register(createRouter().post('/a', { schema: { body: Titled } }, handler), {
    versioning
  })
  t.strictSame(
    [await json(app, '/plain?own=7'), await json(app, '/plain')],
    [{ apiVersion: '7' }, {}]
  )
  t.strictSame(
    await json(app, post('/v1/a?own=v2', { name: 'x' })),
    { apiVersion: 'v2', body: { title: 'x' } },
    'it does not change what is served'
  )
})

t.test('an app may decorate request.apiVersion, before or after the plugin', async (t) => {
  for (const isFirst of [true, false]) {
    const app = Fastify()
    if (isFirst) app.decorateRequest('apiVersion', null)
    await app.register(aliasRouter)
    if (!isFirst) app.decorateRequest('apiVersion', null)
    app.addHook('onRequest', async (request) => {
      request.apiVersion = request.query.own ?? null
    })
    const handler = async ({ apiVersion }) => [apiVersion]
    await app.get('/plain', handler).register(createRouter().get('/a', handler), { versioning })
    t.strictSame(
      await Promise.all(['/plain', '/v2/a', '/v2/a?own=7'].map((url) => json(app, url))),
      [[null], ['v2'], ['7']]
    )
  }
})

const MEDDLERS = {
  'copies config': (route) => {
    route.config = structuredClone(route.config)
  },
  'replaces config': (route) => {
    route.config = { mine: true }
  },
  'replaces hooks': (route) =>
    Object.assign(route, { onRequest: [], preValidation: undefined, preSerialization: [] }),
  'reads everything': (route) => Object.values({ ...route, ...{ ...route } }),
  'requires a role': ({ config, url }) => {
    if (!config.role) throw new Error(`${url} has no role`)
  }
}

for (const [name, meddle] of Object.entries(MEDDLERS)) {
  t.test(`supplied values and conversions hold beside an onRoute hook that ${name}`, async (t) => {
    for (const isFirst of [true, false]) {
      const app = Fastify()
      if (isFirst) app.addHook('onRoute', meddle)
      await app.register(aliasRouter)
      if (!isFirst) app.addHook('onRoute', meddle)
      const paths = [
        '/a',
        { path: '/fixed', query: { owner: 'me' } },
        { path: '/computed', query: () => ({ owner: 'me' }) }
      ]
      const handler = async ({ query, body, apiVersion, routeOptions }) => ({
        title: [query.owner, body.title, apiVersion, routeOptions.config.alias.key].join()
      })
      await app.register(
        createRouter().post(
          paths,
          { schema: { body: Titled, response: { 200: Titled } } },
          handler
        ),
        { versioning, config: { role: 'user' } }
      )
      for (const url of ['/v1/fixed', '/v1/computed']) {
        t.strictSame(await json(app, post(`${url}?owner=other`, { name: 'x' })), {
          name: 'me,x,v1,/a'
        })
      }
    }
  })
}

t.test('a copy that an onRoute hook makes, at once or later, is converted once', async (t) => {
  const app = await createApp(t)
  const kept = []
  app.addHook('onRoute', function (route) {
    if (!route.url.startsWith('/v1')) return
    kept.push(route)
    this.route({ ...route, url: `/now${route.url}` })
  })
  await app.register(
    createRouter().post(
      '/a',
      { schema: { body: Titled, response: { 200: Titled } } },
      async ({ body }) => ({ title: `${body.title}!` })
    ),
    { versioning }
  )
  app.route({ ...kept[0], url: '/later' })
  for (const url of ['/v1/a', '/now/v1/a', '/later']) {
    t.strictSame(await json(app, post(url, { name: 'x' })), { name: 'x!' }, url)
  }
})

t.test('a hook that a plugin appends sees the newest shape of a response', async (t) => {
  const app = await createApp(t)
  app.addHook('onRoute', (route) => {
    route.preSerialization = [
      ...(route.preSerialization ?? []),
      async (_, __, payload) => ({ ...payload, title: 'redacted' })
    ]
  })
  await app.register(
    createRouter().get('/a', { schema: { response: { 200: Titled } } }, async () => ({
      title: 'secret'
    })),
    { versioning }
  )
  t.strictSame(await json(app, '/v1/a'), { name: 'redacted' })
})

t.test('a compiler that is set on the options later is built on', async (t) => {
  const app = await createApp(t)
  const kept = []
  app.addHook('onRoute', (route) => {
    kept.push(route)
  })
  await app.register(createRouter().post('/a', { schema: { body: Titled } }, echo), { versioning })
  for (const route of kept) {
    Object.assign(route, { onRequest: [], validatorCompiler: () => () => true })
  }
  t.strictSame((await json(app, post('/v1/a', { name: [] }))).body, { title: [] })
})

t.test('start-up fails where a conversion would be missing', async (t) => {
  await refuses(
    t,
    (app) => {
      app.addHook('onRoute', (route) => {
        delete route.schema.body
      })
      return app.register(createRouter().post('/a', { schema: { body: Titled } }, echo), {
        versioning
      })
    },
    'FST_ALIAS_NOT_ATTACHED',
    /^POST \/v1\/a: Fastify did not compile the conversion of schema.body/
  )
})
