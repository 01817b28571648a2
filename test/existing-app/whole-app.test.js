import { Type } from '@sinclair/typebox'
import cors from '@fastify/cors'
import rateLimit from '@fastify/rate-limit'
import Fastify from 'fastify'
import aliasRouter, { createRouter, renamed } from 'fastify-alias-router'
import { checkGuards } from 'fastify-alias-router/testing'
import t from 'tap'
import { deny, json, ok, routing, statuses, warningsOf } from '../support/app.js'
import { says, serves, VERSIONING, wholeApp } from '../support/whole-app.js'

t.test('every way to declare a route under the prefix gives it the versions', async (t) => {
  const app = await wholeApp(t)
  app.get('/api/shorthand', says('a'))
  app.route({ method: ['GET', 'POST'], url: '/api/route', handler: says('b') })
  app.aliasRoute(['/api/first', '/api/alias'], 'GET', says('c'))
  app.register(async (scope) => scope.all('/deep', says('d')), { prefix: '/api/scope' })
  app.register(async (scope) => scope.get('i/split', says('e')), { prefix: '/ap' })
  app.register(createRouter().get('/router', says('f')), { prefix: '/api' })
  app.register(createRouter().include(async (scope) => scope.get('/api/included', says('g'))))

  const paths = {
    '/shorthand': 'a',
    '/route': 'b',
    '/alias': 'c',
    '/scope/deep': 'd',
    '/split': 'e',
    '/router': 'f',
    '/included': 'g'
  }
  for (const [path, name] of Object.entries(paths)) {
    await serves(t, app, {
      [`/api${path}`]: `${name} v1 /api${path}`,
      [`/api/v2${path}`]: `${name} v2 /api${path}`,
      [`/api/v4${path}`]: 404
    })
  }
})

t.test('the prefix itself keeps its slashes', async (t) => {
  const expecting = async (declare, served) => {
    const app = await wholeApp(t)
    declare(app)
    const found = await statuses(app, ['/api', '/api/', '/api/v2', '/api/v2/'])
    t.strictSame(found, [...served, ...served])
  }
  const inScope = (prefix, path) => (app) =>
    app.register(async (scope) => scope.get(path, ok), { prefix })
  await expecting((app) => app.get('/api', ok), [200, 404])
  await expecting((app) => app.get('/api/', ok), [404, 200])
  await expecting(inScope('/api', '/'), [200, 200])
  await expecting(inScope('/api', ''), [200, 404])
  await expecting(inScope('/api/', '/'), [404, 200])
})

t.test('without a prefix, the version is the first segment', async (t) => {
  const app = await wholeApp(t, { versioning: { prefix: undefined }, docs: true })
  app.get('/', says('home')).get('/v1/old', says('old'))
  await serves(t, app, {
    '/v2': 'home v2 /',
    '/v2?a=1': 'home v2 /?a=1',
    '/v2/': 'home v2 /',
    '/v3/old': 'old v3 /v1/old',
    '/v2/docs/json': 404
  })
  t.equal((await json(app, '/docs/json')).openapi, '3.1.0')
})

t.test('a route outside the prefix goes to Fastify as it is', async (t) => {
  const app = await wholeApp(t)
  const seen = []
  app.addHook('onRoute', ({ method, url, config }) => seen.push([method, url, config]))
  app.post('/health', says('a')).post('/apiary', says('b')).post('/api:suffix', says('c'))
  app.get('/api/x', ok)
  t.strictSame(seen.slice(0, 3), [
    ['POST', '/health', undefined],
    ['POST', '/apiary', undefined],
    ['POST', '/api:suffix', undefined]
  ])
  await serves(t, app, { '/health': 'a undefined /health', '/v2/health': 404 }, { method: 'POST' })
})

t.test('a plugin in an inner scope takes its prefix, and versions other scopes too', async (t) => {
  const app = Fastify()
  t.teardown(() => app.close())
  for (const prefix of ['/shop', '/blog']) {
    await app.register(async (scope) => {
      await scope.register(aliasRouter, { versioning: VERSIONING })
      scope.get('/api/own', says('own'))
    }, { prefix })
  }
  app.get('/shop/api/other', says('other'))
  await serves(t, app, {
    '/shop/api/v2/own': 'own v2 /shop/api/own',
    '/blog/api/v3/own': 'own v3 /blog/api/own',
    '/shop/api/v2/other': 'other v2 /shop/api/other'
  })
})

t.test('without a default the old URLs end; with a header they choose', async (t) => {
  const strict = await wholeApp(t, { versioning: { default: undefined } })
  await serves(t, strict.get('/api/x', says('x')), { '/api/x': 404, '/api/v1/x': 'x v1 /api/x' })

  const byHeader = await wholeApp(t, { versioning: { header: 'v' } })
  byHeader.get('/api/x', says('x'))
  await serves(t, byHeader, { '/api/x': 'x v2 /api/x', '/api/v2/x': 404 }, { headers: { v: '2' } })
})

