import { Type } from '@sinclair/typebox'
import t from 'tap'
import { parse } from 'yaml'
import {
  createApp, deny, documentOf, json, ok, operationsOf, parameterNames, statuses, valid
} from '../support/app.js'

const params = Type.Object({ id: Type.Integer() })
const User = Type.Object({ id: Type.Integer(), nick: Type.Union([Type.String(), Type.Null()]) })
const idsOf = (document) => operationsOf(document).map(({ operationId }) => operationId)

for (const openapi of ['3.0.3', '3.1.0']) {
  t.test(`OpenAPI ${openapi}`, async (t) => {
    const create = (t) => createApp(t, { docs: { openapi: { openapi } } })

    t.test('each method and path has its own id, and a new alias renames nothing', async (t) => {
      const idsFor = async (paths) => {
        const app = await create(t)
        app.aliasRoute(paths, ['PUT', 'PATCH'], { schema: { operationId: 'update' } }, ok)
        return idsOf(await documentOf(app))
      }
      t.strictSame(await idsFor(['/a', '/b']), [
        'update',
        'update_patchA',
        'update_putB',
        'update_patchB'
      ])
      t.strictSame(await idsFor(['/a', '/new', '/b']), [
        'update',
        'update_patchA',
        'update_putNew',
        'update_patchNew',
        'update_putB',
        'update_patchB'
      ])
    })

    t.test('each path has the parameters that it takes, under its names', async (t) => {
      const app = await create(t)
      const querystring = Type.Object({
        text: Type.String(),
        type: Type.String(),
        q: Type.Optional(Type.String())
      })
      app.aliasRoute(
        [
          '/items/:id',
          '/products/:pid',
          {
            path: '/mine',
            params: () => ({ id: 1 }),
            query: { type: 'own' },
            rename: { query: { q: 'text' } }
          }
        ],
        'GET',
        { schema: { params, querystring, description: 'One item.', response: { 200: User } } },
        ok
      )

      const { paths, ...document } = await documentOf(app)
      t.equal(document.openapi, openapi)
      t.strictSame(paths['/products/{pid}'].get.parameters.at(-1), {
        in: 'path',
        name: 'pid',
        required: true,
        schema: { type: 'integer' }
      })
      t.strictSame(paths['/mine'].get.parameters, [
        { in: 'query', name: 'q', required: true, schema: { type: 'string' } }
      ])
      t.hasStrict(paths['/mine'].get, {
        'x-alias-of': '/items/{id}',
        description: 'One item.\n\nAlias of `/items/{id}`.'
      })
      t.strictSame(
        [paths['/items/{id}'].get.description, paths['/items/{id}'].get['x-alias-of']],
        ['One item.', undefined]
      )
    })

    t.test('every path syntax becomes a template', async (t) => {
      const app = await create(t)
      for (const path of [
        '/notes/:id?',
        '/files/*',
        '/near/:lat-:lng',
        '/jobs/:id(\\d+)::cancel',
        '/'
      ]) {
        app.aliasRoute(path, 'GET', ok)
      }
      app.aliasRoute('/n/:id(\\d+)', 'GET', { schema: { params } }, ok)
      await app.register(async (scope) => scope.aliasRoute('/', 'GET', ok), {
        prefix: '/orgs/:org'
      })

      const { paths } = await documentOf(app)
      t.strictSame(Object.keys(paths), [
        '/notes/{id}',
        '/notes',
        '/files/{*}',
        '/near/{lat}-{lng}',
        '/jobs/{id}:cancel',
        '/',
        '/n/{id}',
        '/orgs/{org}'
      ])
      t.strictSame(parameterNames(paths['/notes'].get), [])
      t.strictSame(paths['/jobs/{id}:cancel'].get.parameters[0].schema, {
        type: 'string',
        pattern: '^(\\d+)$'
      })
    })

    t.test('a shared query schema is renamed too', async (t) => {
      const app = await create(t)
      app.addSchema(Type.Object({ text: Type.String(), page: Type.Integer() }, { $id: 'Search' }))
      app.aliasRoute(
        ['/a', { path: '/b', rename: { query: { q: 'text' } } }],
        'GET',
        { schema: { querystring: Type.Ref('Search') } },
        ok
      )
      t.strictSame(parameterNames((await documentOf(app)).paths['/b'].get), [
        'query:q',
        'query:page'
      ])
    })

    t.test('only a method that takes a body documents one', async (t) => {
      const app = await create(t)
      app.aliasRoute('/a', ['GET', 'POST'], { schema: { body: User } }, ok)
      const { get, post } = (await documentOf(app)).paths['/a']
      t.strictSame([get.requestBody, post.requestBody.required], [undefined, true])
    })

    t.test('shared and recursive schemas are components named by their $id', async (t) => {
      const app = await create(t)
      for (const $id of ['User', 'https://shop.test/a', 'https://shop.test//a']) {
        app.addSchema({ ...User, $id })
      }
      const Tree = Type.Recursive((Self) => Type.Object({ children: Type.Array(Self) }), {
        $id: 'Tree',
        description: 'A tree'
      })
      app.aliasRoute(
        ['/a', '/b'],
        'POST',
        { schema: { body: Type.Array(Tree), response: { 200: Type.Ref('User'), 201: Tree } } },
        ok
      )

      const { paths, components } = await documentOf(app)
      t.strictSame(Object.keys(components.schemas), [
        'User',
        'https_shop.test_a',
        'https_shop.test_a_2',
        'Tree'
      ])
      t.strictSame(paths['/b'].post.responses[200].content['application/json'].schema, {
        $ref: '#/components/schemas/User'
      })
      t.equal(paths['/b'].post.responses[201].description, 'A tree')
    })
  })
}

