import cors from '@fastify/cors'
import middie from '@fastify/middie'
import { createRouter } from 'fastify-alias-router'
import t from 'tap'
import { createApp, json, ok, routing, warningsOf } from '../support/app.js'
import { bodyOfRawGet, says, serves, wholeApp } from '../support/whole-app.js'

const urls = async ({ url, raw, originalUrl }) => [url, raw.url, originalUrl]
const missing = (name) => async ({ url, originalUrl }) => `${name} ${url} ${originalUrl}`

t.test('a hook that precedes the plugin sees no segment, however it is spelt', async (t) => {
  const app = await wholeApp(t, {
    server: routing({
      caseSensitive: false,
      ignoreDuplicateSlashes: true,
      useSemicolonDelimiter: true
    }),
    versioning: { versions: ['v1', { name: 'v2', aliases: ['latest'] }] },
    before: (app) => app.addHook('onRequest', async ({ url }, reply) => reply.send(url))
  })
  app.get('/api/admin', ok).get('/api', ok).get('/api/v1/named', ok)

  const seenFor = {
    '/api/v2/admin?v2=/v2': '/api/admin?v2=/v2',
    '/api/V2/admin': '/api/admin',
    '/API/LATEST/admin': '/API/admin',
    '/api/%76%32/admin': '/api/admin',
    '/%61pi/v2/admin': '/%61pi/admin',
    '/api//v2/admin': '/api/admin',
    '//api/v2//admin': '//api//admin',
    '/api/v2;a=1': '/api;a=1',
    '/api/v2#part': '/api#part',
    'http://api.test/api/v2/admin': 'http://api.test/api/admin',
    '/api/%762/named': '/api/v1/named',
    '/%61pi/named': '/%61pi/v1/named',
    '/api/LATEST/admin/no-route': '/api/admin/no-route',
    '/api//%762/no-route': '/api/no-route'
  }
  for (const [sent, seen] of Object.entries(seenFor)) t.equal(await bodyOfRawGet(app, sent), seen)
})

t.test('a URL that is only a segment becomes the root', async (t) => {
  const app = await wholeApp(t, { versioning: { prefix: '' } })
  app.get('/', async ({ url }) => url)
  t.equal(await bodyOfRawGet(app, 'http://api.test/v2?a'), 'http://api.test/?a')
})

t.test('originalUrl is what the client sent, beside middie and rewriteUrl', async (t) => {
  const app = await wholeApp(t, {
    server: { rewriteUrl: ({ url }) => url.replace('/proxy', '') }
  })
  app.get('/api/y', urls)
  await app.register(async (scope) => {
    await scope.register(middie)
    scope.use('/api', (_request, _response, next) => next())
    scope.get('/api/x', urls)
  })
  t.strictSame(await json(app, '/api/v2/x?a'), ['/api/x?a', '/api/x?a', '/api/v2/x?a'])
  t.strictSame(await json(app, '/proxy/api/v2/x'), ['/api/x', '/api/x', '/proxy/api/v2/x'])
  t.strictSame(await json(app, '/proxy/api/y'), ['/api/y', '/api/y', '/proxy/api/y'])
})

t.test('the logger factory of a scope or a route still makes the logger', async (t) => {
  const made = []
  const factory = (name) => function (logger, _bindings, _options, { url }) {
    made.push(`${name} ${this.prefix} ${url}`)
    return logger
  }
  const app = await wholeApp(t)
  app.register(async (scope) => {
    scope.setChildLoggerFactory(factory('scope'))
    scope.get('/a', ok).get('/b', { childLoggerFactory: factory('route') }, ok)
  }, { prefix: '/api' })
  await app.inject('/api/v2/a')
  await app.inject('/api/v2/b')
  t.strictSame(made, ['scope /api /api/a', 'route /api /api/b'])
})

