import t from 'tap'
import { valid } from './support/app.js'
import { startServer } from './support/server.js'

const docs = await startServer(t, 'examples/shop/server.ts')
const send = (path, token) => fetch(new URL(path, docs), { headers: token && { authorization: `Bearer ${token}` } })
const get = async (path, token) => (await send(path, token)).json()

t.test('it prints its docs URL, on loopback', async (t) => {
  t.has(docs, { hostname: '127.0.0.1', pathname: '/docs' })
  t.match(await (await fetch(docs)).text(), 'swagger-ui')
  t.equal((await valid(await get('/docs/json'))).info.title, 'Shop')
})

t.test('one handler serves legacy, v1 and v2', async (t) => {
  for (const path of ['/api/items/1', '/api/v1/products/1', '/api/v2/products/1']) t.has(await get(path), { id: 1, type: 'book' })
})