t.test('ids are identifiers, and unique whatever the paths and their neighbours', async (t) => {
  const app = await createApp(t, { docs: true })
  app.get('/before', { schema: { operationId: 'getEarly' } }, ok)
  app.aliasRoute('/early', 'GET', ok)
  app.aliasRoute(
    ['/a-b', '/a/b', '/a_b', { path: '/own', schema: { operationId: 'own' } }],
    'GET',
    ok
  )
  app.aliasRoute('/late', 'GET', ok)
  app.listAliases()
  app.get('/after', { schema: { operationId: 'getLate' } }, ok)
  app.aliasRoute(['/c', '/d'], 'GET', { schema: { operationId: '2nd.list' } }, ok)

  const ids = idsOf(await documentOf(app))
  t.match(ids, [
    'getEarly',
    'getLate',
    'getEarly_getEarly',
    'getAB',
    'getAB_getAB',
    /^getAB_getAB_\w{6}$/,
    'own',
    'getLate_alias',
    '2nd.list',
    '_2nd_list_getD'
  ])
})

t.test("an entry's tags replace its route's, and hide works per entry", async (t) => {
  const app = await createApp(t, { docs: true })
  app.aliasRoute(
    ['/a', { path: '/b', schema: { tags: ['legacy'] } }, { path: '/c', schema: { hide: true } }],
    'GET',
    { schema: { tags: ['users'] } },
    ok
  )
  t.strictSame(operationsOf(await documentOf(app)).map(({ path, tags }) => [path, tags]), [
    ['/a', ['users']],
    ['/b', ['legacy']]
  ])
})

t.test('the documented success status is the one that is sent', async (t) => {
  const app = await createApp(t, { docs: true })
  app.aliasRoute(
    ['/a', { path: '/b', statusCode: 200 }, { path: '/c', statusCode: 204 }],
    'POST',
    { statusCode: 201, schema: { response: { 201: User } } },
    ok
  )
  app.aliasRoute('/d', 'POST', { statusCode: 202 }, ok)
  app.aliasRoute('/e', 'POST', { statusCode: 202, schema: { response: { '2xx': User } } }, ok)

  const document = await documentOf(app)
  t.strictSame(
    operationsOf(document).map(({ responses }) => Object.keys(responses)),
    [['201'], ['200'], ['204'], ['202'], ['202', '2XX']]
  )
  t.strictSame(document.paths['/c'].post.responses[204], { description: 'Default Response' })
  t.ok(document.paths['/e'].post.responses[202].content)
})

t.test('HEAD is listed only on request, and a method that OpenAPI lacks never', async (t) => {
  for (const exposeHeadRoutes of [false, true]) {
    const app = await createApp(t, { docs: { swagger: { exposeHeadRoutes } } })
    app.addHttpMethod('PROPFIND')
    app.aliasRoute(
      ['/a/:id', { path: '/me', params: { id: 1 } }],
      ['GET', 'PROPFIND'],
      { schema: { params, operationId: 'read' } },
      ok
    )
    t.strictSame(
      idsOf(await documentOf(app)),
      exposeHeadRoutes
        ? ['read', 'read_head', 'read_getMe', 'read_getMe_head']
        : ['read', 'read_getMe']
    )
  }
})

t.test("swagger's transforms and base path still apply", async (t) => {
  const app = await createApp(t, {
    docs: {
      openapi: { servers: [{ url: '/api' }] },
      swagger: {
        transform: ({ schema, url }) => ({
          schema: { ...schema, summary: `app ${url}` },
          url: url.replace('moved', 'there')
        }),
        transformObject: ({ openapiObject }) => ({
          ...openapiObject,
          'x-seen': Object.keys(openapiObject.paths)
        })
      }
    }
  })
  app.get('/api/plain', ok)
  app.aliasRoute([
    '/api',
    '/api/moved',
    {
      path: '/api/own',
      config: { swaggerTransform: ({ schema }) => ({ schema: { ...schema, summary: 'own' } }) }
    },
    { path: '/api/none', config: { swaggerTransform: false } }
  ], 'GET', ok)

  const document = await documentOf(app)
  t.strictSame(document['x-seen'], ['/plain', '/', '/there', '/own', '/none'])
  t.strictSame(
    operationsOf(document).map(({ summary }) => summary),
    ['app /api/plain', 'app /api', 'app /api/moved', 'own', undefined]
  )
  t.equal(document.paths['/own'].get['x-alias-of'], '/')
})