t.test('a router hides its segment if asked, also behind a parameter', async (t) => {
  const app = await createApp(t)
  const seen = async ({ url, routeOptions }) => `${url} ${routeOptions.url}`
  const router = createRouter().get('/x', seen)
  const versions = ['v1', 'next']
  app.register(router, { prefix: '/:tenant/api', versioning: { versions, hideSegment: true } })
  app.register(router, { prefix: '/shown', versioning: { versions } })
  app.setNotFoundHandler(missing('root'))
  await serves(t, app, {
    '/v1/api/v1/x': '/v1/api/x /:tenant/api/x',
    '/a/api/next/y': 'root /a/api/y /a/api/next/y',
    '/shown/v1/x': '/shown/v1/x /shown/v1/x'
  })
})

t.test('a URL that an onRoute hook has lengthened loses the right segment', async (t) => {
  const app = await wholeApp(t)
  app.addHook('onRoute', (route) => { route.url = `/v2/:tenant${route.url}` })
  await serves(t, app.get('/api/x', says('x')), { '/v2/a/api/v2/x': 'x v2 /v2/a/api/x' })
})

t.test('a finished route that a plugin copies elsewhere loses nothing of its URL', async (t) => {
  const app = await wholeApp(t)
  const added = []
  app.addHook('onRoute', (route) => added.push(route))
  app.post('/api/x', says('x'))
  app.route({ ...added.at(-1), url: '/copy/of/x' })
  await serves(t, app, { '/copy/of/x': 'x v3 /copy/of/x' }, { method: 'POST' })
})

t.test('a miss reaches the not-found handler that it would without its segment', async (t) => {
  const app = await wholeApp(t, { before: (app) => app.setNotFoundHandler(missing('root')) })
  const scopeWith = (name) => async (scope) => {
    scope.setNotFoundHandler(missing(name))
    scope.get('/:id', async (_request, reply) => reply.callNotFound())
  }
  app.register(scopeWith('tasks'), { prefix: '/api/tasks' })
  app.register(scopeWith('users'), { prefix: '/api/v2/users' })
  await serves(t, app, {
    '/api/v2/tasks/7': 'tasks /api/tasks/7 /api/v2/tasks/7',
    '/api/v2/tasks/7/x': 'tasks /api/tasks/7/x /api/v2/tasks/7/x',
    '/api/v2/users/7/x': 'users /api/v2/users/7/x /api/v2/users/7/x',
    '/api/v3/users/7/x': 'users /api/v2/users/7/x /api/v3/users/7/x',
    '/api/v1/users/7/x': 'root /api/users/7/x /api/v1/users/7/x',
    '/api/v1': 'root /api /api/v1',
    '/api/v9/x': 'root /api/v9/x /api/v9/x'
  })
})

t.test('a catch-all outside the prefix sees the URL as it was sent', async (t) => {
  const app = await wholeApp(t)
  app.get('/api/x', ok).get('/*', says('page'))
  await serves(t, app, { '/api/v2/nothing': 'page undefined /api/v2/nothing' })
})

t.test('a version that lacks a route still reports the others', async (t) => {
  const app = await wholeApp(t, { versioning: { report: true, default: undefined } })
  app.get('/api/v2/x', ok)
  const { statusCode, headers } = await app.inject('/api/v1/x')
  t.strictSame([statusCode, headers['api-supported-versions']], [404, 'v1, v2, v3'])
})

t.test('a Location gets the client\'s segment, if it is a declared path', async (t) => {
  const app = await wholeApp(t)
  const redirect = async ({ query }, reply) => reply.redirect(query.to)
  app.get('/api/go', redirect).get('/api/v1/named', redirect).get('/login', ok)
  app.get('/api/tasks/:id', ok).put('/api/tasks/:key/', ok).post('/api/only-post', ok)
  app.get('/api/files/*', ok).get('/api/v3/new', ok)
  app.aliasRoute('/api/gone', 'GET', { until: 'v1' }, ok)
  const locationOf = async (url, to) => (await app.inject({ url, query: { to } })).headers.location

  const changed = {
    '/api/tasks/8?a=1#b': '/api/v2/tasks/8?a=1#b',
    '/api/only-post': '/api/v2/only-post',
    '/api/files/a/b': '/api/v2/files/a/b',
    '/api/v1/named': '/api/v2/named'
  }
  for (const [to, sent] of Object.entries(changed)) {
    t.equal(await locationOf('/api/v2/go', to), sent)
  }

  const kept = [
    '/login', '/api/unknown', '/api/v1/tasks/8', '/api/v3/new', '/api/gone', '/api/%E0%A4%A',
    'tasks/8', '//api/tasks/8', 'https://example.com/api/tasks/8'
  ]
  for (const to of kept) t.equal(await locationOf('/api/v2/go', to), to)
  t.equal(await locationOf('/api/go', '/api/v1/named'), '/api/v1/named', 'at a declared URL')
  t.equal(await locationOf('/api/named', '/api/v1/named'), '/api/named', 'with no segment')
})

