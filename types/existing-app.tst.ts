import type { TypeBoxTypeProvider } from '@fastify/type-provider-typebox'
import type {
  FastifyInstance,
  FastifyPluginAsync,
  FastifyPluginCallback,
  RawServerDefault
} from 'fastify'
import aliasRouter, { added, converted, createRouter, removed, renamed } from 'fastify-alias-router'
import fp from 'fastify-plugin'
import { expect, test } from 'tstyche'
import Type, { type Static } from 'typebox'

test('the plugin takes a versioning with a prefix, and a router one without', () => {
  const app = {} as FastifyInstance
  const versioning = { versions: ['v1', 'v2'], default: 'v1', hideSegment: false }
  const withPrefix = { versioning: { ...versioning, prefix: '/api' } }
  expect(app.register).type.toBeCallableWith(aliasRouter, withPrefix)
  expect(aliasRouter).type.not.toBeCallableWith(app, { versioning: { prefix: '/api' } })
  expect(createRouter).type.toBeCallableWith({ versioning })
  expect(createRouter).type.not.toBeCallableWith({ versioning: { versions: ['v1'], prefix: '/' } })
})

test('include takes any plugin, with its options', () => {
  const router = createRouter()
  const sized = {} as FastifyPluginAsync<{ size: number }, RawServerDefault, TypeBoxTypeProvider>
  router.include(async (scope) => {
    expect(scope.prefix).type.toBe<string>()
  })
  expect(router.include).type.toBeCallableWith({} as FastifyPluginCallback)
  expect(router.include).type.toBeCallableWith(fp(async (_scope: FastifyInstance) => {}))
  expect(router.include).type.toBeCallableWith(Promise.resolve({ default: sized }))
  expect(router.include).type.toBeCallableWith(sized, { prefix: '/a', size: 1 })
  expect(router.include).type.not.toBeCallableWith(sized, { size: 'large' })
  expect(router.include).type.not.toBeCallableWith('plugin')
})

test('a deprecated default and an absolute entry', () => {
  expect(createRouter).type.toBeCallableWith({
    versioning: { versions: ['v1'], default: { name: 'v1', deprecated: true } }
  })
  expect(createRouter().get).type.toBeCallableWith(
    ['/a', { path: '/b', absolute: true }],
    async () => 1
  )
})

test('typebox 1.x gives handlers and helpers their types', () => {
  const Product = Type.Object({
    title: renamed(Type.Optional(Type.String()), { in: 'v2', from: 'name' }),
    fax: removed(Type.String(), { in: 'v2', value: () => '' }),
    cents: converted(Type.Integer(), {
      in: 'v2',
      from: Type.String(),
      up: (text) => text.length,
      down: (count) => count.toFixed()
    })
  })
  expect<Static<typeof Product>>().type.toBe<{ title?: string; fax?: string; cents: number }>()
  createRouter().post('/a', { schema: { body: Product } }, async ({ body }) => {
    expect(body.cents).type.toBe<number>()
  })
  expect(added).type.not.toBeCallableWith(Type.String(), { in: 'v2', default: 5 })
})

test('the helpers keep the literal types of plain JSON Schema', () => {
  expect(renamed({ type: 'string' }, { in: 'v2', from: 'a' }).type).type.toBe<'string'>()
  expect(added({ type: 'string' }, { in: 'v2' }).type).type.toBe<'string'>()
  expect(removed({ type: 'string' }, { in: 'v2' }).type).type.toBe<'string'>()
})
