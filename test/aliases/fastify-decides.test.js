import { Type } from '@sinclair/typebox'
import Fastify from 'fastify'
import aliasRouter, { converted, createRouter } from 'fastify-alias-router'
import t from 'tap'
import {
  createApp, deny, echo, json, needsFastify, ok, refuses, routing, statuses, warningsOf
} from '../support/app.js'
import { post, Titled } from '../support/history.js'
import { linksOf } from '../support/links.js'
import { answers, header, served } from '../support/versions.js'

const versioning = { versions: ['v1', 'v2'] }
const withBody = { schema: { body: Type.Object({ q: Type.String() }) } }

t.test('addHttpMethod decides which methods get the body schema', async (t) => {
  const app = await createApp(t, {}, { exposeHeadRoutes: false })
  app.addHttpMethod('GET', { hasBody: true, overrideExisting: true }).addHttpMethod('COPY')
  app.aliasRoute('/a', ['GET', 'POST', 'COPY'], withBody, ok)
  t.strictSame(
    await statuses(app, [
      { url: '/a', payload: { q: {} } },
      { url: '/a', payload: { q: 'x' } },
      { method: 'COPY', url: '/a' }
    ]),
    [400, 200, 200]
  )

  await refuses(
    t,
    (app) =>
      app
        .aliasRoute('/a', ['GET', 'POST'], withBody, ok)
        .addHttpMethod('GET', { hasBody: true, overrideExisting: true }),
    'FST_ALIAS_NOT_ATTACHED',
    /^GET \/a: GET took no body.*Call addHttpMethod before/
  )
})

t.test('a schema part that is undefined gets the warning of Fastify', async (t) => {
  const app = await createApp(t)
  const warnings = await warningsOf(() =>
    app.aliasRoute('/a', 'POST', { schema: { body: undefined } }, ok).ready()
  )
  t.match(warnings, [{ code: 'FSTWRN001' }])
})

t.test('validateInput answers as on a plain route', needsFastify(12), async (t) => {
  const app = await createApp(t)
  const handler = async (request) => [
    request.validateInput({ name: 'y', title: 'y' }, 'body'),
    request.validateInput({}, 'body'),
    request.getValidationFunction('body').errors.length
  ]
  await app.register(createRouter().post('/a', { schema: { body: Titled } }, handler), {
    versioning
  })
  for (const url of ['/v1/a', '/v2/a']) {
    t.strictSame(await json(app, post(url, { name: 'x', title: 'x' })), [true, false, 1])
  }
})

t.test('a thenable from a validator never lets an unconverted request through', async (t) => {
  const app = await createApp(t)
  const validatorCompiler = () => () => ({ then: (resolve) => resolve?.(false) })
  await app.register(
    createRouter().post('/a', { schema: { body: Titled }, validatorCompiler }, echo),
    { versioning }
  )
  t.hasStrict(await json(app, post('/v1/a', { name: 'x' })), {
    statusCode: 500,
    code: 'FST_ALIAS_ASYNC_VALIDATOR'
  })
})

t.test('a custom schemaController compiles what history needs, in an inner scope', async (t) => {
  const seen = []
  const buildValidator =
    (shared) =>
      ({ schema }) => {
        seen.push([Object.keys(shared).includes('Own'), Object.keys(schema.properties ?? {})])
        return () => true
      }
  const app = await createApp(t, {}, { schemaController: { compilersFactory: { buildValidator } } })
  app.post('/first', withBody, ok)
  const schema = {
    body: Type.Object({
      n: converted(Type.Number(), { in: 'v2', from: Type.String(), up: Number, down: String })
    }),
    headers: Type.Object({ 'X-Key': Type.String() })
  }
  app.register(async (scope) =>
    scope
      .addSchema({ $id: 'Own' })
      .register(createRouter().post('/a', { schema, until: 'v1' }, echo), { versioning })
  )
  t.strictSame((await json(app, post('/v1/a', { n: '1' }))).body, { n: 1 })
  t.strictSame(seen.slice(0, 3), [
    [false, ['q']],
    [true, ['X-Key']],
    [true, ['n']]
  ])
})

t.test('an error handler sees 200 and not the success status', async (t) => {
  const app = await createApp(t)
  app.setErrorHandler(async (_error, _request, reply) => [reply.statusCode])
  app.aliasRoute('/a', 'GET', { statusCode: 201 }, async ({ query }, reply) => {
    if (query.code) reply.code(query.code)
    throw new Error('failed')
  })
  t.strictSame([await json(app, '/a'), await json(app, '/a?code=409')], [[200], [409]])
})

t.test('a returned Response keeps its headers, and gets ours', async (t) => {
  const app = await createApp(t)
  const headers = {
    vary: 'Accept-Encoding',
    link: '</next>; rel="next"',
    'api-version': 'wrong',
    'set-cookie': 'a=1'
  }
  const respond = async () => new Response('body', { status: 202, headers })
  app.get('/*', respond)
  const router = createRouter()
    .get(['/a', { path: '/old', deprecated: true }], { until: 'v1' }, respond)
    .get('/bare', async () => new Response('bare'))
  await app.register(router, { versioning: { ...versioning, header: 'api-version' } })

  const response = await app.inject(header('v1', '/old'))
  t.hasStrict(response, {
    statusCode: 202,
    body: 'body',
    headers: {
      vary: 'Accept-Encoding, api-version',
      'api-version': 'v1',
      deprecation: '@0',
      'set-cookie': 'a=1'
    }
  })
  t.strictSame(linksOf(response), { next: '/next', 'successor-version': '/a' })
  t.equal(
    (await app.inject(header('v2', '/old'))).headers.vary,
    'Accept-Encoding, api-version',
    'also from the route behind'
  )
  t.hasStrict(await app.inject(header('v1', '/bare')), {
    body: 'bare',
    headers: { vary: 'api-version' }
  })
})

