import swagger from '@fastify/swagger'
import swaggerUi from '@fastify/swagger-ui'
import { Type } from '@sinclair/typebox'
import Fastify from 'fastify'
import aliasRouter, { createRouter } from 'fastify-alias-router'
import {
  jsonSchemaTransform, serializerCompiler, validatorCompiler
} from 'fastify-type-provider-zod'
import t from 'tap'
import { z } from 'zod'
import { documentOf, ok, operationsOf, valid } from '../support/app.js'
import { Titled } from '../support/history.js'

const versioning = { versions: ['v1', 'v2'] }
const openapi = {
  info: { title: 'Tasks', version: '3' },
  servers: [{ url: 'https://tasks.test/api' }],
  security: [{ key: [] }],
  tags: [{ name: 'tasks', description: 'To do' }],
  components: {
    securitySchemes: {
      jwt: { type: 'http', scheme: 'bearer' },
      key: { type: 'apiKey', in: 'header', name: 'x-key' }
    },
    schemas: { Own: { type: 'string' } }
  }
}

async function build (options, docs = true, isFirst = true) {
  const app = Fastify()
  const plugins = [
    [swagger, options],
    [aliasRouter, { docs }]
  ]
  for (const plugin of isFirst ? plugins : plugins.reverse()) await app.register(...plugin)
  return app
}

const including = (app, plugin, more) =>
  app.register(
    createRouter().include(async (scope) => {
      plugin(scope)
    }),
    { prefix: '/api', versioning: { ...versioning, ...more } }
  )

t.test("our documents take the app's info, servers, security, tags and components", async (t) => {
  for (const isFirst of [true, false]) {
    const app = await build({ openapi }, true, isFirst)
    app.addSchema({ ...Titled, $id: 'Titled' })
    const schema = {
      tags: ['tasks'],
      security: [{ jwt: [] }],
      headers: Type.Object({ 'x-key': Type.String() }),
      response: { 200: Type.Ref('Titled') }
    }
    await including(app, (scope) => scope.get('/me', { schema }, ok))

    const document = await documentOf(app)
    t.hasStrict(document, openapi)
    t.strictSame(Object.keys(document.components.schemas).sort(), ['Own', 'Titled', 'Titled_v1'])
    t.strictSame(operationsOf(document).map(({ path, parameters }) => [path, parameters]), [
      ['/v1/me', undefined],
      ['/v2/me', undefined]
    ])
    t.strictSame((await documentOf(app, 'v1')).info, { title: 'Tasks', version: 'v1' })
    t.strictSame(Object.keys((await valid(app.swagger())).paths), ['/v1/me', '/v2/me'])
  }
})

t.test('with docs.openapi they take only the security schemes that a route needs', async (t) => {
  const app = await build({ openapi }, { openapi: { info: { title: 'Ours', version: '1' } } })
  const { info, servers, components } = await documentOf(
    app.get('/me', { schema: { security: [{ jwt: [] }] } }, ok)
  )
  t.strictSame(
    [info.title, servers, Object.keys(components.securitySchemes)],
    ['Ours', undefined, ['jwt']]
  )
})

t.test("a Swagger 2 document's security schemes are translated", async (t) => {
  const securityDefinitions = {
    basic: { type: 'basic' },
    key: { type: 'apiKey', in: 'header', name: 'k' },
    code: { type: 'oauth2', flow: 'application', tokenUrl: 'https://a.test' },
    web: {
      type: 'oauth2',
      flow: 'implicit',
      authorizationUrl: 'https://a.test',
      scopes: { read: 'Read' }
    }
  }
  const app = await build({
    swagger: { info: { title: 'Old', version: '1' }, securityDefinitions }
  })
  t.hasStrict(
    (await documentOf(app.get('/me', { schema: { security: [{ basic: [] }] } }, ok))).components
      .securitySchemes,
    {
      basic: { scheme: 'basic' },
      key: securityDefinitions.key,
      code: { flows: { clientCredentials: { tokenUrl: 'https://a.test' } } },
      web: { flows: { implicit: { scopes: { read: 'Read' } } } }
    }
  )
})

