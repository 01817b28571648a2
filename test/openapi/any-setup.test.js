import cors from '@fastify/cors'
import swagger from '@fastify/swagger'
import swaggerUi from '@fastify/swagger-ui'
import { Type } from '@sinclair/typebox'
import Fastify from 'fastify'
import aliasRouter, { createRouter } from 'fastify-alias-router'
import t from 'tap'
import { createApp, documentOf, json, ok, operationsOf, valid, warningsOf } from '../support/app.js'
import { versionedApp } from '../support/versions.js'

const pathsOf = (document) => Object.keys(document.paths)

t.test('app.swagger() is right in an onReady hook that comes before ours', async (t) => {
  const app = Fastify()
  t.teardown(() => app.close())
  let early
  await app.register(swagger, { openapi: {} })
  app.addHook('onReady', async () => {
    early = app.swagger()
  })
  await app.register(aliasRouter)
  await app
    .aliasRoute(
      ['/a/:id', { path: '/b/:key', deprecated: true }],
      'GET',
      { schema: { params: Type.Object({ id: Type.Integer() }) } },
      ok
    )
    .ready()
  t.hasStrict((await valid(early)).paths['/b/{key}'].get, {
    deprecated: true,
    parameters: [{ name: 'key', schema: { type: 'integer' } }]
  })
})

t.test('other plugins find app.swagger, and the options that they kept are intact', async (t) => {
  const app = await createApp(t, { docs: true })
  const kept = []
  app.addHook('onRoute', (route) => {
    if (route.method === 'GET') kept.push(route)
  })
  await app.register(async (scope) => {
    scope.get('/reference.json', { schema: { hide: true } }, async () => scope.swagger())
  })
  t.ok(app.hasPlugin('@fastify/swagger') && app.hasDecorator('swagger'))
  app.aliasRoute(['/a/:id', '/b/:key'], 'GET', { schema: { summary: 'A' } }, ok)

  t.strictSame(pathsOf(await valid(await json(app, '/reference.json'))), ['/a/{id}', '/b/{key}'])
  t.strictSame(
    kept.slice(1).map(({ url, schema }) => `${url} ${JSON.stringify(schema)}`),
    ['/a/:id {"summary":"A"}', '/b/:id {"summary":"A"}']
  )
})

t.test('a warning names the routes that came before the plugin', async (t) => {
  const warningsAfter = (declare) =>
    warningsOf(async () => {
      const app = Fastify()
      await declare(app)
      await documentOf(app.register(aliasRouter, { docs: true }))
      await app.close()
    })

  t.strictSame(await warningsAfter((app) => app.register(cors).get('/files/*', ok)), [])
  t.match(
    await warningsAfter((app) =>
      app
        .post('/a', ok)
        .get('/a/:id', ok)
        .put('/a/:id', { constraints: { host: 'a.test' } }, ok)
        .get('/b', ok)
    ),
    [
      {
        code: 'FSTWRN_ALIAS_NOT_LISTED',
        message: /^POST \/a, GET \/a\/:id, PUT \/a\/:id, GET \/b: served, but .* with `await`/
      }
    ]
  )
  t.match(await warningsAfter((app) => app.all('/c', ok)), [
    { message: /^GET \/c, .* and \d+ more: / }
  ])
  t.match(
    await warningsAfter(async (app) =>
      (await app.register(swagger)).get('/hidden', { schema: { hide: true } }, ok).get('/a/:id', ok)
    ),
    [{ message: /^GET \/a\/:id: / }]
  )
})

t.test('a warning names a route that OpenAPI has no place for', async (t) => {
  const app = await createApp(t, { docs: true })
  app.addHttpMethod('REPORT').aliasRoute(['/a', '/b'], 'REPORT', ok)
  for (const host of ['a.test', 'b.test']) {
    app.aliasRoute('/c', 'GET', { constraints: { host } }, ok)
  }
  t.match(await warningsOf(() => documentOf(app)), [
    { message: /^REPORT \/a: .*3\.2\.0/ },
    { message: /^GET \/c: .*other constraints/ }
  ])
})

t.test('OpenAPI 3.2 lists further methods as it does for a plain route', async (t) => {
  const app = await createApp(t, { docs: { openapi: { openapi: '3.2.0' } } })
  for (const method of ['REPORT', 'SEARCH']) app.addHttpMethod(method)
  await app
    .route({ method: ['REPORT', 'SEARCH'], url: '/plain', handler: ok })
    .aliasRoute('/ours', ['REPORT', 'SEARCH'], ok)
    .ready()
  const { paths } = app.apiDocument()
  t.strictSame(Object.keys(paths['/ours'].additionalOperations), ['REPORT', 'SEARCH'])
  t.hasStrict(paths['/ours'], paths['/plain'])
  // No validator reads 3.2 yet, so the operations are checked where 3.1 has room for them.
  const { REPORT: get, SEARCH: post } = paths['/ours'].additionalOperations
  await valid({ ...app.apiDocument(), openapi: '3.1.0', paths: { '/ours': { get, post } } })
})

