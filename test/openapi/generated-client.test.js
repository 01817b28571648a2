import { resolve } from 'node:path'
import { pathToFileURL } from 'node:url'
import openapiTS, { astToString } from 'openapi-typescript'
import t from 'tap'
import { valid } from '../support/app.js'
import { compile } from '../support/compile.js'
import { startServer } from '../support/server.js'

const calls = {
  v1: `
    const product = await client.GET('/api/v1/items/{itemId}', { params: { path: { itemId: 1 } } })
    const changed = await client.PATCH('/api/v1/products/{id}', {
      params: { path: { id: 2 } },
      body: { price: 3.5 }
    })
    const found = await client.GET('/api/v1/find', { params: { query: { q: 'moss' } } })
    const stock = await client.GET('/warehouse/stock/{id}', { params: { path: { id: 1 } } })
    // @ts-expect-error v1 has no title
    product.data!.title
    return [product.data!.name, changed.data!.price, found.data!.length, stock.data!.inStock]`,
  v2: `
    const product = await client.GET('/api/v2/products/{id}', { params: { path: { id: 2 } } })
    const me = await client.GET('/api/v2/users/me')
    const stock = await client.GET('/warehouse/stock/{id}', {
      params: { path: { id: 1 }, header: { 'api-version': 'v2' } }
    })
    // @ts-expect-error v2 has no price
    product.data!.price
    return [product.data!.cents, me.data!.fullName, stock.data!.available]`
}

t.test('a client generated from each document compiles, and calls the example', async (t) => {
  const docs = await startServer(t, 'examples/shop/server.ts')
  const files = {}
  for (const [version, body] of Object.entries(calls)) {
    const document = await valid(await (await fetch(`${docs}/versions/${version}/json`)).json())
    files[`${version}-schema.ts`] = astToString(await openapiTS(document))
    files[`${version}.ts`] = `
      import createClient from 'openapi-fetch'
      import type { paths } from './${version}-schema.js'

      export default async function (baseUrl: string) {
        const client = createClient<paths>({ baseUrl, headers: { authorization: 'Bearer admin' } })
        ${body}
      }`
  }

  const { folder, problems } = await compile(t, files)
  const run = async (version) =>
    (await import(pathToFileURL(resolve(folder, `${version}.js`)))).default(docs.origin)
  t.strictSame(problems, [])
  t.strictSame(await run('v1'), ['Field guide to moss', 3.5, 1, true])
  t.strictSame(await run('v2'), [350, 'Demo admin', 12])
})
