import { fileURLToPath } from 'node:url'
import autoload from '@fastify/autoload'
import rateLimit from '@fastify/rate-limit'
import { TypeBoxValidatorCompiler } from '@fastify/type-provider-typebox'
import { Type } from '@sinclair/typebox'
import Fastify from 'fastify'
import { createRouter } from 'fastify-alias-router'
import {
  jsonSchemaTransform, serializerCompiler, validatorCompiler
} from 'fastify-type-provider-zod'
import t from 'tap'
import { z } from 'zod'
import {
  createApp, deny, documentOf, echo, json, mark, ok, operationsOf, parameterNames, refuses,
  statuses, trail
} from '../support/app.js'

const urlsOf = (app) => app.listAliases().map(({ url }) => url)

t.test('every shorthand takes one path or a list, and chains', async (t) => {
  const app = await createApp(t, { docs: true })
  const router = createRouter()
  const verbs = ['get', 'post', 'put', 'patch', 'delete', 'options', 'head']
  for (const verb of verbs) {
    t.equal(
      router[verb](['/x', '/y'], async (request, reply) => reply.header('x-verb', verb).send()),
      router
    )
  }
  router.all('/any', { handler: ok }).aliasRoute('/two', ['get', 'post'], {}, ok)
  await app.register(router)

  for (const verb of verbs) {
    t.equal((await app.inject({ method: verb, url: '/y' })).headers['x-verb'], verb)
  }
  t.strictSame(
    app
      .listAliases()
      .filter(({ url }) => url === '/any')
      .map(({ method }) => method)
      .sort(),
    app.supportedMethods.sort()
  )
  t.strictSame(Object.keys((await documentOf(app)).paths), ['/x', '/y', '/any', '/two'])
})

t.test('prefixes join in every mix of slashes', async (t) => {
  const mixes = (name) => [name, `/${name}`, `${name}/`, `/${name}/`]
  for (const scopePrefix of ['', ...mixes('v1')]) {
    for (const mountPrefix of mixes('api')) {
      for (const prefix of mixes('users')) {
        const app = await createApp(t)
        await app.register(
          async (scope) =>
            scope.register(createRouter({ prefix }).get(['/me', 'self'], ok), {
              prefix: mountPrefix
            }),
          { prefix: scopePrefix }
        )
        const expected = ['me', 'self'].map((end) => `${scopePrefix && '/v1'}/api/users/${end}`)
        t.strictSame([urlsOf(app), await statuses(app, expected)], [expected, [200, 200]])
      }
    }
  }
})

t.test('/ under a prefix answers with and without the slash, and is documented once', async (t) => {
  const app = await createApp(t, { docs: true })
  await app.register(createRouter({ prefix: '/users' }).get('/', ok), { prefix: '/' })
  t.strictSame(
    await statuses(app, ['/users', '/users/', { method: 'HEAD', url: '/users/' }]),
    [200, 200, 200]
  )
  t.strictSame(Object.keys((await documentOf(app)).paths), ['/users'])
})

t.test("a prefix's parameter reaches handler and docs, though no schema names it", async (t) => {
  const router = createRouter({ prefix: '/orgs/{org}' }).get(
    ['/users/:id', '/people/:pid'],
    { schema: { params: Type.Object({ id: Type.Integer() }, { additionalProperties: false }) } },
    echo
  )
  const app = await createApp(t, { docs: true })
  await app.register(router)
  await app.register(
    async (scope) => scope.setValidatorCompiler(TypeBoxValidatorCompiler).register(router),
    { prefix: '/compiled' }
  )

  for (const url of ['/orgs/acme/people/7', '/compiled/orgs/acme/users/7']) {
    t.strictSame((await json(app, url)).params, { org: 'acme', id: 7 })
  }
  t.strictSame(parameterNames((await documentOf(app)).paths['/orgs/{org}/people/{pid}'].get), [
    'path:org',
    'path:pid'
  ])
})

t.test('each mount of one router has its own guard, tags, responses and ids', async (t) => {
  const router = createRouter({ prefix: '/users', tags: ['users'] }).get(
    ['/:id', { path: '/by/:id', schema: { tags: ['old'] } }],
    { schema: { operationId: 'getUser', tags: ['read'] } },
    ok
  )
  const app = await createApp(t, { docs: true })
  await app.register(router, { prefix: '/v1' })
  await app.register(router, {
    prefix: '/v2',
    tags: ['v2'],
    onRequest: deny,
    schema: { response: { 401: Type.Object({ denied: Type.Boolean() }) } }
  })
  app.get('/sibling', { schema: { hide: true } }, ok)

  t.strictSame(
    await statuses(app, [
      '/v1/users/1',
      '/v2/users/1',
      '/v2/users/by/1',
      '/v1/v2/users/1',
      '/sibling'
    ]),
    [200, 401, 401, 404, 200]
  )
  t.strictSame(
    operationsOf(await documentOf(app)).map(({ operationId, tags, responses }) => [
      operationId,
      tags,
      Object.keys(responses)
    ]),
    [
      ['getUser', ['users', 'read'], ['200']],
      ['getUser_getV1UsersByById', ['users', 'old'], ['200']],
      ['getUser_getV2UsersById', ['v2', 'users', 'read'], ['200', '401']],
      ['getUser_getV2UsersByById', ['v2', 'users', 'old'], ['200', '401']]
    ]
  )
  t.strictSame(urlsOf(app), [
    '/v1/users/:id',
    '/v1/users/by/:id',
    '/v2/users/:id',
    '/v2/users/by/:id'
  ])
})

