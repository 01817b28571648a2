import swagger from '@fastify/swagger'
import Fastify, { type FastifyInstance } from 'fastify'
import aliasRouter, { createRouter } from 'fastify-alias-router'
import { routes } from './routes.js'

async function buildBase (): Promise<FastifyInstance> {
  const app = Fastify()
  await app.register(swagger, {
    hideUntagged: true,
    openapi: {
      info: { title: 'Tasks', version: '1.0.0' },
      components: { securitySchemes: { token: { type: 'http', scheme: 'bearer' } } }
    }
  })
  return app
}

/** The app as it was. */
export async function buildPlain (): Promise<FastifyInstance> {
  const app = await buildBase()
  await app.register(routes, { prefix: '/api' })
  return app
}

/** The same routes under /api/v1 and /api/v2, and still under /api. */
export async function buildVersioned (): Promise<FastifyInstance> {
  const app = await buildBase()
  await app.register(aliasRouter, { docs: true })
  await app.register(createRouter().include(routes), {
    prefix: '/api',
    versioning: { versions: ['v1', 'v2'], default: 'v1' }
  })
  return app
}
