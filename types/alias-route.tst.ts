import type { TypeBoxTypeProvider } from '@fastify/type-provider-typebox'
import { Type } from '@sinclair/typebox'
import Fastify from 'fastify'
import plugin, {
  aliasRouter,
  errorCodes,
  type AliasConfig,
  type AliasRow
} from 'fastify-alias-router'
import { expect, test } from 'tstyche'

const app = Fastify().withTypeProvider<TypeBoxTypeProvider>()
const schema = {
  params: Type.Object({ id: Type.Integer() }),
  querystring: Type.Object({ full: Type.Optional(Type.Boolean()) }),
  body: Type.Object({ name: Type.String() }),
  response: { 200: Type.Object({ id: Type.Integer() }) }
}
const handler = async () => ({ id: 1 })

test('the plugin', () => {
  expect(plugin).type.toBe(aliasRouter)
  expect(app.register).type.toBeCallableWith(plugin, { docs: { routePrefix: '/d', ui: false } })
  expect(app.register).type.not.toBeCallableWith(plugin, { docs: 'yes' })
  expect(app.listAliases()).type.toBe<AliasRow[]>()
  expect(new errorCodes.FST_ALIAS_INVALID_PATH('', '').code).type.toBe<'FST_ALIAS_INVALID_PATH'>()
})

test("the handler and every hook follow the instance's type provider", () => {
  app
    .aliasRoute([
      '/a/:id',
      {
        path: '/b/:key',
        preHandler: async (request) => {
          expect(request.body.name).type.toBe<string>()
        }
      },
      {
        path: '/c/:slug',
        params: (request) => {
          expect(request.params.slug).type.toBe<string | undefined>()
          return { id: 1 }
        }
      }
    ], ['PUT', 'patch'], {
      schema,
      preHandler: async (request) => {
        expect(request.params.id).type.toBe<number>()
      }
    }, async (request, reply) => {
      expect(request.params).type.toBe<{ id: number }>()
      expect(request.query.full).type.toBe<boolean | undefined>()
      expect(request.routeOptions.config.alias).type.toBe<AliasConfig | undefined>()
      expect(reply.send).type.not.toBeCallableWith({ id: 'one' })
      return { id: 1 }
    })
    .aliasRoute('/chained/:id', 'PUT', {
      schema,
      handler: async (request) => {
        expect(request.body).type.toBe<{ name: string }>()
        return { id: 1 }
      }
    })

  expect(app.aliasRoute).type.not.toBeCallableWith('/a', 'PUT', { schema }, async () => ({
    id: 'one'
  }))
})

test("Fastify's route generics work", () => {
  Fastify().aliasRoute<{ Params: { id: string }; Reply: { ok: boolean } }>([
    '/a/:id',
    {
      path: '/b/:id',
      onRequest: async (request) => {
        expect(request.params.id).type.toBe<string>()
      }
    }
  ], 'GET', async (request, reply) => {
    expect(request.params).type.toBe<{ id: string }>()
    expect(reply.send).type.not.toBeCallableWith({ ok: 1 })
    return { ok: true }
  })
})

test('it works on an HTTP/2 server', () => {
  Fastify({ http2: true }).aliasRoute('/a', 'GET', async (request) => {
    expect(request.raw).type.toHaveProperty('stream')
  })
})

test('a misspelt key does not compile', () => {
  expect(app.aliasRoute).type.toBeCallableWith(
    ['/a', { path: '/b', rename: { query: { q: 'text' } }, config: { legacy: true } }],
    'GET',
    handler
  )
  expect(app.aliasRoute).type.not.toBeCallableWith(
    ['/a', { path: '/b', renam: {} }],
    'GET',
    handler
  )
  expect(app.aliasRoute).type.not.toBeCallableWith(
    ['/a', { path: '/b', rename: { param: {} } }],
    'GET',
    handler
  )
  expect(app.aliasRoute).type.not.toBeCallableWith('/a', 'GET', { prehandler: handler }, handler)
  expect(app.aliasRoute).type.not.toBeCallableWith('/a', 'GET', {})
})