t.test('hooks accumulate from the outside in, and never reach a sibling', async (t) => {
  const child = createRouter({ onRequest: mark('child') }).get(
    ['/a', { path: '/b', onRequest: mark('entry') }],
    { onRequest: mark('route') },
    trail
  )
  const parent = createRouter({ onRequest: mark('parent') })
    .include(child, { onRequest: mark('include') })
    .get('/own', { onRequest: undefined }, trail)
  const app = await createApp(t)
  await app.addHook('onRequest', mark('app')).register(parent, { onRequest: mark('mount') })

  t.strictSame(await json(app, '/b'), [
    'app',
    'mount',
    'parent',
    'include',
    'child',
    'route',
    'entry'
  ])
  t.strictSame(await json(app, '/own'), ['app', 'mount', 'parent'])
})

t.test('other options are defaults that an inner level can refine', async (t) => {
  const answer = (name) => (error, request, reply) =>
    reply.code(error.statusCode ?? 500).send([name])
  const fail = async () => {
    throw new Error('no')
  }
  const child = createRouter({
    config: { b: 'child' },
    schema: { headers: Type.Object({ 'x-b': Type.String() }) }
  })
    .aliasRoute(
      '/config',
      ['GET', 'POST'],
      async ({
        routeOptions: {
          config: { a, b }
        }
      }) => [a, b]
    )
    .get('/inherits', fail)
    .get('/own', { errorHandler: answer('route') }, fail)
    .post('/large', { bodyLimit: 100 }, ok)
  const app = await createApp(t)
  await app.register(
    createRouter({ bodyLimit: 10, errorHandler: answer('parent') }).include(child),
    {
      config: { a: 'mount', b: 'mount' },
      constraints: { host: 'api.test' },
      schema: { headers: Type.Object({ 'x-a': Type.String() }), body: Type.Object({}) }
    }
  )

  const headers = { host: 'api.test', 'x-a': '1', 'x-b': '2' }
  t.strictSame(
    await Promise.all(['/config', '/inherits', '/own'].map((url) => json(app, { url, headers }))),
    [['mount', 'child'], ['parent'], ['route']]
  )
  const post = (url) => ({ method: 'POST', url, headers, payload: { text: 'more than ten bytes' } })
  t.strictSame(
    await statuses(app, [
      post('/config'),
      post('/large'),
      '/config',
      { url: '/config', headers: { host: 'api.test', 'x-b': '2' } }
    ]),
    [413, 200, 404, 400]
  )
})

t.test('a declaration has one rate limit across mounts, and its neighbour another', async (t) => {
  const app = await createApp(t)
  await app.register(rateLimit, { global: false })
  const router = createRouter({ config: { rateLimit: { max: 2, timeWindow: 60_000 } } })
    .get('/a', ok)
    .get('/b', ok)
  await app.register(router, { prefix: '/v1' })
  await app.register(async (scope) => scope.register(router), { prefix: '/v2' })
  t.strictSame(
    await statuses(app, ['/v1/a', '/v2/a', '/v1/a', '/v2/a', '/v2/b']),
    [200, 200, 429, 429, 200]
  )
})

t.test('a router takes on the scope that it is registered in, in two apps at once', async (t) => {
  const router = createRouter()
    .get('/who', async function (request) {
      return [this.label, ...request.trail]
    })
    .get('/fail', async () => {
      throw new Error('no')
    })
  for (const label of ['first', 'second']) {
    const app = await createApp(t)
    await app.register(async (scope) => {
      scope
        .decorate('label', label)
        .addHook('onRequest', mark('scope'))
        .setErrorHandler(async () => ['handled'])
      await scope.register(router, { prefix: '/r' })
    }, { prefix: '/scope' })
    t.strictSame(
      [await json(app, '/scope/r/who'), await json(app, '/scope/r/fail')],
      [[label, 'scope'], ['handled']]
    )
  }
})

