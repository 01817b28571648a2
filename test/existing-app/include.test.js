import { Type } from '@sinclair/typebox'
import Fastify from 'fastify'
import { createRouter } from 'fastify-alias-router'
import fp from 'fastify-plugin'
import t from 'tap'
import {
  createApp, deny, documentOf, echo, json, mark, ok, operationsOf, refuses, statuses, trail
} from '../support/app.js'
import { post, Titled } from '../support/history.js'
import { everywhere, including, PREFIXES } from '../support/include.js'
import { successorOf } from '../support/links.js'
import { answers, header, says, served } from '../support/versions.js'

const versions = ['v1', 'v2']

t.test("any kind of plugin loads once, in its own scope, with the mount's options", async (t) => {
  const loads = []
  const declare = (scope, options) => {
    loads.push(options)
    scope.decorate('pool', {}).get('/a', served)
  }
  const plugin = async (scope, options) => declare(scope, options)
  const kinds = [
    plugin,
    (scope, options, done) => done(declare(scope, options)),
    fp(async (scope, options) => declare(scope, options)),
    { default: plugin },
    Promise.resolve({ default: plugin })
  ]
  for (const kind of kinds) {
    const app = await including(t, kind, { mount: { prefix: '/in', size: 3 } })
    t.strictSame(await answers(app, everywhere('/in/a')), ['v1', 'v1', 'v2'])
    t.strictSame([loads.splice(0), app.hasDecorator('pool')], [[{ size: 3 }], false])
  }
})

t.test('under every source of versions', async (t) => {
  const plugin = async (scope) =>
    scope.post(
      '/a',
      { schema: { body: Titled, response: { 200: Titled } } },
      async ({ body, apiVersion }) => ({ title: body.title + apiVersion })
    )
  const sources = [
    [{}, (version) => ({ url: `/api/${version}/a` })],
    [{ header: 'v' }, (version) => ({ headers: { v: version } })],
    [{ query: 'v' }, (version) => ({ url: `/api/a?v=${version}` })],
    [
      { mediaType: 'shop' },
      (version) => ({ headers: { accept: `application/vnd.shop.${version}+json` } })
    ],
    [
      { resolve: ({ headers }) => headers.cookie, vary: 'cookie' },
      (version) => ({ headers: { cookie: version } })
    ]
  ]
  for (const [versioning, ask] of sources) {
    const app = await including(t, plugin, { versioning })
    t.strictSame([
      await json(app, post('/api/a', { name: 'x' }, ask('v1'))),
      await json(app, post('/api/a', { title: 'x' }, ask('v2')))
    ], [{ name: 'xv1' }, { title: 'xv2' }])
    await documentOf(app, 'v1')
  }
})

t.test('routes at any depth and of any kind get the mount, and are listed', async (t) => {
  const app = await including(t, async (scope) => {
    scope.register(async (inner) => {
      inner.route({ method: ['GET', 'POST'], path: '/plain/:id?', handler: echo })
      inner.aliasRoute(['/alias', '/other'], 'GET', { since: 'v2' }, echo)
      inner.register(
        createRouter()
          .get('/router', echo)
          .include(async (deep) => deep.get('/deep', echo)),
        { prefix: '/r' }
      )
    }, { prefix: '/:team' })
  }, { tags: ['api'], statusCode: 202, deprecated: true })

  const urls = [
    '/api/v2/t/plain/1',
    '/api/v1/t/plain',
    '/api/v2/t/other',
    '/api/v1/t/r/router',
    '/api/v2/t/r/deep',
    '/api/t/r/deep'
  ]
  t.strictSame(await statuses(app, [...urls, '/api/v1/t/other']), [...urls.map(() => 202), 404])
  t.hasStrict(await app.inject(urls[0]), { headers: { deprecation: '@0' } })
  t.strictSame((await json(app, urls[0])).params, { team: 't', id: '1' })
  t.strictSame(
    app
      .listAliases()
      .filter(({ url }) => url.includes('v1'))
      .map(({ method, url }) => `${method} ${url}`),
    [
      'GET /api/v1/:team/plain/:id?',
      'POST /api/v1/:team/plain/:id?',
      'GET /api/v1/:team/r/router',
      'GET /api/v1/:team/r/deep'
    ]
  )
  const operations = operationsOf(await documentOf(app, 'v1'))
  t.strictSame(
    operations.map(({ method, path, tags }) => `${method} ${path} ${tags}`).slice(0, 4),
    [
      'get /api/v1/{team}/plain/{id} api',
      'post /api/v1/{team}/plain/{id} api',
      'get /api/v1/{team}/plain api',
      'post /api/v1/{team}/plain api'
    ]
  )
})

