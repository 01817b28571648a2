import { Type } from '@sinclair/typebox'
import Fastify from 'fastify'
import aliasRouter, { createRouter, renamed } from 'fastify-alias-router'

// Stands in for a database. Each account keeps the version that it signed up with.
const accounts = new Map([['key-old', { version: 'v1' }], ['key-new', { version: 'v2' }]])
const findAccount = async (key: unknown) => accounts.get(String(key))

const Order = Type.Object({
  id: Type.Integer(),
  state: renamed(Type.String(), { in: 'v2', from: 'status' })
})

const app = Fastify()
await app.register(aliasRouter)

async function sendWebhook (version: string, order: typeof Order.static) {
  await fetch(process.env.WEBHOOK_URL ?? `${app.listeningOrigin}/inbox`, {
    method: 'POST',
    headers: { 'content-type': 'application/json', 'api-version': version },
    body: app.apiSerializer(Order, version)(order)
  })
}

const orders = createRouter().post('/orders/:id/ship', {
  schema: { params: Type.Pick(Order, ['id']), response: { 200: Order } }
}, async (request) => {
  // `pinned` only chooses a version. Authentication is still the app's.
  const account = await findAccount(request.headers['x-api-key'])
  if (account === undefined) throw Object.assign(new Error('Unknown key'), { statusCode: 401 })

  const order = { id: request.params.id, state: 'shipped' }
  // In the account's version, whichever this request has asked for.
  await sendWebhook(account.version, order)
  return order
})

await app.register(orders, {
  versioning: {
    versions: ['v1', 'v2'],
    header: 'api-version',
    pinned: async ({ headers }) => (await findAccount(headers['x-api-key']))?.version,
    vary: 'x-api-key',
    default: 'v2'
  }
})

// Plays the customer's server.
app.post('/inbox', async (request) => console.log('Webhook:', request.body))

const address = await app.listen({ port: Number(process.env.PORT ?? 3000), host: '127.0.0.1' })
console.log(`curl -X POST -H 'x-api-key: key-old' ${address}/orders/7/ship`)
