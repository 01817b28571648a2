import { Type } from '@sinclair/typebox'
import t from 'tap'
import { createApp, echo, json, mark, ok, routing, statuses, trail } from '../support/app.js'

t.test('a handler keeps its name, whatever text that is, and its `this`', async (t) => {
  for (const name of ['getUser', 'delete', '', '__proto__', 'bound x', '"() {} }; throw 1 //\n`']) {
    const app = await createApp(t)
    async function handler (request) {
      return { name: request.routeOptions.handler.name, isScope: this === app }
    }
    app.aliasRoute(['/a', '/b'], 'GET', Object.defineProperty(handler, 'name', { value: name }))
    t.strictSame(await json(app, '/b'), { name: `bound ${name}`, isScope: true })
  }
})

t.test('one handler answers on every path and method, in all three call forms', async (t) => {
  const app = await createApp(t)
  const returned = app
    .aliasRoute(['/a', '/b'], ['put', 'Patch', 'PUT'], ok)
    .aliasRoute('/c', 'get', { bodyLimit: undefined }, ok)
    .aliasRoute({ path: '/d' }, 'GET', { handler: ok })
    .aliasRoute('/e', 'GET', undefined, ok)

  t.equal(returned, app)
  const served = ['PUT /a', 'PATCH /a', 'PUT /b', 'PATCH /b', 'GET /c', 'GET /d', 'GET /e']
  t.strictSame(
    app.listAliases().map(({ method, url }) => `${method} ${url}`),
    served
  )
  t.strictSame(
    await statuses(app, app.listAliases()),
    served.map(() => 200)
  )
  t.strictSame(await statuses(app, ['/a', { method: 'HEAD', url: '/c' }]), [404, 200])
})

t.test('listAliases gives plain rows', async (t) => {
  const app = await createApp(t)
  app.aliasRoute(
    ['/users/{id}', '/people/:pid', '/notes/:id?'],
    'GET',
    { schema: { operationId: 'user' } },
    ok
  )
  const shared = { method: 'GET', canonical: '/users/:id', deprecated: false, versions: [] }
  t.strictSame(app.listAliases(), [
    { ...shared, url: '/users/:id', operationId: 'user' },
    { ...shared, url: '/people/:pid', operationId: 'user_getPeopleByPid' },
    { ...shared, url: '/notes/:id?', operationId: 'user_getNotesById' }
  ])
})

t.test("an entry's methods replace the call's", async (t) => {
  const app = await createApp(t)
  app.aliasRoute(['/users/:id', { path: '/profiles/:id', methods: 'patch' }], 'PUT', ok)
  const requests = ['PUT /users/1', 'PATCH /users/1', 'PUT /profiles/1', 'PATCH /profiles/1'].map(
    (line) => line.split(' ')
  )
  t.strictSame(
    await statuses(
      app,
      requests.map(([method, url]) => ({ method, url }))
    ),
    [200, 404, 404, 200]
  )
})

t.test('a method added with addHttpMethod works', async (t) => {
  const app = await createApp(t)
  app.addHttpMethod('PROPFIND')
  app.aliasRoute(['/a', '/b'], 'propfind', ok)
  t.strictSame(await statuses(app, app.listAliases()), [200, 200])
})

t.test('a body schema applies only to the methods that take a body', async (t) => {
  const app = await createApp(t)
  app.aliasRoute(
    ['/a', '/b'],
    ['GET', 'POST'],
    { schema: { body: Type.Object({ name: Type.String() }) } },
    ok
  )
  const post = (payload) => ({ method: 'POST', url: '/b', payload })
  t.strictSame(await statuses(app, ['/b', post({}), post({ name: 'x' })]), [200, 400, 200])
})

t.test('an explicit HEAD works in any order', async (t) => {
  const app = await createApp(t)
  const handler = async (request, reply) =>
    reply.header('x-path', request.routeOptions.config.alias.url).send()
  app.aliasRoute(['/a', '/b'], ['GET', 'HEAD'], handler)
  app.aliasRoute('/c', ['HEAD', 'GET'], handler)
  app.aliasRoute(['/d/:x', { path: '/d/:y', methods: 'HEAD' }], 'GET', handler)
  t.strictSame(await statuses(app, app.listAliases()), Array(8).fill(200))
  t.equal((await app.inject({ method: 'HEAD', url: '/d/1' })).headers['x-path'], '/d/:y')
})

t.test('it obeys the prefix, hooks and `this` of its scope', async (t) => {
  const app = await createApp(t)
  await app.register(async (scope) => {
    scope.decorate('label', 'inner').addHook('onRequest', mark('scope'))
    scope.aliasRoute(['/a', 'b'], 'GET', async function (request) {
      return [this.label, request.params.org, ...request.trail]
    })
  }, { prefix: '/orgs/:org' })
  app.aliasRoute('/outside', 'GET', trail)

  t.strictSame(await json(app, '/orgs/acme/b'), ['inner', 'acme', 'scope'])
  t.strictSame(await json(app, '/outside'), [])
})

