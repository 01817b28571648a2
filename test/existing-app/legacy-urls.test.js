import { createRouter } from 'fastify-alias-router'
import t from 'tap'
import { createApp, deny, documentOf, echo, json, ok, refuses, statuses } from '../support/app.js'
import { successorOf } from '../support/links.js'
import { answers, header, served, versionedApp } from '../support/versions.js'

const deprecationOf = async (app, request) => (await app.inject(request)).headers.deprecation
const byDefault = (deprecated = true) => ({ default: { name: 'v1', deprecated } })

t.test("the unprefixed URLs are deprecated, and point to their version's URL", async (t) => {
  const router = createRouter().get(
    ['/a/:id', '/b/:id', { path: '/c/:id', deprecated: true, query: { n: 1 } }],
    served
  )
  const app = await versionedApp(t, byDefault({ date: '2026-01-01' }), router)
  t.strictSame(await Promise.all(['/a/7', '/b/7', '/c/7'].map((url) => successorOf(app, url))), [
    '/v1/a/7',
    '/v1/b/7',
    '/v1/a/7?n=1'
  ])
  t.strictSame(
    [await deprecationOf(app, '/a/7'), await deprecationOf(app, '/v1/a/7')],
    ['@1767225600', undefined]
  )

  const { paths } = await documentOf(app)
  t.strictSame(
    [paths['/a/{id}'].get['x-successor'], paths['/v1/a/{id}'].get.deprecated],
    ['/v1/a/{id}', undefined]
  )
  t.strictSame(
    app
      .listAliases()
      .filter(({ url }) => url.includes('/a/'))
      .map(({ deprecated }) => deprecated),
    [false, false, false, true]
  )
})

t.test('even if that version has a successor itself', async (t) => {
  const app = await versionedApp(t, {
    versions: [{ name: 'v1', deprecated: { successor: '/v2' } }, 'v2'],
    ...byDefault()
  })
  t.strictSame([await successorOf(app, '/a'), await successorOf(app, '/v1/a')], ['/v1/a', '/v2/a'])
  t.equal(
    await successorOf(
      await versionedApp(t, byDefault({ successor: 'https://shop.test/move' })),
      '/a'
    ),
    'https://shop.test/move'
  )
})

t.test('requests without the header are retired, and those with it are not', async (t) => {
  const calls = []
  const router = createRouter()
    .aliasRoute('/a', ['GET', 'OPTIONS'], served)
    .get('/new', { since: 'v2' }, served)
  for (const path of [false, true]) {
    const app = await versionedApp(
      t,
      { header: 'api-version', path, ...byDefault({ sunset: '2020-01-01', enforce: true }) },
      router,
      { onDeprecated: (_, { version }) => calls.push(version) }
    )
    const preflight = {
      method: 'OPTIONS',
      url: '/a',
      headers: { 'access-control-request-method': 'GET' }
    }
    t.strictSame(await answers(app, ['/a', header('v1'), preflight, header('v2', '/new')]), [
      'GONE',
      'v1',
      'v1',
      'v2'
    ])
    t.strictSame(
      [await successorOf(app, '/a'), await deprecationOf(app, header('v1'))],
      [path ? '/v1/a' : undefined, undefined]
    )
    t.notOk((await documentOf(app, 'v1')).paths[path ? '/v1/a' : '/a'].get.deprecated)
  }
  t.strictSame(calls, Array(4).fill('v1'))
})