t.test('a plain route keeps its meaning: its URL, methods, syntax and options', async (t) => {
  const describe = async ({ routeOptions: { url, method, schema }, params }, reply) => ({
    url,
    method,
    schema,
    params,
    status: reply.statusCode
  })
  const plugin = async (scope) => {
    scope
      .all('/all', describe)
      .get('/{braces}', describe)
      .get('/a/:id?', describe)
      .get('/r/:n(^\\d+$)/::x', describe)
      .get('/w/*', describe)
    scope.get('/options', {
      statusCode: 201,
      prehandler: 1,
      since: 'never',
      onRequest: undefined,
      handler: describe
    })
    scope.get(
      '/strict/:id',
      { schema: { params: Type.Object({}, { additionalProperties: false }) } },
      describe
    )
    scope.register(async (inner) => inner.get('/', describe), { prefix: '/root' })
    scope.register(async (inner) => inner.get('', describe), { prefix: '/bare' })
    scope.register(async (inner) => inner.get('/', describe).get('x', describe), {
      prefix: '/slash/'
    })
    scope.addHttpMethod('COPY').copy('/copy', describe)
  }
  const plain = Fastify().register(plugin, { prefix: '/api' })
  const app = await including(t, plugin)
  const paths = [
    '/all',
    '/{braces}',
    '/a',
    '/a/1',
    '/r/1/:x',
    '/w/x/y',
    '/options',
    '/strict/1',
    '/root',
    '/root/',
    '/bare',
    '/slash/',
    '/slash/x'
  ]
  for (const request of [...paths.map((url) => ({ url })), { method: 'COPY', url: '/copy' }]) {
    const expected = await json(plain, { ...request, url: `/api${request.url}` })
    // Early releases of Fastify 5 kept the slash in the URL of a prefix's twin.
    if (request.url === '/root/') expected.url = expected.url.replace(/\/$/, '')
    t.strictSame([
      expected.status,
      ...(await Promise.all(everywhere(request.url).map((url) => json(app, { ...request, url }))))
    ], [200, expected, expected, expected], request.url)
  }
  t.strictSame(
    await statuses(app, ['/api/v1/bare/', '/api/v1/slash', '/api/v1/r/x/:x']),
    [404, 404, 404]
  )
})

t.test('a plain route gets the errors of Fastify', async (t) => {
  const mistakes = [
    [(scope) => scope.get('/a', ok).get('/a', ok), 'FST_ERR_DUPLICATED_ROUTE'],
    [(scope) => scope.get('/a', { handler: ok }, ok), 'FST_ERR_ROUTE_DUPLICATED_HANDLER'],
    [(scope) => scope.get('/a', {}), 'FST_ERR_ROUTE_MISSING_HANDLER'],
    [(scope) => scope.get(7, ok), 'FST_ERR_INVALID_URL'],
    [
      (scope) => scope.route({ method: 'TROLL', url: '/a', handler: ok }),
      'FST_ERR_ROUTE_METHOD_NOT_SUPPORTED'
    ],
    [(scope) => scope.get('/a', { onRequest: 'x' }, ok), 'FST_ERR_HOOK_INVALID_HANDLER'],
    [
      (scope) =>
        scope.route({ method: ['POST', 'GET'], url: '/a', schema: { body: {} }, handler: ok }),
      'FST_ERR_ROUTE_BODY_VALIDATION_SCHEMA_NOT_SUPPORTED'
    ]
  ]
  for (const versioning of [{}, { header: 'v' }]) {
    for (const [declare, code] of mistakes) {
      await t.rejects(
        including(t, async (scope) => {
          declare(scope)
        }, { versioning }),
        { code }
      )
    }
  }
})

