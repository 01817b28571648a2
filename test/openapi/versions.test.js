import Module from 'node:module'
import { runInNewContext } from 'node:vm'
import swagger from '@fastify/swagger'
import { Type } from '@sinclair/typebox'
import Fastify from 'fastify'
import aliasRouter, { createRouter } from 'fastify-alias-router'
import t from 'tap'
import { parse } from 'yaml'
import {
  createApp, deny, documentOf, json, ok, operationsOf, routing, statuses, valid
} from '../support/app.js'
import { versionedApp } from '../support/versions.js'

const returning = (schema, more) => ({
  schema: { operationId: 'read', response: { 200: schema } },
  ...more
})
const idsByPath = (document) =>
  operationsOf(document).map(({ path, operationId }) => `${path} ${operationId}`)
const twoShapes = () =>
  createRouter()
    .get('/a', returning(Type.Integer(), { since: 'v2' }), ok)
    .get('/a', returning(Type.String()), ok)
const typeOf = (document) =>
  document.paths['/a'].get.responses[200].content['application/json'].schema.type

t.test("a version's document has its routes once, and the unversioned ones", async (t) => {
  const app = await createApp(t, { docs: true })
  app.get('/plain', { schema: { operationId: 'plain' } }, ok).aliasRoute('/health', 'GET', ok)
  const router = createRouter()
    .get(['/a', '/b/:n?'], { schema: { operationId: 'read' } }, ok)
    .get('/new', { since: 'v2' }, ok)
  await app.register(router, {
    versioning: { versions: ['v1', { name: 'v2', aliases: ['latest'] }], default: 'v1' }
  })
  await app.register(createRouter().get('/c', ok), {
    versioning: { versions: ['v2', 'v3'], header: 'api-version' }
  })

  const unversioned = ['/plain plain', '/health getHealth']
  const aliases = (version) => [
    `/${version}/a read`,
    `/${version}/b/{n} read_getBByN`,
    `/${version}/b read_getB`
  ]
  t.strictSame(idsByPath(await documentOf(app, 'v1')), [...unversioned, ...aliases('v1')])
  t.strictSame(idsByPath(await documentOf(app, 'v2')), [
    ...unversioned,
    ...aliases('v2'),
    '/v2/new getNew',
    '/c getC'
  ])
  t.strictSame(idsByPath(await documentOf(app, 'v3')), [...unversioned, '/c getC'])

  const whole = await documentOf(app)
  t.strictSame(
    idsByPath(whole).filter((line) => line.includes('/a ')),
    ['/v1/a read', '/v2/a read_getV2A', '/latest/a read_getLatestA', '/a read_getA']
  )
  t.equal(whole.paths['/a'].get['x-alias-of'], '/v1/a')
  t.equal(app.apiDocument('latest'), app.apiDocument('v2'))
  t.throws(() => app.apiDocument('v9'), {
    code: 'FST_ALIAS_VERSION_UNKNOWN',
    message: /v1, v2, v3/
  })
})

t.test('each header version has its own shape, and the whole document the newest', async (t) => {
  const app = await createApp(t, { docs: { swagger: { exposeHeadRoutes: true } } })
  await app.register(swagger, { openapi: {} })
  await app.register(twoShapes(), {
    versioning: { versions: [{ name: 'v1', deprecated: true }, 'v2', 'v3'], header: 'api-version' }
  })

  const documents = await Promise.all(
    ['v1', 'v2', 'v3', undefined].map((version) => documentOf(app, version))
  )
  t.strictSame(documents.map(typeOf), ['string', 'integer', 'integer', 'integer'])
  t.strictSame(
    documents.map(({ paths }) => paths['/a'].get.deprecated),
    [true, undefined, undefined, undefined]
  )
  t.strictSame(documents.map(idsByPath), Array(4).fill(['/a read', '/a read_head']))
  t.equal(typeOf(await valid(app.swagger())), 'integer', "as does an app's own")
  t.strictSame(
    app.listAliases().map(({ versions }) => versions),
    [['v1', 'v2', 'v3']]
  )
})

