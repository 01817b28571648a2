import Fastify from 'fastify'
import aliasRouter, { createRouter, type DocsOptions } from 'fastify-alias-router'
import products from './products.js'
import stock from './stock.js'
import users from './users.js'

/** A bundled shop passes `ui.baseDir`; see docs/deployment.md. */
export async function buildShop (ui?: DocsOptions['ui']) {
  const app = Fastify()
  app.decorateRequest('user')

  await app.register(aliasRouter, {
    docs: {
      ui,
      redoc: true,
      openapi: {
        info: {
          title: 'Shop',
          version: '2.0.0',
          description: 'One handler for each operation, under its legacy, v1 and v2 URLs.'
        },
        servers: [{ url: '/' }],
        security: [],
        tags: [
          { name: 'products', description: 'The catalogue' },
          { name: 'users', description: 'Accounts, behind a token' },
          { name: 'stock', description: 'Versioned by a header' },
          { name: 'service', description: 'The same in every version' }
        ],
        components: {
          securitySchemes: {
            token: { type: 'http', scheme: 'bearer', description: '"customer" or "admin"' }
          }
        }
      }
    }
  })

  app.get('/', { schema: { hide: true } }, async (_request, reply) => reply.redirect('/docs'))

  app.aliasRoute(['/health', '/status', '/ping'], 'GET', {
    schema: { summary: 'Check that the shop is up', tags: ['service'] }
  }, async () => ({ ok: true }))

  // /api/v0/…, /api/v1/…, /api/v2/…, and the legacy /api/… served as v1.
  const v0 = { name: 'v0', deprecated: { sunset: '2027-12-31', link: '/docs/redoc?version=v2' } }
  await app.register(createRouter().include(products).include(users), {
    prefix: '/api',
    versioning: { versions: [v0, 'v1', 'v2'], default: 'v1' }
  })

  // These clients send their version in a header instead.
  await app.register(stock, {
    prefix: '/warehouse',
    versioning: { versions: ['v1', 'v2'], header: 'api-version', default: 'v1' }
  })

  return app
}

// For the command: fastify-alias-router routes examples/shop/app.ts
export default () => buildShop()