t.test('config and constraints merge by key, and config.alias names the route', async (t) => {
  const app = await createApp(t)
  const alias = { path: '/old/:key', config: { legacy: true }, constraints: { version: '1.0.0' } }
  app.aliasRoute(
    ['/new/:id', alias],
    'GET',
    { config: { legacy: false, team: 'a' }, constraints: { host: 'api.test' } },
    async (request) => request.routeOptions.config
  )

  const headers = { host: 'api.test', 'accept-version': '1.x' }
  t.hasStrict(await json(app, { url: '/old/1', headers }), {
    legacy: true,
    team: 'a',
    alias: { canonical: '/new/:id', url: '/old/:key' }
  })
  t.hasStrict(await json(app, { url: '/new/1', headers: { host: 'api.test' } }), {
    legacy: false,
    alias: { canonical: '/new/:id', url: '/new/:id' }
  })
  t.strictSame(
    await statuses(app, [{ url: '/old/1', headers: { ...headers, host: 'other.test' } }]),
    [404]
  )
})

t.test('routes that differ in a constraint share a URL', async (t) => {
  const app = await createApp(t)
  for (const host of ['a.test', 'b.test']) {
    app.aliasRoute('/x', 'GET', { constraints: { host } }, async () => [host])
  }
  t.strictSame(await json(app, { url: '/x', headers: { host: 'b.test' } }), ['b.test'])
})

t.test('unknown options reach other plugins', async (t) => {
  const app = await createApp(t)
  const seen = []
  app.addHook('onRoute', ({ method, websocket, wsHandler }) => {
    seen.push([method, websocket, wsHandler])
  })
  app.aliasRoute(
    ['/a', { path: '/b', websocket: false }],
    'POST',
    { websocket: true, wsHandler: ok },
    ok
  )
  t.strictSame(seen, [
    ['POST', true, ok],
    ['POST', false, ok]
  ])
})

t.test('nothing that the caller passes is changed', async (t) => {
  const freeze = (value) => {
    if (typeof value === 'object') Object.values(Object.freeze(value)).forEach(freeze)
    return value
  }
  const app = await createApp(t, freeze({ docs: { openapi: { paths: {} } } }))
  app.addHook('onRoute', (route) => {
    route.onRequest?.push(mark('plugin'))
    if (route.schema?.response) route.schema.response[500] = Type.Object({})
  })
  const schema = {
    query: Type.Object({
      ids: Type.Array(Type.Integer()),
      filter: Type.Object({ n: Type.Integer() })
    }),
    response: { 200: Type.Any() }
  }
  const paths = ['/a', { path: '/b', query: { ids: ['1'], filter: { n: '2' } } }]
  app.aliasRoute(
    freeze(paths),
    freeze(['get', 'post']),
    freeze({ schema, onRequest: [mark('own')] }),
    async (request) => [request.trail, request.query]
  )

  t.strictSame(
    await json(app, '/b'),
    [['own', 'plugin'], { ids: [1], filter: { n: 2 } }],
    'and a hook that a plugin adds runs once'
  )
  t.strictSame(await statuses(app, ['/docs/json']), [200])
})

t.test('paths', async (t) => {
  const cases = [
    ['/items/{id}', '/items/7', { id: '7' }],
    ['no-slash', '/no-slash', {}],
    ['///extra', '/extra', {}],
    ['', '/', {}],
    ['*', '/x/y', { '*': 'x/y' }],
    ['/files/*', '/files/a/b.txt', { '*': 'a/b.txt' }],
    ['/near/:lat-:lng', '/near/1-2', { lat: '1', lng: '2' }],
    ['/at/:hour(^\\d{2})h:minute(^\\d{2})m', '/at/08h24m', { hour: '08', minute: '24' }],
    ['/call/:area(\\((?:\\d+)\\))', '/call/(20)', { area: '(20)' }],
    ['/name::verb', '/name:verb', {}],
    ['/jobs/:id::cancel', '/jobs/7:cancel', { id: '7' }],
    ['/img/{size}px', '/img/64px', { size: '64' }],
    ['/notes/:id?', '/notes', {}],
    ['/notes/:id?', '/notes/3', { id: '3' }],
    ['/notes/:id?/', '/notes/', {}],
    ['/notes/:id(\\d+)?', '/notes', {}],
    ['/:page?', '/', {}],
    ['/:org/:page?', '/acme', { org: 'acme' }]
  ]
  for (const [path, url, params] of cases) {
    const app = await createApp(t)
    app.aliasRoute(path, 'GET', echo)
    t.strictSame((await json(app, url)).params, params, `${path} serves ${url}`)
  }
})

t.test('the root of a prefix', async (t) => {
  const cases = [
    ['/api', {}, {}, [200, 200]],
    ['/api', { prefixTrailingSlash: 'slash' }, {}, [404, 200]],
    ['/api', { prefixTrailingSlash: 'no-slash' }, {}, [200, 404]],
    ['/api/', {}, {}, [404, 200]],
    ['/api', {}, routing({ ignoreTrailingSlash: true }), [200, 200]]
  ]
  for (const [prefix, options, serverOptions, expected] of cases) {
    const app = await createApp(t, {}, serverOptions)
    await app.register(async (scope) => scope.aliasRoute(['/', '/index'], 'GET', options, ok), {
      prefix
    })
    t.strictSame(
      await statuses(app, ['/api', '/api/', '/api/index', '/api//']),
      [...expected, 200, 404],
      JSON.stringify([prefix, options, serverOptions])
    )
    t.equal(app.listAliases().length, 2)
  }
})