t.test('a version that falls through to an unversioned route documents that route', async (t) => {
  const app = await createApp(t, { docs: true })
  app.aliasRoute('/a', 'GET', returning(Type.String()), ok)
  await app.register(createRouter().get('/a', returning(Type.Integer(), { since: 'v2' }), ok), {
    versioning: { versions: ['v1', 'v2'], query: 'v' }
  })
  t.strictSame(
    [typeOf(await documentOf(app, 'v1')), typeOf(await documentOf(app, 'v2'))],
    ['string', 'integer']
  )
})

t.test('an operation says how to ask for its version', async (t) => {
  const operationWith = async (versioning, version, options = returning(Type.String())) => {
    const app = await versionedApp(t, versioning, createRouter().get('/a', options, ok))
    return (await documentOf(app, version)).paths['/a'].get
  }
  const schema = (name) => ({ type: 'string', enum: [name], default: name })
  const declaresHeader = {
    schema: {
      headers: Type.Object({ 'Api-Version': Type.String(), other: Type.String() }),
      querystring: Type.Object({ q: Type.String() })
    }
  }

  t.hasStrict(
    (await operationWith({ header: 'api-version', query: 'v' }, 'v2', declaresHeader)).parameters,
    [
      { name: 'q' },
      { name: 'other' },
      { in: 'header', name: 'api-version', required: true, schema: schema('v2') }
    ]
  )
  t.hasStrict((await operationWith({ query: 'v', default: 'v1' }, 'v1')).parameters, [
    { in: 'query', name: 'v', required: false, schema: schema('v1') }
  ])
  t.strictSame((await operationWith({ mediaType: 'shop' }, 'v2')).responses[200].content, {
    'application/json; version=v2': { schema: { type: 'string' } },
    'application/json': { schema: { type: 'string' } }
  })
  t.equal(
    (await operationWith({ mediaType: 'shop' }, undefined, {}))['x-accept'],
    'application/vnd.shop.v3+json'
  )
  t.equal(
    (await operationWith({ resolve: () => 'v1' }, 'v2')).description,
    'As served in version v2.'
  )
})

t.test("a version's document holds only the schemas that it uses", async (t) => {
  const app = await createApp(t, { docs: true })
  for (const [$id, inner] of [
    ['Leaf', Type.String()],
    ['Old', Type.Ref('Leaf')],
    ['New', Type.String()]
  ]) { app.addSchema(Type.Object({ inner }, { $id })) }
  const router = createRouter()
    .get('/a', returning(Type.Ref('Old')), ok)
    .get('/a', returning(Type.Ref('New'), { since: 'v2' }), ok)
  await app.register(router, { versioning: { versions: ['v1', 'v2'] } })
  const schemasOf = async (version) =>
    Object.keys((await documentOf(app, version)).components.schemas)
  t.strictSame(
    [await schemasOf('v1'), await schemasOf('v2'), await schemasOf()],
    [['Leaf', 'Old'], ['New'], ['Leaf', 'Old', 'New']]
  )
})

t.test('documents are built on first use, once, and served as JSON and YAML', async (t) => {
  const built = []
  const transformObject = ({ openapiObject }) => {
    built.push(openapiObject.info.version)
    return openapiObject
  }
  const app = await versionedApp(t, {}, undefined, { docs: { swagger: { transformObject } } })
  await app.ready()
  t.strictSame(built, [])

  const document = await valid(await json(app, '/docs/versions/v2/json'))
  t.strictSame(parse((await app.inject('/docs/versions/v2/yaml')).body), document)
  t.strictSame(built, ['v2'])
  t.strictSame(
    await statuses(app, ['/docs/versions/v9/json', '/docs/versions/__proto__/yaml', '/docs/redoc']),
    [404, 404, 404]
  )
})