t.test("the mounts' hooks run before the plugin's, whose own settings win", async (t) => {
  const answer = (name) => (_error, _request, reply) => reply.send([name])
  const fail = async () => {
    throw new Error('failed')
  }
  const app = await including(
    t,
    fp(async (scope) => {
      scope
        .addHook('onRequest', mark('plugin'))
        .get('/a', { onRequest: mark('route') }, trail)
        .get('/outer', fail)
      scope.register(async (inner) => {
        inner.setErrorHandler(answer('plugin')).get('/inner', fail)
        inner
          .addContentTypeParser('text/csv', { parseAs: 'string' }, async (_request, text) =>
            text.split(',')
          )
          .post('/csv', echo)
      })
    }),
    {
      onRequest: mark('mount'),
      errorHandler: answer('mount'),
      mount: { onRequest: mark('include') },
      setUp: (app) => app.addHook('onRequest', mark('app'))
    }
  )

  for (const prefix of PREFIXES) {
    t.strictSame(
      await answers(
        app,
        ['/a', '/outer', '/inner'].map((path) => prefix + path)
      ),
      ['app mount include plugin route', 'mount', 'plugin']
    )
    t.strictSame(
      (await json(app, post(`${prefix}/csv`, 'a,b', { headers: { 'content-type': 'text/csv' } })))
        .body,
      ['a', 'b']
    )
  }
})

t.test('not-found handlers answer in every version, with their hooks and decorators', async (t) => {
  let closed = 0
  const missing = (name) =>
    async function (request) {
      return [name, this.owner, request.server.owner, request.tell?.(), ...request.trail]
    }
  const app = await including(t, async (scope) => {
    scope
      .decorate('owner', 'outer')
      .addHook('onRequest', mark('plugin'))
      .addHook('onClose', async () => {
        closed++
      })
      .setNotFoundHandler(missing('top'))
    scope.register(async (inner) => {
      inner.decorate('owner', 'inner').decorateRequest('tell', function () {
        return this.method
      })
      inner
        .setNotFoundHandler({ preHandler: mark('own') }, missing('tasks'))
        .addHook('onRequest', mark('inner'))
        .get('/gone', async (_request, reply) => reply.callNotFound())
    }, { prefix: '/tasks' })
  }, { onRequest: mark('mount'), setUp: (app) => app.addHook('onRequest', mark('app')) })

  for (const prefix of PREFIXES) {
    const inner = 'tasks inner inner GET app mount plugin inner own'
    t.strictSame(
      await answers(
        app,
        ['/x', '/tasks/x', '/tasks/gone'].map((path) => prefix + path)
      ),
      ['top outer outer  app mount plugin', inner, inner]
    )
  }
  await app.close()
  t.equal(closed, 1)
})

t.test('a guard or rewrite that an onRoute hook makes by URL holds in any version', async (t) => {
  const app = await including(t, async (scope) => {
    scope.addHook('onRoute', (route) => {
      if (route.url.startsWith('/api/admin')) route.onRequest = [deny]
      route.url = route.url.replace('/old', '/new').replace(/^\/api\/x/, '/outer$&')
    })
    scope
      .get('/admin/a', ok)
      .aliasRoute(['/admin/b', { path: '/b', absolute: true }], 'GET', ok)
      .get('/old', ok)
      .get('/x', ok)
  })
  t.strictSame(
    await statuses(app, [...everywhere('/admin/a'), ...everywhere('/admin/b'), '/b']),
    Array(7).fill(401)
  )
  t.strictSame(
    await statuses(app, [...everywhere('/new'), '/outer/api/v2/x']),
    [200, 200, 200, 200]
  )
})

t.test('a route that an onRoute hook adds beside another is added once', async (t) => {
  const app = await including(t, async (scope) => {
    scope.addHook('onRoute', function ({ method, routePath }) {
      if (method === 'POST') this.options(routePath, served)
    })
    scope.post('/a', ok)
  })
  t.strictSame(
    await answers(
      app,
      everywhere('/a').map((url) => ({ method: 'OPTIONS', url }))
    ),
    ['v1', 'v1', 'v2']
  )
})

