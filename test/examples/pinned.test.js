import Fastify from 'fastify'
import t from 'tap'
import { startServer } from '../support/server.js'

t.test("answers and webhooks are in the account's version", async (t) => {
  const received = []
  const customer = Fastify({ forceCloseConnections: true }).post('/', async ({ body }) =>
    received.push(body)
  )
  t.teardown(() => customer.close())
  const WEBHOOK_URL = await customer.listen({ host: '127.0.0.1', port: 0 })
  const url = await startServer(t, 'examples/pinned-accounts.ts', { WEBHOOK_URL })
  const ship = (headers) => fetch(url, { method: 'POST', headers })
  const [old, current] = [
    { id: 7, status: 'shipped' },
    { id: 7, state: 'shipped' }
  ]

  t.strictSame(await (await ship({ 'x-api-key': 'key-old' })).json(), old)
  t.strictSame(await (await ship({ 'x-api-key': 'key-new' })).json(), current)
  t.strictSame(await (await ship({ 'x-api-key': 'key-old', 'api-version': 'v2' })).json(), current)
  t.equal((await ship({})).status, 401)
  t.strictSame(received, [old, current, old])
})
