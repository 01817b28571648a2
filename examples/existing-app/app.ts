import swagger from '@fastify/swagger'
import Fastify, { type FastifyInstance } from 'fastify'
import aliasRouter from 'fastify-alias-router'
import { routes } from './routes.js'

async function buildBase (): Promise<FastifyInstance> {
  const app = Fastify()
  // This guard knows nothing of versions, and still covers /api/v2/tasks.
  app.addHook('onRequest', async ({ url, headers }, reply) => {
    if (url.startsWith('/api/tasks') && headers.authorization !== 'Bearer demo') {
      return reply.code(401).send({ error: 'Sign in' })
    }
  })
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
  await app.register(aliasRouter, {
    docs: true,
    versioning: { prefix: '/api', versions: ['v1', 'v2'], default: 'v1' }
  })
  await app.register(routes, { prefix: '/api' })
  return app
}