t.test('@fastify/autoload finds routers, and keeps them apart', async (t) => {
  const dir = fileURLToPath(new URL('../support/autoloaded', import.meta.url))
  for (const encapsulate of [true, false]) {
    const app = await createApp(t)
    await app.register(autoload, {
      dir,
      encapsulate,
      options: { prefix: '/api', url: 'postgres://localhost', database: {} }
    })
    t.strictSame(urlsOf(app).sort(), [
      '/api/orders',
      '/api/orders/all',
      '/api/users',
      '/api/users/all'
    ])
    const response = await app.inject('/api/users/all')
    t.strictSame(
      [response.json(), response.headers['x-users'], response.headers['x-orders']],
      [['users'], 'yes', undefined]
    )
  }
})

t.test('Zod validates, serializes and documents', async (t) => {
  const app = await createApp(t, { docs: { swagger: { transform: jsonSchemaTransform } } })
  app.setValidatorCompiler(validatorCompiler).setSerializerCompiler(serializerCompiler)
  const seen = []
  app.addHook('preHandler', async ({ params }) => {
    seen.push(params)
  })
  const schema = {
    params: z.object({ id: z.coerce.number() }),
    response: { 200: z.object({ id: z.number() }) }
  }
  const headers = z.object({})
  await app.register(
    createRouter({ prefix: '/orgs/:org', schema: { params: schema.params, headers } }).get(
      ['/users/:id', '/people/:pid'],
      { schema },
      async ({ params }) => params
    )
  )

  t.strictSame(await json(app, '/orgs/acme/people/7'), { id: 7 })
  t.strictSame(seen, [{ org: 'acme', id: 7 }])
  t.strictSame(await statuses(app, ['/orgs/acme/people/x']), [400])
  const { parameters } = (await documentOf(app)).paths['/orgs/{org}/people/{pid}'].get
  t.strictSame(parameters.map(({ name, schema }) => [name, schema.type]), [
    ['org', 'string'],
    ['pid', 'number']
  ])
})

t.test('mistakes', async (t) => {
  const mount = (options) => (app) => app.register(createRouter().get('/:id', ok), options)
  await refuses(t, mount({ prefix: 7 }), 'FST_ALIAS_INVALID_PATH', /the prefix is 7/)
  await refuses(
    t,
    mount({ prefix: '/a/*' }),
    'FST_ALIAS_INVALID_PATH',
    /^The mount at "\/a\/\*": .* wildcard/
  )
  await refuses(t, mount({ prefix: '/:a?' }), 'FST_ALIAS_INVALID_PATH', /optional parameter/)
  await refuses(
    t,
    mount({ prefix: '/:id' }),
    'FST_ALIAS_INVALID_PATH',
    /^GET \/:id\/:id: two parameters/
  )
  await refuses(t, mount({ prefx: '/a' }), 'FST_ALIAS_MISSPELT_OPTION', /"prefix"/)
  await refuses(t, mount({ tags: [1] }), 'FST_ALIAS_INVALID_OPTION', /list of strings/)
  await refuses(
    t,
    () => createRouter('/users'),
    'FST_ALIAS_INVALID_OPTION',
    /^A router: the options are '\/users'/
  )
  await refuses(
    t,
    () => createRouter().include({}),
    'FST_ALIAS_INVALID_OPTION',
    /made by createRouter/
  )
  await refuses(
    t,
    () => createRouter().get('/a', { prefix: '/b' }, ok),
    'FST_ALIAS_INVALID_OPTION',
    /on a router or mount/
  )
  await t.rejects(Fastify().register(createRouter(), { prefix: '/a' }).ready(), {
    code: 'FST_ALIAS_PLUGIN_MISSING',
    message: /^The mount at "\/a"/
  })

  const [outer, middle, inner] = [createRouter(), createRouter(), createRouter()]
  outer.include(middle.include(inner))
  t.throws(() => inner.include(outer), { code: 'FST_ALIAS_ROUTER_CYCLE' })
  t.throws(() => inner.include(inner), { code: 'FST_ALIAS_ROUTER_CYCLE' })

  await (await createApp(t)).register(outer)
  t.throws(() => inner.get('/late', ok), {
    code: 'FST_ALIAS_ROUTER_LOADED',
    message: /^GET \/late/
  })
  t.throws(() => outer.include(createRouter()), { code: 'FST_ALIAS_ROUTER_LOADED' })
})

t.test("an onRoute hook that rewrites a prefix's root moves both its forms", async (t) => {
  const app = await createApp(t)
  app.addHook('onRoute', (route) => {
    route.url = route.url.replace('/things', '/items')
  })
  await app.register(createRouter({ prefix: '/things' }).get('/', ok), {
    versioning: { versions: ['v1', 'v2'] }
  })
  t.strictSame(
    await statuses(app, ['/v1/items', '/v1/items/', '/v1/things', '/v1/things/']),
    [200, 200, 404, 404]
  )
})
