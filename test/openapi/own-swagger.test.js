import swagger from '@fastify/swagger'
import { Type } from '@sinclair/typebox'
import Fastify from 'fastify'
import aliasRouter, { createRouter } from 'fastify-alias-router'
import {
  jsonSchemaTransform, serializerCompiler, validatorCompiler
} from 'fastify-type-provider-zod'
import t from 'tap'
import { z } from 'zod'
import { documentOf, echo, json, operationsOf, parameterNames, valid } from '../support/app.js'

const paths = ['/users/:id', '/people/:pid', { path: '/me', params: () => ({ id: 1 }) }]
const listed = (document) =>
  operationsOf(document).map((operation) =>
    [operation.method, operation.path, ...parameterNames(operation)].join(' ')
  )
const expected = ['get /users/{id} path:id', 'get /people/{pid} path:pid', 'get /me']

async function build (swaggerOptions, { docs, swaggerFirst } = {}) {
  const app = Fastify()
  const plugins = [
    [aliasRouter, { docs }],
    [swagger, { openapi: {}, ...swaggerOptions }]
  ]
  for (const plugin of swaggerFirst ? plugins.reverse() : plugins) await app.register(...plugin)
  return app
}

async function ownDocument (app) {
  await app.ready()
  return valid(app.swagger())
}

t.test("an app's own swagger and transform list every alias, with or without docs", async (t) => {
  const transform = ({ schema, url }) => ({ schema: { ...schema, summary: 'transformed' }, url })
  for (const docs of [false, true]) {
    for (const swaggerFirst of [false, true]) {
      const app = await build({ transform }, { docs, swaggerFirst })
      app.aliasRoute(
        paths,
        'GET',
        { schema: { operationId: 'user', params: Type.Object({ id: Type.Integer() }) } },
        echo
      )

      const document = await ownDocument(app)
      t.strictSame(listed(document), expected)
      t.strictSame(
        operationsOf(document).map(({ summary }) => summary),
        Array(3).fill('transformed')
      )
      t.strictSame(
        (await json(app, '/people/7')).params,
        { id: 7 },
        'and the route still validates'
      )
      if (docs) t.strictSame(listed(await valid(await json(app, '/docs/json'))), expected)
    }
  }
})

t.test("a route's own swaggerTransform sees the alias", async (t) => {
  const app = await build({}, { docs: true })
  const swaggerTransform = ({ schema, url }) => ({ schema: { ...schema, summary: url } })
  app.aliasRoute(paths, 'GET', { config: { swaggerTransform } }, echo)
  t.strictSame(
    operationsOf(await ownDocument(app)).map(({ summary }) => summary),
    ['/users/{id}', '/people/{pid}', '/me']
  )
  t.strictSame(listed(await documentOf(app)), expected)
})

t.test('with Zod and HEAD routes', async (t) => {
  const app = await build({ transform: jsonSchemaTransform, exposeHeadRoutes: true })
  app.setValidatorCompiler(validatorCompiler).setSerializerCompiler(serializerCompiler)
  const schema = {
    operationId: 'user',
    params: z.object({ id: z.coerce.number() }),
    response: { 200: z.object({ params: z.any() }) }
  }
  app.aliasRoute(paths, 'GET', { schema }, echo)
  app.aliasRoute(
    '/dates/:day',
    'GET',
    { schema: { params: z.object({ day: z.coerce.date() }) } },
    echo
  )
  app.aliasRoute('/bare', 'GET', { schema: { operationId: 'bare' } }, echo)

  const document = await ownDocument(app)
  t.strictSame(
    listed(document),
    [...expected, 'get /dates/{day} path:day', 'get /bare'].flatMap((line) => [
      line,
      line.replace('get', 'head')
    ])
  )
  t.equal(document.paths['/users/{id}'].get.parameters[0].schema.type, 'number')
})

t.test('ids are unique across scopes that each register the plugin', async (t) => {
  const app = Fastify()
  await app.register(swagger, { openapi: {} })
  for (const prefix of ['/a', '/b']) {
    app.register(
      async (scope) =>
        scope
          .register(aliasRouter)
          .register(createRouter().get('/x', { schema: { operationId: 'read' } }, echo)),
      { prefix }
    )
  }
  t.strictSame(
    operationsOf(await ownDocument(app)).map(({ operationId }) => operationId),
    ['read', 'read_getBX']
  )
})
