import { Type } from '@sinclair/typebox'
import { createRouter } from 'fastify-alias-router'
import { ById } from './schemas.js'
import { findById, products } from './store.js'

const router = createRouter({
  tags: ['stock'],
  schema: { summary: 'Check the stock', operationId: 'getStock' }
})

router.get('/stock/:id', {
  schema: { params: ById, response: { 200: Type.Object({ inStock: Type.Boolean() }) } }
}, async (request) => ({ inStock: findById(products, request.params.id).available > 0 }))

// The same method and path with a later `since` replaces the route above from v2 on.
router.get('/stock/:id', {
  since: 'v2',
  schema: { params: ById, response: { 200: Type.Object({ available: Type.Integer() }) } }
}, async (request) => findById(products, request.params.id))

export default router