t.test('the docs routes serve the page and one document, built once', async (t) => {
  const app = await createApp(t, {
    docs: { routePrefix: '/manual', openapi: { info: { title: 'Shop', version: '2' } } }
  })
  app.aliasRoute(['/a', '/b'], 'GET', ok)
  const document = await documentOf(app)

  t.hasStrict(document, { openapi: '3.1.0', info: { title: 'Shop' } })
  t.equal(app.apiDocument(), document)
  t.equal(app.swagger(), document)
  t.strictSame(await valid(await json(app, '/manual/json')), document)
  t.strictSame(parse((await app.inject('/manual/yaml')).body), document)
  t.match((await app.inject('/manual')).body, 'swagger-ui-bundle.js')
})

t.test('uiHooks guard every docs route and nothing else', async (t) => {
  for (const hook of ['onRequest', 'preHandler']) {
    const app = await createApp(t, { docs: { ui: { uiHooks: { [hook]: deny } } } })
    app.aliasRoute('/a', 'GET', ok)
    t.strictSame(
      await statuses(app, [
        '/docs',
        '/docs/json',
        '/docs/yaml',
        '/docs/static/swagger-ui.css',
        '/a'
      ]),
      [401, 401, 401, 401, 200]
    )
  }
})

t.test('ui: false keeps the document and serves no routes', async (t) => {
  const app = await createApp(t, { docs: { ui: false } })
  app.aliasRoute('/a', 'GET', ok)
  t.throws(() => app.apiDocument(), {
    code: 'FST_ALIAS_DOCS_UNAVAILABLE',
    message: /app.ready\(\)/
  })
  t.strictSame(await statuses(app, ['/docs', '/docs/json']), [404, 404])
  t.strictSame(Object.keys((await documentOf(app)).paths), ['/a'])
})

t.test('without docs, swagger is not registered', async (t) => {
  const app = await createApp(t)
  await app.ready()
  t.notOk(app.hasPlugin('@fastify/swagger'))
  t.throws(() => app.apiDocument(), { code: 'FST_ALIAS_DOCS_UNAVAILABLE', message: /docs: true/ })
})

t.test("an onRoute hook's changes to one route show on that route alone", async (t) => {
  const app = await createApp(t, { docs: true })
  app.addHook('onRoute', (route) => {
    route.schema.tags?.push(route.url)
    route.url = `/edge${route.url}`
  })
  app.aliasRoute(['/a/:id', '/b/:key'], 'POST', { schema: { tags: ['own'] } }, ok)
  t.strictSame(operationsOf(await documentOf(app)).map(({ path, tags }) => [path, tags]), [
    ['/edge/a/{id}', ['own', '/a/:id']],
    ['/edge/b/{key}', ['own', '/b/:id']]
  ])
})

t.test("openapi and routePrefix also work in their own plugins' options", async (t) => {
  const app = await createApp(t, {
    docs: {
      swagger: { openapi: { info: { title: 'Shop', version: '1' } } },
      ui: { routePrefix: '/manual' }
    }
  })
  t.equal((await valid(await json(app, '/manual/json'))).info.title, 'Shop')
})

t.test("a server's path is cut off with the defaults of its variables", async (t) => {
  const variables = { base: { default: 'api' } }
  const servers = [{ url: 'https://shop.test/{base}', variables }]
  const app = await createApp(t, { docs: { ui: false, openapi: { servers } } })
  app.aliasRoute(['/api/a', '/api/b'], 'GET', ok)
  t.strictSame(Object.keys((await documentOf(app)).paths), ['/a', '/b'])
})

t.test("a server's variable without a default gets swagger's own error", async (t) => {
  const servers = [{ url: 'https://shop.test/{base}' }]
  const app = await createApp(t, { docs: { ui: false, openapi: { servers } } })
  await t.rejects(documentOf(app), /provide a default value for each URL variable/)
})

t.test('a shared schema that is nested in a plain route becomes a reference', async (t) => {
  const Owner = Type.Object({ name: Type.String() }, { $id: 'Owner' })
  const app = await createApp(t, { docs: { ui: false } })
  app.addSchema(Owner)
  app.get('/plain', { schema: { response: { 200: Type.Object({ owner: Owner }) } } }, ok)
  const { content } = (await documentOf(app)).paths['/plain'].get.responses[200]
  t.strictSame(content['application/json'].schema.properties, {
    owner: { $ref: '#/components/schemas/Owner' }
  })
})
