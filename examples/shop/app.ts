import type { TypeBoxTypeProvider } from '@fastify/type-provider-typebox'
import { Type } from '@sinclair/typebox'
import Fastify from 'fastify'
import aliasRouter from 'fastify-alias-router'
import aliases from './aliases.json' with { type: 'json' }
import { authenticate, requireAdmin, security } from './auth.js'
import { AdminProduct, ById, Product, Search, User } from './schemas.js'
import { findById, products, users } from './store.js'

export async function buildShop () {
  const app = Fastify().withTypeProvider<TypeBoxTypeProvider>()
  app.decorateRequest('user')

  await app.register(aliasRouter, {
    docs: {
      openapi: {
        info: { title: 'Shop', version: '2.0.0' },
        components: { securitySchemes: { token: { type: 'http', scheme: 'bearer', description: '"customer" or "admin"' } } }
      }
    }
  })

  app.aliasRoute(['/health', '/status', '/ping'], 'GET', async () => ({ ok: true }))

  app.aliasRoute([
    '/api/v2/products/:id',
    '/api/v1/products/:id',
    '/api/items/:itemId',
    { path: '/api/admin/products/:id', onRequest: [authenticate, requireAdmin], schema: { security, response: { 200: AdminProduct } } }
  ], 'GET', { schema: { params: ById, response: { 200: Product } } }, async (request) => findById(products, request.params.id))

  app.aliasRoute(['/search', ...aliases.search], 'GET', {
    schema: { querystring: Search, response: { 200: Type.Array(Product) } }
  }, async ({ query }) => products.filter(({ title, type }) => title.includes(query.text) && type === (query.type ?? type)))

  app.aliasRoute(['/users/:id', { path: '/users/me', params: (request) => ({ id: request.user.id }) }], 'GET', {
    onRequest: authenticate,
    schema: { security, params: ById, response: { 200: User } }
  }, async (request) => findById(users, request.params.id))

  return app
}