t.test('an option that cannot be honoured is a warning', async (t) => {
  const docs = {
    openapi: { swagger: '2.0' },
    swagger: { swagger: { host: 'a.test' }, decorator: 'spec', openapi: {} }
  }
  const ignored = (warnings) =>
    warnings.map(({ code, message }) => `${code} ${message.split('"')[1]}`)
  t.strictSame(
    ignored(await warningsOf(() => createApp(t, { docs }))),
    ['swagger.swagger', 'openapi.swagger', 'swagger.decorator', 'swagger.openapi'].map(
      (option) => `FSTWRN_ALIAS_OPTION_IGNORED docs.${option}`
    )
  )
  const fixed = { mode: 'static', specification: { document: { openapi: '3.1.0' } } }
  t.strictSame(ignored(await warningsOf(() => createApp(t, { docs: { swagger: fixed } }))), [
    'FSTWRN_ALIAS_OPTION_IGNORED docs.swagger.mode'
  ])
})

t.test('a copy that an onRoute hook makes is listed', async (t) => {
  const app = await createApp(t, { docs: true })
  app.addHook('onRoute', function (route) {
    if (route.method === 'GET' && !route.url.startsWith('/mirror')) {
      this.route({ ...route, url: `/mirror${route.url}` })
    }
  })
  const document = await documentOf(app.aliasRoute(['/a/:id', '/b/:key'], 'GET', ok))
  t.strictSame(pathsOf(document).sort(), [
    '/a/{id}',
    '/b/{key}',
    '/mirror/a/{id}',
    '/mirror/b/{key}'
  ])
  t.equal(new Set(operationsOf(document).map(({ operationId }) => operationId)).size, 4)
})

t.test("a version's document has only the tags that it uses", async (t) => {
  const router = createRouter()
    .get('/a', { since: 'v2', schema: { tags: ['a', 'undeclared'] } }, ok)
    .get('/b', { since: 'v3', schema: { tags: ['b'] } }, ok)
    .get('/c', ok)
  const app = await versionedApp(t, {}, router, {
    docs: { openapi: { tags: [{ name: 'a' }, { name: 'b' }, { name: 'unused' }] } }
  })
  const tagsOf = async (version) => (await documentOf(app, version)).tags?.map(({ name }) => name)
  t.strictSame(
    [await tagsOf('v1'), await tagsOf('v2'), await tagsOf('v3'), await tagsOf()],
    [undefined, ['a'], ['a', 'b'], ['a', 'b', 'unused']]
  )
})

t.test('the pages open on the newest live version of all routers', async (t) => {
  async function opensOn (...lists) {
    const app = await createApp(t, { docs: { redoc: true } })
    for (const [at, versions] of lists.entries()) {
      await app.register(createRouter().get(`/${at}`, ok), { versioning: { versions } })
    }
    return /spec-url="\.\/(?:versions\/(.+)\/)?json"/.exec(
      (await app.inject('/docs/redoc')).body
    )[1]
  }
  const old = (name) => ({ name, deprecated: true })
  t.equal(await opensOn(['v2', 'v3'], ['v1', 'v2']), 'v3')
  t.strictSame(
    [await opensOn(['v10'], ['v9']), await opensOn(['v9'], ['v10']), await opensOn()],
    ['v10', 'v10', undefined]
  )
  t.equal(await opensOn(['beta'], ['zeta', 'beta', 'alpha']), 'alpha')
  t.equal(await opensOn(['v1', old('v2')]), 'v1')
  t.equal(await opensOn([old('v1')]), undefined)
})

t.test("the app's own document lists a further method only in OpenAPI 3.2", async (t) => {
  async function pathsWith (options) {
    const app = await Fastify()
      .addHttpMethod('REPORT')
      .register(swagger, options)
      .register(aliasRouter)
    await app.aliasRoute('/a', 'GET', ok).aliasRoute('/b', 'REPORT', ok).ready()
    return pathsOf(options.openapi?.openapi ? app.swagger() : await valid(app.swagger()))
  }
  t.strictSame([
    await pathsWith({}),
    await pathsWith({ openapi: {} }),
    await pathsWith({ openapi: { openapi: '3.2.0' } })
  ], [['/a'], ['/a'], ['/a', '/b']])
})