t.test("what the app's document hides, ours hide, in every version", async (t) => {
  const transform = ({ schema, url }) => ({
    schema: { ...schema, hide: schema?.hide || url.includes('secret'), summary: 'By the app' },
    url
  })
  for (const source of [{}, { header: 'v' }]) {
    const app = await build(
      { openapi: {}, hideUntagged: true, hiddenTag: 'internal', transform },
      { swagger: { exposeHeadRoutes: true } }
    )
    const tagged = (...tags) => ({ schema: { tags, response: { 200: Titled } } })
    const declare = (scope) =>
      scope
        .get('/shown', tagged('a'), ok)
        .get('/untagged', ok)
        .get('/internal', tagged('internal'), ok)
        .get('/secret', tagged('a'), ok)
    await including(
      declare(app),
      (scope) =>
        declare(scope)
          .aliasRoute('/x', 'GET', { until: 'v1' }, ok)
          .aliasRoute('/x', 'GET', { since: 'v2', ...tagged('a') }, ok),
      source
    )

    const operations = operationsOf(await documentOf(app, 'v1'))
    t.strictSame(
      operations.map(({ method, path }) => `${method} ${path.replace('/v1', '')}`),
      ['get /shown', 'head /shown', 'get /api/shown', 'head /api/shown']
    )
    t.strictSame(
      operations.filter(({ method }) => method === 'get').map(({ summary }) => summary),
      ['By the app', 'By the app']
    )
  }
})

t.test('a transform that rewrites URLs hides nothing', async (t) => {
  const app = await build({
    openapi: {},
    transform: ({ schema, url }) => ({ schema, url: `/public${url}` })
  })
  t.strictSame(Object.keys((await documentOf(app.aliasRoute('/a', 'GET', ok))).paths), ['/a'])
})

t.test('a Zod schema is converted, or the error says which transform to pass', async (t) => {
  const withZod = async (body, docs) => {
    const app = await build({ openapi: {}, transform: jsonSchemaTransform }, docs)
    app.setValidatorCompiler(validatorCompiler).setSerializerCompiler(serializerCompiler)
    await including(app, (scope) =>
      scope.post('/a', {
        schema: {
          body,
          response: { 200: { content: { 'application/json': { schema: z.string() } } } }
        }
      }, ok)
    )
    return (await documentOf(app, 'v1')).paths['/api/v1/a'].post
  }
  const operation = await withZod(z.object({ n: z.number() }))
  t.hasStrict(
    [operation.requestBody, operation.responses[200]].map(
      ({ content }) => content['application/json'].schema
    ),
    [{ properties: { n: { type: 'number' } } }, { type: 'string' }]
  )

  const dated = z.object({ day: z.coerce.date() })
  await t.rejects(withZod(dated), {
    code: 'FST_ALIAS_DOCS_UNAVAILABLE',
    message: /^POST \/api\/v1\/a: schema.body .* docs.swagger.transform/
  })
  t.ok((await withZod(dated, { swagger: { transform: jsonSchemaTransform } })).requestBody)
})

t.test('a UI at our prefix is refused, before or after us', async (t) => {
  for (const isFirst of [true, false]) {
    const start = async (routePrefix) => {
      const plugins = [
        [swaggerUi, { routePrefix }],
        [aliasRouter, { docs: true }]
      ]
      const app = Fastify().register(swagger, { openapi: {} })
      for (const plugin of isFirst ? plugins : plugins.reverse()) await app.register(...plugin)
      return (await app.inject('/docs/json')).statusCode
    }
    await t.rejects(start('/docs'), {
      code: 'FST_ALIAS_DOCS_UNAVAILABLE',
      message: /at \/docs\. Give one of the two another routePrefix/
    })
    t.equal(await start('/documentation'), 200)
  }
})

t.test("a plain route with a list of methods keeps the app's document valid", async (t) => {
  const app = await build({ openapi: {} })
  await including(app, (scope) => scope.route({ method: ['GET', 'POST'], url: '/a', handler: ok }))
  t.strictSame(
    operationsOf(await documentOf(app, 'v1')).map(({ operationId }) => operationId),
    ['getApiA', 'postApiA']
  )
  t.equal(operationsOf(await valid(app.swagger())).length, 4)
})
