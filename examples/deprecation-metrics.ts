import Fastify from 'fastify'
import aliasRouter from 'fastify-alias-router'
import { Counter, register } from 'prom-client'

// Each process counts its own calls, and Prometheus adds them up.
// A path can go when this stays at 0:
//   sum by (url) (increase(deprecated_requests_total[30d]))
const calls = new Counter({
  name: 'deprecated_requests_total',
  help: 'Requests to deprecated paths',
  labelNames: ['method', 'url']
})

const app = Fastify()
await app.register(aliasRouter, {
  onDeprecated: (_request, { method, url }) => calls.inc({ method, url })
})

app.aliasRoute(
  ['/orders/:id', { path: '/purchases/:id', deprecated: { sunset: '2027-06-30' } }],
  'GET',
  async () => ({ status: 'shipped' })
)

app.get('/metrics', async (_request, reply) =>
  reply.type(register.contentType).send(await register.metrics())
)

// Start each series at 0, so that a path without calls can be told from one without data.
for (const { method, url, deprecated } of app.listAliases()) {
  if (deprecated) calls.inc({ method, url }, 0)
}

const address = await app.listen({
  port: Number(process.env.PORT ?? 3000),
  host: process.env.HOST ?? '127.0.0.1'
})
console.log(`Metrics: ${address}/metrics`)