t.test("references of the app's swagger to shared schemas still lead somewhere", async (t) => {
  const content = { 'application/json': { schema: { $ref: '#/components/schemas/def-0' } } }
  const app = await Fastify()
    .register(swagger, {
      openapi: { components: { responses: { Problem: { description: 'A problem', content } } } }
    })
    .register(aliasRouter, { docs: true })
  app.addSchema({ $id: 'Problem', type: 'object' })
  app.aliasRoute('/a', 'GET', { schema: { response: { 200: Type.String() } } }, ok)
  app.addHook('onRoute', (route) => {
    route.config.swaggerTransform = ({ schema, url }) => ({
      schema: { ...schema, summary: 'Late' },
      url
    })
    route.links = { 200: { again: { operationId: 'getA' } } }
  })
  app.aliasRoute('/b', 'GET', ok).aliasRoute('/none', 'POST', {
    schema: {
      body: Object.assign(() => {}, {
        '~standard': { jsonSchema: { input: () => ({ type: 'object' }) } }
      })
    },
    validatorCompiler: () => () => true
  }, ok)
  t.hasStrict(await documentOf(app), {
    components: { schemas: { 'def-0': { type: 'object' } } },
    paths: { '/b': { get: { summary: 'Late' } } }
  })
})

t.test('links follow statusCode, and a successor on another host is named in full', async (t) => {
  const app = await createApp(t, { docs: true })
  const links = { 201: { again: { operationId: 'postA' } } }
  app.aliasRoute(
    '/a',
    'POST',
    { statusCode: 201, links, deprecated: { successor: 'https://new.test/a' } },
    ok
  )
  t.hasStrict((await documentOf(app)).paths['/a'].post, {
    'x-successor': 'https://new.test/a',
    responses: { 201: { links: links[201] } }
  })
})

t.test('app.swaggerCSP is there wherever swagger-ui would give it', async (t) => {
  const alone = await Fastify().register(swagger).register(swaggerUi)
  t.strictSame((await createApp(t, { docs: true })).swaggerCSP, alone.swaggerCSP)
  const own = { script: [], style: [] }
  t.equal(
    (await Fastify().decorate('swaggerCSP', own).register(aliasRouter, { docs: true })).swaggerCSP,
    own
  )
})

t.test('with a basePath function, the page is told where it stands in the app', async (t) => {
  const app = await createApp(t, { basePath: () => '/shop', docs: { routePrefix: '/api/docs' } })
  t.match((await app.inject('/api/docs/static/theme/versions.js')).body, '"pagePath":"/api/docs/"')
})

t.test("the app's document has an included plugin's HEAD routes and method lists", async (t) => {
  const app = await Fastify()
    .register(swagger, { openapi: {}, exposeHeadRoutes: true })
    .register(aliasRouter, { docs: { swagger: { exposeHeadRoutes: true } } })
  const swaggerTransform = ({ schema, url }) => ({ schema: { ...schema, summary: 'Own' }, url })
  await app
    .register(
      createRouter()
        .include(async (scope) => {
          scope.get('/a', { schema: { operationId: 'read' } }, ok)
          scope.route({ method: ['PUT', 'POST'], url: '/b', handler: ok })
          scope.route({
            method: ['PATCH', 'DELETE'],
            url: '/b',
            schema: { summary: 'Change' },
            handler: ok
          })
        })
        .get('/c', { config: { swaggerTransform }, schema: { operationId: 'own' } }, ok),
      { versioning: { versions: ['v1'] } }
    )
    .ready()
  const { paths } = await valid(app.swagger())
  t.strictSame(Object.keys(paths).sort(), ['/v1/a', '/v1/b', '/v1/c'])
  t.strictSame(Object.keys((await documentOf(app)).paths['/v1/a']).sort(), ['get', 'head'])
  t.strictSame(
    [Object.keys(paths['/v1/a']), paths['/v1/b'].put.operationId, paths['/v1/c'].head.summary],
    [['get', 'head'], undefined, 'Own']
  )
})

t.test('a plugin may set swaggerTransform later, and links may name a class', async (t) => {
  const app = await Fastify()
    .register(swagger, { openapi: {} })
    .register(aliasRouter, { docs: true })
  const kept = []
  app.addHook('onRoute', (route) => kept.push(route))
  const links = { again: { operationId: 'getA' } }
  app.aliasRoute(
    '/a',
    'GET',
    { schema: { response: { default: Type.String() } }, links: { default: links } },
    ok
  )
  kept[0].config.swaggerTransform = ({ schema, url }) => ({
    schema: { ...schema, summary: 'Later' },
    url
  })
  t.hasStrict((await documentOf(app)).paths['/a'].get, {
    summary: 'Later',
    responses: { default: { links } }
  })
})

t.test('the documents list the routes of a second registration in an inner scope', async (t) => {
  const app = await createApp(t, { docs: true })
  await app.register(async (scope) => {
    await scope.register(aliasRouter)
    scope.aliasRoute('/inner', 'GET', ok)
  })
  t.strictSame(pathsOf(await documentOf(app.aliasRoute('/outer', 'GET', ok))).sort(), [
    '/inner',
    '/outer'
  ])
})
