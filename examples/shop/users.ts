import { createRouter } from 'fastify-alias-router'
import { authenticate, security } from './auth.js'
import { ById, User } from './schemas.js'
import { findById, users } from './store.js'

// The router's hook guards every path inside, on every mount.
const router = createRouter({
  prefix: '/users',
  tags: ['users'],
  onRequest: authenticate,
  schema: { security }
})

router.get(['/:id', { path: '/me', params: (request) => ({ id: request.user.id }) }], {
  schema: { summary: 'Get a user', operationId: 'getUser', params: ById, response: { 200: User } }
}, async (request) => findById(users, request.params.id))

export default router
