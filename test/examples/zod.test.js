import t from 'tap'
import { valid } from '../support/app.js'
import { startServer } from '../support/server.js'

t.test('a product that v1 creates is listed by v2 in its own shape', async (t) => {
  const origin = await startServer(t, 'examples/zod.ts')
  const call = async (path, init) => (await fetch(new URL(path, origin), init)).json()
  const created = await call('/api/v1/products', {
    method: 'POST',
    headers: { 'content-type': 'application/json' },
    body: JSON.stringify({ name: ' Lamp ', price: 12.5 })
  })
  t.strictSame(created, { name: 'Lamp', price: 12.5 })
  t.strictSame(await call('/api/v2/products'), [{ title: 'Lamp', cents: 1250 }])

  const { components } = await valid(await call('/docs/versions/v1/json'))
  t.strictSame(components.schemas.Product.required, ['name', 'price'])
})