t.test('a plain route gets field history, and an aliasRoute its range', async (t) => {
  const app = await wholeApp(t)
  const Task = Type.Object({ title: renamed(Type.String(), { in: 'v2', from: 'name' }) })
  const options = { schema: { response: { 200: Task } } }
  app.aliasRoute(['/api/task', '/legacy'], 'GET', options, async () => ({ title: 'a' }))
  app.get('/api/plain', options, async () => ({ title: 'a' }))
  app.aliasRoute('/api/new', 'GET', { since: 'v2' }, says('new'))
  await serves(t, app, {
    '/api/plain': '{"name":"a"}',
    '/api/v2/plain': '{"title":"a"}',
    '/legacy': '{"name":"a"}',
    '/api/v2/task': '{"title":"a"}',
    '/api/new': 404,
    '/api/v3/new': 'new v3 /api/new'
  })
})

t.test('an absolute alias keeps its URL, and the guard on its canonical path', async (t) => {
  const app = await wholeApp(t, { versioning: { report: true } })
  app.register(async (scope) => {
    const legacy = { path: '/todos/:id', absolute: true, deprecated: true, until: 'v1' }
    scope.aliasRoute(['/:id', legacy], 'GET', async ({ routeOptions }) => routeOptions.url)
  }, { prefix: '/api/tasks' })
  const { body, headers } = await app.inject('/todos/7')
  t.equal(body, '/api/tasks/:id')
  t.equal(headers.link, '</api/v1/tasks/7>; rel="successor-version"')
})

t.test('a successor is in the client\'s version', async (t) => {
  const linksOf = (app, urls) => Promise.all(urls.map(async (url) =>
    /<(.*)>/.exec((await app.inject(url)).headers.link)[1]))

  const app = await wholeApp(t)
  app.get('/api/new/x', ok)
  app.aliasRoute('/api/route', 'GET', { deprecated: { successor: '/api/new/x' } }, ok)
  app.aliasRoute('/api/away', 'GET', { deprecated: { successor: '/elsewhere' } }, ok)
  const old = createRouter({ prefix: '/old', deprecated: { successor: '/new' } }).get('/x', ok)
  app.register(old, { prefix: '/api' })
  t.strictSame(
    await linksOf(app, ['/api/route', '/api/v2/route', '/api/v2/old/x', '/api/v2/away']),
    ['/api/new/x', '/api/v2/new/x', '/api/v2/new/x', '/elsewhere'])

  const versions = [{ name: 'v1', deprecated: { successor: '/v2' } }, 'v2', 'v3']
  const retiring = await wholeApp(t, { versioning: { versions } })
  retiring.register(async (scope) => scope.get('/:id', ok), { prefix: '/api/tasks' })
  t.strictSame(await linksOf(retiring, ['/api/v1/tasks/7']), ['/api/v2/tasks/7'])
})

t.test('checkGuards sees that a guard on the URL holds in every version', async (t) => {
  const guarded = async (hideSegment) => {
    const app = await wholeApp(t, { versioning: { hideSegment } })
    app.addHook('onRequest', async (request, reply) => {
      if (request.url.startsWith('/api/admin')) await deny(request, reply)
    })
    return checkGuards(app.post('/api/admin', ok))
  }
  t.strictSame(await guarded(true), { checked: 4, unchecked: [] })
  await t.rejects(guarded(false), { code: 'FST_ALIAS_GUARD_BYPASSED' })
})

t.test('a route that came before the plugin is refused, if it is under the prefix', async (t) => {
  for (const url of ['/api', '/api/tasks/:id', '/api/*', '/api/files/*']) {
    await t.rejects(wholeApp(t, { before: (app) => app.get('/about', ok).post(url, ok) }), {
      code: 'FST_ALIAS_PLUGIN_TOO_LATE',
      message: `POST ${url}: it was declared before`
    }, url)
  }
  const before = (app) => app.get('/apiary', ok).get('/*', ok)
  await t.resolves(wholeApp(t, { before }))
  await t.resolves(wholeApp(t, { before: (app) => app.register(cors), versioning: { prefix: '' } }))
})

t.test('a router under the prefix cannot have a versioning of its own', async (t) => {
  const versioning = { versions: ['a', 'b'] }
  const routers = [
    createRouter().get('/x', ok),
    createRouter().include(async (scope) => scope.get('/x', ok))
  ]
  for (const router of routers) {
    const app = await wholeApp(t)
    await t.rejects(app.register(router, { prefix: '/api/own', versioning }).ready(), {
      code: 'FST_ALIAS_INVALID_VERSIONING',
      message: 'GET /api/own/x: the plugin\'s "versioning" covers "/api/"'
    })
  }
  const app = await wholeApp(t)
  app.get('/api/x', ok).register(routers[0], { prefix: '/beside', versioning })
  t.strictSame(await statuses(app, ['/beside/b/x']), [200])
})

t.test('two registrations cannot version the same routes', async (t) => {
  for (const prefix of ['', '/api', '/api/inner']) {
    const app = await wholeApp(t)
    const again = async (scope) => {
      await scope.register(aliasRouter, { versioning: { ...VERSIONING, prefix } })
    }
    await t.rejects(app.register(again).ready(), {
      code: 'FST_ALIAS_INVALID_VERSIONING',
      message: 'versions "/api/" already'
    })
  }
})