t.test("uiHooks and transformSpecification cover the versions' documents and ReDoc", async (t) => {
  const guarded = await versionedApp(t, {}, undefined, {
    docs: { redoc: true, ui: { uiHooks: { onRequest: deny } } }
  })
  t.strictSame(
    await statuses(guarded, [
      '/docs/versions/v1/json',
      '/docs/versions/v1/yaml',
      '/docs/redoc',
      '/docs/redoc/redoc.js'
    ]),
    [401, 401, 401, 401]
  )

  const transformSpecification = (document) => Object.assign(document, { paths: {} })
  const filtered = await versionedApp(t, {}, undefined, {
    docs: { ui: { transformSpecification } }
  })
  t.strictSame((await json(filtered, '/docs/versions/v1/json')).paths, {})
  t.strictSame(Object.keys((await documentOf(filtered, 'v1')).paths), ['/v1/a'])
})

t.test('Swagger UI gets a selector when there are versions, wherever it is served', async (t) => {
  async function configOf (app) {
    const window = { SwaggerUIBundle: (config) => JSON.parse(JSON.stringify(config)) }
    const document = {
      currentScript: { src: 'http://proxy.test/shop/docs/static/theme/versions.js' }
    }
    runInNewContext((await app.inject('/docs/static/theme/versions.js')).body, {
      window,
      document,
      URL
    })
    return window.SwaggerUIBundle({ url: 'ignored' })
  }
  t.strictSame(await configOf(await createApp(t, { docs: true })), {
    url: 'http://proxy.test/shop/docs/json'
  })
  t.strictSame(
    (await configOf(await versionedApp(t, { versions: ['v1', 'v2'] }))).urls.map(
      ({ name, url }) => `${name} ${new URL(url).pathname}`
    ),
    [
      'All versions /shop/docs/json',
      'v2 /shop/docs/versions/v2/json',
      'v1 /shop/docs/versions/v1/json'
    ]
  )
})

t.test('the page links to its files relatively, unless indexPrefix is set', async (t) => {
  const own = { theme: { js: [{ filename: 'own.js', content: '' }] } }
  const app = await createApp(t, { docs: { routePrefix: 'api/docs/', ui: own } })
  t.match((await app.inject('/api/docs')).body, 'src="./docs/static/theme/own.js"')
  t.match(
    (await app.inject('/api/docs/?urls.primaryName=v1')).body,
    'src="./static/theme/versions.js"'
  )
  t.match(
    (await (await createApp(t, { docs: { ui: { indexPrefix: '/shop' } } })).inject('/docs')).body,
    'src="/shop/docs/static/swagger-ui-bundle.js"'
  )
})

t.test('ReDoc is served from local files, for the whole API or one version', async (t) => {
  const app = await createApp(t, { docs: { redoc: true } }, routing({ ignoreTrailingSlash: true }))
  app.addHook('onRequest', async ({ query }, reply) => {
    if (query.csp) reply.header('content-security-policy', "default-src 'self'")
  })
  await app.register(createRouter().get('/a', ok), { versioning: { versions: ['v1'] } })
  const page = async (url) => (await app.inject(url)).body

  t.match(await page('/docs/redoc'), '<redoc spec-url="./versions/v1/json">')
  t.match(await page('/docs/redoc?version='), '<redoc spec-url="./json">')
  t.match(
    await page('/docs/redoc/?version=v1&csp=1'),
    '<redoc spec-url="../versions/v1/json" disable-search>'
  )
  t.notMatch(await page('/docs/redoc/redoc.js'), 'cdn.redoc.ly')
  t.strictSame(
    await statuses(app, ['/docs/redoc/redoc.js', '/docs/redoc?version="><script>']),
    [200, 404]
  )
})

t.test('ReDoc says what to install if it is missing', async (t) => {
  const resolve = Module._resolveFilename
  t.capture(Module, '_resolveFilename', (name, ...rest) =>
    resolve.call(Module, name.replace(/^redoc\//, 'not-installed/'), ...rest)
  )
  await t.rejects(
    Fastify()
      .register(aliasRouter, { docs: { redoc: true } })
      .ready(),
    { code: 'FST_ALIAS_DOCS_UNAVAILABLE', message: /npm install redoc/ }
  )
})
