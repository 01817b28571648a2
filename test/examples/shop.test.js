import { createConfig, lintFromString } from '@redocly/openapi-core'
import t from 'tap'
import { valid } from '../support/app.js'
import { startServer } from '../support/server.js'

const docs = await startServer(t, 'examples/shop/server.ts')
const send = (path, token) =>
  fetch(new URL(path, docs), { headers: token && { authorization: `Bearer ${token}` } })
const get = async (path, token) => (await send(path, token)).json()

t.test('it prints its docs URL, on loopback', async (t) => {
  t.hasStrict(docs, { hostname: '127.0.0.1', pathname: '/docs' })
  t.match(await (await fetch(docs)).text(), 'swagger-ui')
  t.equal((await valid(await get('/docs/json'))).info.title, 'Shop')
})

t.test('one handler serves legacy, v1 and v2', async (t) => {
  for (const path of ['/api/items/1', '/api/v1/products/1']) {
    t.strictSame(await get(path), { id: 1, name: 'Field guide to moss', price: 18.5 })
  }
  t.strictSame(await get('/api/v2/products/1'), {
    id: 1,
    title: 'Field guide to moss',
    type: 'book',
    cents: 1850
  })
  t.strictSame(await get('/api/users/me', 'admin'), { id: 2, name: 'Demo admin', fax: '' })
})

t.test("an old client's update is converted, and resets nothing", async (t) => {
  const headers = { authorization: 'Bearer admin', 'content-type': 'application/json' }
  await fetch(new URL('/api/v1/products/2', docs), {
    method: 'PATCH',
    headers,
    body: '{"price":9.99}'
  })
  t.hasStrict(await get('/api/v2/products/2'), { type: 'tool', cents: 999 })
})

t.test('the admin alias has its own guard and a wider response', async (t) => {
  t.equal((await get('/api/v2/products/1')).costCents, undefined)
  t.equal((await get('/api/v2/admin/products/1', 'admin')).costCents, 700)
  t.strictSame([
    (await send('/api/v2/admin/products/1')).status,
    (await send('/api/v2/admin/products/1', 'customer')).status
  ], [401, 403])
})

t.test('/users/me and the aliases from the config file', async (t) => {
  t.equal((await get('/api/v2/users/me', 'admin')).id, 2)
  t.strictSame(
    (await get('/api/v2/books?type=tool')).map(({ id }) => id),
    [1]
  )
  t.strictSame(
    (await get('/api/v2/find?q=Pocket')).map(({ id }) => id),
    [2]
  )
  t.equal((await send('/api/v2/products/9')).status, 404)
})

t.test('the old path announces its successor, and the short one redirects', async (t) => {
  t.equal(
    (await send('/api/v1/items/2')).headers.get('link'),
    '</api/v1/products/2>; rel="successor-version"'
  )
  t.equal(new URL((await send('/api/v2/p/2')).url).pathname, '/api/v2/products/2')
})

t.test('the warehouse is versioned by a header', async (t) => {
  t.strictSame(await get('/warehouse/stock/1'), { inStock: true })
  const headers = { 'api-version': 'v2' }
  const inV2 = await fetch(new URL('/warehouse/stock/1', docs), { headers })
  t.strictSame(await inV2.json(), { available: 12 })
  for (const version of ['v1', 'v2']) {
    t.equal((await valid(await get(`/docs/versions/${version}/json`))).info.version, version)
  }
})

t.test('the root leads to the docs', async (t) => {
  t.equal((await send('/')).url, docs.href)
})

t.test("its documents pass Redocly's recommended rules", async (t) => {
  const config = await createConfig({ extends: ['recommended'] })
  async function errorsIn (document) {
    const problems = await lintFromString({ source: JSON.stringify(document), config })
    return problems
      .filter(({ severity }) => severity === 'error')
      .map(({ ruleId, location }) => `${ruleId} ${location[0].pointer}`)
  }
  for (const path of ['json', 'versions/v1/json', 'versions/v2/json']) {
    t.strictSame(await errorsIn(await get(`/docs/${path}`)), [], path)
  }
  t.match(
    await errorsIn({ ...(await get('/docs/json')), servers: [] }),
    [/no-empty-servers/],
    'the rules are in force'
  )
})