t.test('a wrong option is refused', async (t) => {
  const mistakes = [
    [{ prefix: 7 }, 'FST_ALIAS_INVALID_PATH'],
    [{ prefix: '/:tenant' }, 'FST_ALIAS_INVALID_PATH'],
    [{ prefix: '/api/../x' }, 'FST_ALIAS_INVALID_PATH'],
    [{ hideSegment: 'yes' }, 'FST_ALIAS_INVALID_VERSIONING'],
    [{ hidesegment: true }, 'FST_ALIAS_MISSPELT_OPTION'],
    [{ versions: [] }, 'FST_ALIAS_INVALID_VERSIONING']
  ]
  for (const [versioning, code] of mistakes) await t.rejects(wholeApp(t, { versioning }), { code })
})

t.test('a prefix is read with or without slashes, and in any case if the router is', async (t) => {
  const server = routing({ caseSensitive: false })
  const app = await wholeApp(t, { server, versioning: { prefix: 'api/' } })
  app.register(async (scope) => scope.get('/x', says('x')), { prefix: '/API/V1' })
  await serves(t, app, { '/api/v1/x': 'x v1 /api/v1/x', '/api/v2/x': 'x v2 /api/V1/x' })
})

t.test('a prefix that no route has gives a warning', async (t) => {
  const warnings = await warningsOf(async () => {
    await (await wholeApp(t)).get('/x', ok).ready()
    await (await wholeApp(t, { versioning: { prefix: '/' } })).ready()
  })
  t.strictSame(warnings.map(({ code, message }) => [code, message.split(',')[0]]), [
    ['FSTWRN_ALIAS_NOTHING_VERSIONED', 'No route is under "/api"'],
    ['FSTWRN_ALIAS_NOTHING_VERSIONED', 'No route is under "/"']
  ])
})

t.test('a route that gets past the planner stops start-up', async (t) => {
  let unplanned
  const app = await wholeApp(t, { before: (app) => { unplanned = app.get.bind(app) } })
  t.throws(() => unplanned('/api/x', ok), { code: 'FST_ALIAS_NOT_ATTACHED' })
  t.equal(unplanned('/outside', ok), app)
  app.get('/api/y', ok)
})

t.test('a mistake in a plain route is still Fastify\'s error, under its own URL', async (t) => {
  const app = await wholeApp(t)
  app.get('/api/x', ok).get('/api/v2/y', ok).get('/api/v1/y', ok)
  for (const url of ['/api/x', '/api/v1/y', '/api/v2/y']) {
    t.throws(() => app.get(url, ok), { code: 'FST_ERR_DUPLICATED_ROUTE', message: `'${url}'` })
  }
})

t.test('so is an empty URL, or a route after the start', async (t) => {
  const app = await wholeApp(t, { versioning: { prefix: '' } })
  t.throws(() => app.get('', ok), { message: 'The path could not be empty' })
  await warningsOf(() => app.ready())
  t.throws(() => app.get('/late', ok), { code: 'FST_ERR_INSTANCE_ALREADY_LISTENING' })
})

t.test('the versions of a route share its rate limit, and its HEAD keeps its own', async (t) => {
  const app = await wholeApp(t)
  await app.register(rateLimit, { global: false })
  app.get('/api/x', { config: { rateLimit: { max: 1 } } }, ok)
  const heads = ['/api/x', '/api/v2/x'].map((url) => ({ method: 'HEAD', url }))
  t.strictSame(await statuses(app, [...heads, '/api/v3/x', '/api/x']), [200, 429, 200, 429])
})

t.test('a plain route that meets an aliasRoute in some version is told what to do', async (t) => {
  const steps = [
    (app) => app.get('/api/x', ok),
    (app) => app.aliasRoute('/api/x', 'GET', { since: 'v2' }, ok)
  ]
  for (const [first, second] of [steps, steps.toReversed()]) {
    const app = await wholeApp(t)
    first(app)
    t.throws(() => second(app), { code: 'FST_ALIAS_ROUTE_CLASH', message: 'as aliasRoute' })
  }
})

t.test('a plain route warns of the options that only aliasRoute takes', async (t) => {
  const app = await wholeApp(t)
  const warnings = await warningsOf(async () => {
    app.get('/api/new', { since: 'v2', deprecated: true }, ok)
    app.get('/api/old', { until: 'v1' }, ok)
    app.aliasRoute('/api/ours', 'GET', { since: 'v2' }, ok)
    await app.ready()
  })
  const warning = (name, url) => ({
    code: 'FSTWRN_ALIAS_OPTION_IGNORED',
    message: `"${name}" cannot be honoured: GET ${url} is a plain route. ` +
      'Declare it with aliasRoute().'
  })
  t.strictSame(warnings,
    [warning('since', '/api/new'), warning('deprecated', '/api/new'), warning('until', '/api/old')])
})