t.test('start-up fails for a route that would miss its mount or its place', async (t) => {
  const include = (plugin) => (app) =>
    app.register(
      createRouter().include(async (scope) => {
        plugin(scope, app)
      }),
      { prefix: '/api', versioning: { versions } }
    )
  await refuses(
    t,
    include((scope, app) => app.get.call(scope, '/a', ok)),
    'FST_ALIAS_NOT_ATTACHED',
    /^GET \/api\/a: it is in an included plugin/
  )
  await refuses(
    t,
    include((scope) =>
      scope
        .addHook('onRoute', (route) => {
          route.url = '/b'
        })
        .get('/a', ok)
    ),
    'FST_ALIAS_NOT_ATTACHED',
    /changed its URL to "\/b"/
  )
  await refuses(
    t,
    include((scope) => scope.get('/a', ok).aliasRoute('/a', 'GET', { since: 'v2' }, ok)),
    'FST_ALIAS_ROUTE_CLASH',
    /End one with "until"/
  )
})

t.test('a replaced route ends with until', async (t) => {
  const plugin = async (scope) =>
    scope
      .aliasRoute('/a', 'GET', { until: 'v1' }, says('old'))
      .aliasRoute('/a', 'GET', { since: 'v2' }, says('new'))
  const app = await including(t, plugin, { versioning: { header: 'api-version' } })
  t.strictSame(await answers(app, [header('v1', '/api/a'), header('v2', '/api/a')]), [
    'old v1',
    'new v2'
  ])
})

t.test('a shared schema with history may be used by an inner scope first', async (t) => {
  const options = { schema: { body: Type.Ref('Titled') } }
  const app = await including(t, async (scope) => {
    await scope
      .addSchema({ ...Titled, $id: 'Titled' })
      .register(async (inner) => inner.post('/inner', options, echo))
    scope.post('/outer', options, echo)
  })
  for (const url of ['/api/v1/inner', '/api/v1/outer']) {
    t.strictSame((await json(app, post(url, { name: 'x' }))).body, { title: 'x' })
  }
})

t.test('a deprecated version links a plain route to the newest', async (t) => {
  const app = await including(t, async (scope) => scope.get('/a/:id', ok), {
    versioning: { versions: [{ name: 'v1', deprecated: true }, 'v2'] }
  })
  t.equal(await successorOf(app, '/api/v1/a/7'), '/api/v2/a/7')
})

t.test("a plain route's mistakes stop the start", async (t) => {
  const declaring = (declare) =>
    including(t, async (scope) => {
      declare(scope)
    }, { prefix: '' })
  const query = { type: 'object' }
  const twoQueries = { schema: { query, querystring: query } }
  await t.rejects(
    declaring((scope) => scope.get('/a', twoQueries, ok)),
    { code: 'FST_ALIAS_NOT_ATTACHED', message: /one query schema/ }
  )
  await t.rejects(
    declaring((scope) => scope.get('/:id(^a', ok)),
    /regexp/i
  )
  await t.rejects(
    declaring((scope) => scope.get('', ok)),
    { code: 'FST_ALIAS_NOT_ATTACHED', message: /^GET : / }
  )
})

t.test('an included route keeps its empty list of tags', async (t) => {
  const handler = async ({ routeOptions }) => routeOptions.schema
  const app = await including(t, async (scope) =>
    scope.get('/a', { schema: { tags: [] } }, handler)
  )
  t.strictSame(await json(app, '/api/v1/a'), { tags: [] })
})

t.test('each form of an optional parameter has its URL without the version', async (t) => {
  const handler = async ({ routeOptions }) => [routeOptions.url]
  const app = await including(t, async (scope) => scope.aliasRoute('/b/:id?', 'GET', handler))
  t.strictSame(await answers(app, ['/api/v2/b', '/api/v2/b/1']), ['/api/b', '/api/b/:id'])
})

t.test('an included plugin can use the shorthand of a method that its scope added', async (t) => {
  const plugin = async (scope) => scope.copy('/copy', ok)
  const app = await createApp(t)
  await app.register(async (scope) => {
    scope.addHttpMethod('COPY')
    await scope.register(createRouter().include(plugin), { versioning: { versions: ['v1'] } })
  })
  t.strictSame(await json(app, { method: 'COPY', url: '/v1/copy' }), { ok: true })
})
