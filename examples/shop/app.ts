import Fastify from 'fastify'
import aliasRouter, { createRouter } from 'fastify-alias-router'
import products from './products.js'
import users from './users.js'

export async function buildShop () {
  const app = Fastify()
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

  const api = createRouter().include(products).include(users)
  for (const prefix of ['/api/v2', '/api/v1', '/api']) await app.register(api, { prefix })

  return app
}