t.test('an absolute alias leaves its prefix, and keeps the guards of its scope', async (t) => {
  const app = await createApp(t, { docs: true })
  app.addHook('onRequest', async (request, reply) =>
    request.routeOptions.url?.startsWith('/api/') && !request.query.app
      ? deny(request, reply)
      : undefined
  )
  await app.register(async (scope) => {
    scope.addHook('onRequest', async (request, reply) =>
      request.query.scope ? undefined : deny(request, reply)
    )
    scope.aliasRoute([
      '/:id',
      { path: '/todos/:todo', absolute: true },
      { path: '/t/:id', absolute: true, redirect: true }
    ], 'GET', echo)
  }, { prefix: '/api/tasks' })

  t.strictSame(
    await statuses(app, [
      '/todos/7?app=1',
      '/todos/7?scope=1',
      { method: 'HEAD', url: '/todos/7?app=1&scope=1' },
      '/api/tasks/todos/7'
    ]),
    [401, 401, 200, 404]
  )
  t.strictSame((await json(app, '/todos/7?app=1&scope=1')).params, { id: '7' })
  t.equal((await app.inject('/t/7?app=1&scope=1')).headers.location, '/api/tasks/7?app=1&scope=1')
  t.equal((await documentOf(app)).paths['/todos/{todo}'].get['x-alias-of'], '/api/tasks/{id}')
})

t.test('an absolute alias is served as an unprefixed URL, else as the oldest', async (t) => {
  const router = createRouter({ prefix: '/api' }).get([
    '/a',
    { path: '/old', absolute: true, deprecated: true },
    { path: '/later', absolute: true, since: 'v3' }
  ], served)
  const cases = [
    [{ default: 'v2' }, ['v2', 'v2', 'v3'], '/v2/api/a'],
    [{}, ['v1', 'v1', 'v3'], '/v1/api/a'],
    [{ default: { name: 'v2', deprecated: true } }, ['v2', 'v2', 'v3'], '/v2/api/a'],
    [{ header: 'api-version', default: 'v2' }, ['v2', 'v3', 404], '/api/a']
  ]
  for (const [versioning, expected, successor] of cases) {
    const app = await versionedApp(t, versioning, router)
    t.strictSame(await answers(app, ['/old', header('v3', '/old'), '/later']), expected)
    t.equal(await successorOf(app, '/old'), successor)
    t.strictSame(await statuses(app, ['/v1/old', '/v1/api/old']), [404, 404])
    t.notMatch((await documentOf(app, 'v2')).info.description ?? '', /old/)
  }
})

t.test('the first entry may be absolute', async (t) => {
  const app = await createApp(t)
  await app.register(
    async (scope) =>
      scope.aliasRoute([
        { path: '/top/:org/:id', absolute: true },
        { path: '/:id', deprecated: true }
      ], 'GET', echo),
    { prefix: '/:org' }
  )
  t.strictSame(
    [(await json(app, '/top/a/7')).params, await successorOf(app, '/a/7')],
    [{ org: 'a', id: '7' }, '/top/a/7']
  )
})

t.test("it needs its prefix's parameters, which keep their regex", async (t) => {
  const under = (entry) => (app) =>
    app.register(createRouter().get(['/:id', { ...entry, absolute: true }], echo), {
      prefix: '/orgs/:org(^\\d+$)'
    })
  await refuses(
    t,
    under({ path: '/old/:id' }),
    'FST_ALIAS_PARAM_MISSING',
    /^GET \/old\/:id: .* "org"/
  )

  const app = await createApp(t)
  await under({ path: '/old/:tenant/:id' })(app)
  t.strictSame(
    [(await json(app, '/old/1/7')).params, ...(await statuses(app, ['/old/x/7']))],
    [{ org: '1', id: '7' }, 404]
  )
})

t.test('mistakes', async (t) => {
  for (const path of ['../todos', '/a/./b', '/a/..']) {
    await refuses(
      t,
      (app) => app.aliasRoute(['/a', path], 'GET', ok),
      'FST_ALIAS_INVALID_PATH',
      /"absolute: true"/
    )
  }
  await refuses(
    t,
    () => createRouter({ prefix: '/..' }),
    'FST_ALIAS_INVALID_PATH',
    /"\.\." segment/
  )
  await refuses(
    t,
    (app) => app.aliasRoute({ path: '/a', absolute: 'yes' }, 'GET', ok),
    'FST_ALIAS_INVALID_OPTION',
    /"absolute" is 'yes'/
  )
  await refuses(
    t,
    (app) =>
      app.register(createRouter(), { versioning: { versions: ['v1'], default: { name: 'v2' } } }),
    'FST_ALIAS_INVALID_VERSIONING',
    /"default" names the unknown/
  )
})
