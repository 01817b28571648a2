import Fastify from 'fastify'
import aliasRouter, { createRouter } from 'fastify-alias-router'
import products from './products.js'
import stock from './stock.js'
import users from './users.js'

export async function buildShop () {
  const app = Fastify()
  app.decorateRequest('user')

  await app.register(aliasRouter, {
    docs: {
      redoc: true,
      openapi: {
        info: { title: 'Shop', version: '2.0.0' },
        components: { securitySchemes: { token: { type: 'http', scheme: 'bearer', description: '"customer" or "admin"' } } }
      }
    }
  })

  app.aliasRoute(['/health', '/status', '/ping'], 'GET', async () => ({ ok: true }))

  // /api/v1/…, /api/v2/…, and the legacy /api/… served as v1.
  await app.register(createRouter().include(products).include(users), {
    prefix: '/api',
    versioning: { versions: ['v1', 'v2'], default: 'v1' }
  })

  // These clients send their version in a header instead.
  await app.register(stock, {
    prefix: '/warehouse',
    versioning: { versions: ['v1', 'v2'], header: 'api-version', default: 'v1' }
  })

  return app
}