t.test('maxParamLength holds for a renamed wildcard, and for redirects', async (t) => {
  const app = await createApp(t, {}, routing({ maxParamLength: 5 }))
  app.aliasRoute(
    ['/files/:name', '/f/*', { path: '/long', params: { name: 'too long' }, redirect: true }],
    'GET',
    echo
  )
  t.strictSame(await statuses(app, ['/f/12345', '/f/123456', '/long']), [200, 414, 200])
})

t.test('two spellings that the router takes for one path are one route', async (t) => {
  const app = await createApp(t, {}, routing({ ignoreTrailingSlash: true }))
  app.aliasRoute(['/a/:id', '/a/:id/', '/b/:id/', '/b/:id'], 'GET', ok)
  t.strictSame(
    app.listAliases().map(({ url }) => url),
    ['/a/:id', '/b/:id/']
  )
  t.throws(
    () => app.aliasRoute(['/c', { path: '/c/', onRequest: ok }], 'GET', ok),
    { code: 'FST_ALIAS_ROUTE_CLASH' },
    'but no guard is dropped'
  )
  t.strictSame(await statuses(app, ['/a/1/', '/b/1', '/b/1/']), [200, 200, 200])
})

t.test('a name that the router would cut short is refused', async (t) => {
  await refuses(
    t,
    (app) => app.aliasRoute('/teams/{team-id}', 'GET', ok),
    'FST_ALIAS_INVALID_PATH',
    /"team-id", but the router ends a name at a hyphen/
  )
})

t.test('versioned routers on two hosts answer each by its own versions', async (t) => {
  const app = await createApp(t)
  const on = (host, versions, more) =>
    app.register(createRouter().get('/a', served), {
      constraints: { host },
      versioning: { versions, header: 'api-version', ...more }
    })
  await on('a.test', ['v1', 'v2', 'v3'], { default: 'v1' })
  await on('b.test', ['v1'])
  const ask = (host, version) => ({
    url: '/a',
    headers: { host, ...(version && { 'api-version': version }) }
  })
  t.strictSame(
    await answers(app, [
      ask('a.test', 'v3'),
      ask('b.test', 'v3'),
      ask('b.test', 'v9'),
      ask('a.test'),
      ask('b.test'),
      ask('b.test', 'v1'),
      ask('c.test', 'v1')
    ]),
    ['v3', 'VERSION_UNKNOWN', 'VERSION_UNKNOWN', 'v1', 'VERSION_REQUIRED', 'v1', 404]
  )
})

t.test("Accept-Version is refused where Fastify's constraint would hide routes", async (t) => {
  const declare = (app) =>
    app
      .register(createRouter().get('/a', served), {
        versioning: { ...versioning, header: 'Accept-Version' }
      })
      .get('/legacy', { constraints: { version: '1.0.0' } }, ok)
  await refuses(
    t,
    declare,
    'FST_ALIAS_INVALID_VERSIONING',
    /^GET \/a: another route has constraints.version/
  )

  const version = {
    name: 'version',
    storage: () => new Map(),
    validate () {},
    deriveConstraint: ({ headers }) => headers.other
  }
  const app = Fastify(routing({ constraints: { version } }))
  await app.register(aliasRouter)
  t.strictSame(
    await answers(declare(app), [{ url: '/a', headers: { 'accept-version': 'v2' } }]),
    ['v2'],
    'a strategy of its own may read another header'
  )
})

t.test('hasRoute and findRoute', async (t) => {
  const app = await createApp(t)
  app.aliasRoute(['/users/:id', '/people/:who'], 'GET', ok)
  await app.register(createRouter().get('/a', { since: 'v2' }, ok), {
    versioning: { ...versioning, path: true, header: 'v' }
  })
  const has = (url) => app.hasRoute({ method: 'GET', url })
  const find = (url, aliasVersion) =>
    app.findRoute({ method: 'GET', url, constraints: aliasVersion && { aliasVersion } })

  t.strictSame(['/people/:who', '/v2/a', '/v1/a', '/a'].map(has), [true, true, false, false])
  t.strictSame({ ...find('/people/7').params }, { id: '7' })
  t.strictSame(
    [undefined, 'v1', 'v2', 'v9'].map((version) => find('/a', version) !== null),
    [false, false, true, false]
  )
})

t.test('a malformed schema gets the error of Fastify', async (t) => {
  await refuses(
    t,
    (app) =>
      app.aliasRoute(
        '/a',
        'GET',
        { schema: { headers: { type: 'object', properties: null } } },
        ok
      ),
    'FST_ERR_SCH_VALIDATION_BUILD',
    /properties/
  )
})

t.test('a bare alias that respells the first entry is that entry', async (t) => {
  const app = await createApp(t, {}, routing({ ignoreTrailingSlash: true }))
  app.aliasRoute([{ path: '/a', onRequest: deny }, '/a/'], 'GET', ok)
  t.strictSame(
    app.listAliases().map(({ url }) => url),
    ['/a']
  )
  t.strictSame(await statuses(app, ['/a', '/a/']), [401, 401])
})
