import { Type } from '@sinclair/typebox'
import { createRouter } from 'fastify-alias-router'
import aliases from './aliases.json' with { type: 'json' }
import { authenticate, requireAdmin, security } from './auth.js'
import { AdminProduct, ById, Product, ProductChanges, Search } from './schemas.js'
import { findById, products } from './store.js'

const router = createRouter({ tags: ['products'] })

router.get([
  '/products/:id',
  // The handler reads `id` here too. Clients are told when the path ends, and what replaces it.
  { path: '/items/:itemId', deprecated: { date: '2026-01-01', sunset: '2027-06-30' } },
  { path: '/p/:id', redirect: true },
  // The same handler, behind a guard and with a wider response.
  {
    path: '/admin/products/:id',
    onRequest: [authenticate, requireAdmin],
    schema: { security, response: { 200: AdminProduct } }
  }
], {
  schema: {
    summary: 'Get a product',
    operationId: 'getProduct',
    params: ById,
    response: { 200: Product }
  }
}, async (request) => findById(products, request.params.id))

router.patch('/products/:id', {
  onRequest: [authenticate, requireAdmin],
  schema: {
    summary: 'Change a product',
    operationId: 'changeProduct',
    security,
    params: ById,
    body: ProductChanges,
    response: { 200: Product }
  }
}, async (request) => Object.assign(findById(products, request.params.id), request.body))

// The config file adds a path with a fixed filter, and one with a renamed query key.
router.get(
  ['/search', ...aliases.search],
  {
    schema: {
      summary: 'Search the products',
      operationId: 'search',
      querystring: Search,
      response: { 200: Type.Array(Product) }
    }
  },
  async ({ query }) =>
    products.filter(
      ({ title, type }) => title.includes(query.text) && type === (query.type ?? type)
    )
)

export default router
