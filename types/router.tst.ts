import { Type } from '@sinclair/typebox'
import Fastify from 'fastify'
import { createRouter } from 'fastify-alias-router'
import type { ZodTypeProvider } from 'fastify-type-provider-zod'
import { expect, test } from 'tstyche'
import { z } from 'zod'

const body = Type.Object({ name: Type.String() })

test('TypeBox types need no set-up, through nesting and in an entry', () => {
  const child = createRouter().post([
    '/a',
    {
      path: '/b',
      preHandler: async (request) => {
        expect(request.body.name).type.toBe<string>()
      }
    }
  ], { schema: { body } }, async (request) => {
    expect(request.body.name).type.toBe<string>()
  })
  createRouter({ prefix: '/api' })
    .include(child, { tags: ['a'] })
    .aliasRoute('/c', 'PUT', {
      schema: { body },
      handler: async (request) => {
        expect(request.body).type.toBe<{ name: string }>()
      }
    })
})

test('any other type provider works, and routers of different providers nest', () => {
  const zod = createRouter<ZodTypeProvider>().put(
    '/a',
    { schema: { body: z.object({ n: z.number() }) } },
    async (request) => {
      expect(request.body.n).type.toBe<number>()
    }
  )
  expect(createRouter().include).type.toBeCallableWith(zod)
})

test('a router is a plugin, with typed mount options', () => {
  const app = Fastify()
  app.register(createRouter())
  app.register(createRouter(), {
    prefix: '/v1',
    config: { team: 'a' },
    onRequest: async (request) => {
      expect(request.url).type.toBe<string>()
    }
  })
  expect(app.register).type.not.toBeCallableWith(createRouter(), { tags: 'one' })
  expect(createRouter).type.not.toBeCallableWith({ prefx: '/a' })
})