t.test('a Location stays if a wide route only seems to fit it, or if it would loop', async (t) => {
  const app = await wholeApp(t, { versioning: { prefix: '' }, docs: true })
  app.get('/*', async ({ query }, reply) => reply.redirect(query.to))
  app.get('/v1/x', ok).get('/v2/x', async (_request, reply) => reply.redirect('/v1/x'))
  for (const to of ['/docs', '/v1/page']) {
    t.equal((await app.inject({ url: '/v2/page', query: { to } })).headers.location, to)
  }
  t.equal((await app.inject('/v3/x')).headers.location, '/v1/x')
})

t.test('the Location of a fetch Response gets the segment too', async (t) => {
  const app = await wholeApp(t)
  const created = { status: 201, headers: { location: '/api/tasks' } }
  app.post('/api/tasks', async () => new Response('', created))
  const { headers } = await app.inject({ method: 'POST', url: '/api/v2/tasks' })
  t.equal(headers.location, '/api/v2/tasks')
})

t.test('a Location may begin with the base path', async (t) => {
  const app = await wholeApp(t, { basePath: '/shop' })
  app.get('/api/x', ok).get('/api/go', async ({ query }, reply) => reply.redirect(query.to))
  for (const base of ['/shop', '']) {
    const { headers } = await app.inject({ url: '/api/v2/go', query: { to: `${base}/api/x` } })
    t.equal(headers.location, `${base}/api/v2/x`)
  }
})

t.test('a preflight loses its segment, although a catch-all answers it', async (t) => {
  const delegator = async ({ url }) => ({ origin: url.startsWith('/api/public') })
  const app = await wholeApp(t, { before: (app) => app.register(cors, { delegator }) })
  app.put('/api/public/x', ok)
  const origin = 'https://app.test'
  const { statusCode, headers } = await app.inject({
    method: 'OPTIONS',
    url: '/api/v2/public/x',
    headers: { origin, 'access-control-request-method': 'PUT' }
  })
  t.strictSame([statusCode, headers['access-control-allow-origin']], [204, origin])
})

t.test('a miss in an app that names its versions stays under one that it wrote', async (t) => {
  const app = await wholeApp(t, { before: (app) => app.setNotFoundHandler(missing('root')) })
  app.get('/api/v2/a', ok).get('/api/v2/b', ok).get('/api/v1/c', ok)
  await serves(t, app, {
    '/api/v1/x': 'root /api/v1/x /api/v1/x',
    '/api/v3/x': 'root /api/v2/x /api/v3/x',
    '/api/v3/c/x': 'root /api/v1/c/x /api/v3/c/x'
  })
})

t.test('an onRoute hook that refuses the route for misses does not stop the app', async (t) => {
  const demandRole = ({ config }) => {
    if (config.role === undefined) throw new Error('no role')
  }
  let app
  const warnings = await warningsOf(async () => {
    app = await wholeApp(t, { before: (app) => app.addHook('onRoute', demandRole) })
  })
  t.strictSame(warnings.map(({ code }) => code), ['FSTWRN_ALIAS_OPTION_IGNORED'])
  app.get('/api/x', { config: { role: 'any' } }, says('x'))
  await serves(t, app, { '/api/v2/x': 'x v2 /api/x' })
})
