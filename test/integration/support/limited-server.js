import rateLimit from '@fastify/rate-limit'
import Fastify from 'fastify'
import aliasRouter, { createRouter } from 'fastify-alias-router'
import Redis from 'ioredis'

const app = Fastify()
await app.register(rateLimit, {
  global: false,
  redis: new Redis(Number(process.env.REDIS_PORT), '127.0.0.1')
})
await app.register(aliasRouter)

const limit = (max) => ({ config: { rateLimit: { max, timeWindow: 600_000 } } })
const ok = async () => ({ ok: true })
const router = createRouter()
  .get(['/login', '/signin', { path: '/own', ...limit(1) }], limit(3), ok)
  .get(['/search', '/find'], limit(3), ok)
await app.register(router, { versioning: { versions: ['v1', 'v2'], default: 'v1' } })

console.log(await app.listen({ host: '127.0.0.1', port: 0 }))
