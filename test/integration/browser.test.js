import helmet from '@fastify/helmet'
import Fastify from 'fastify'
import aliasRouter, { createRouter } from 'fastify-alias-router'
import t from 'tap'
import { createApp } from '../support/app.js'
import { startServer } from '../support/server.js'
import { served } from '../support/versions.js'
import { openPage, operationAt, switchVersion, tryItOut } from './support/browser.js'

const docs = await startServer(t, 'examples/shop/server.ts')

t.test('Swagger UI switches versions, marks aliases and calls the right version', async (t) => {
  const { page, problems } = await openPage(t, docs)
  await operationAt(page, '/api/v2/products/{id}').waitFor()
  t.equal(await page.locator('[data-path^="/api/v1"]').count(), 0)
  const rowAt = (path) =>
    page
      .locator('.opblock-summary', { has: page.locator(`[data-path="${path}"]`) })
      .first()
      .innerText()
  t.match(
    await rowAt('/api/v2/items/{itemId}'),
    'alias of /api/v2/products/{id} · sunset 2027-06-30'
  )
  t.match(await rowAt('/api/v2/p/{id}'), 'redirects to /api/v2/products/{id}')
  t.notMatch(await rowAt('/api/v2/products/{id}'), 'alias')

  await page.getByLabel('Select a definition').selectOption({ label: 'All versions' })
  await page.reload()
  await operationAt(page, '/api/products/{id}').waitFor()

  await switchVersion(page, 'v1')
  t.strictSame(
    await page
      .locator('.opblock-deprecated [data-path]')
      .evaluateAll((paths) => paths.map(({ dataset }) => dataset.path)),
    ['/api/v1/items/{itemId}']
  )
  t.equal(await page.locator('[data-path^="/api/v2"]').count(), 0)
  t.strictSame(await tryItOut(page, '/api/v1/find', { q: 'moss' }), [
    { id: 1, name: 'Field guide to moss', price: 18.5 }
  ])
  t.strictSame(await tryItOut(page, '/warehouse/stock/{id}', { id: '1' }), { inStock: true })

  await switchVersion(page, 'v2')
  t.strictSame(await tryItOut(page, '/warehouse/stock/{id}', { id: '1' }), { available: 12 })
  await page.reload()
  await page.getByRole('heading', { name: 'Changes in v2' }).waitFor()
  t.strictSame(problems, [])
})

t.test('ReDoc renders from local files', async (t) => {
  const { page, problems } = await openPage(t, `${docs}/redoc`)
  await page.getByRole('heading', { name: 'Shop (v2)' }).waitFor()
  await page.getByRole('link', { name: 'All versions' }).click()
  await page.getByRole('heading', { name: 'Shop (2.0.0)' }).waitFor()
  await page.getByRole('link', { name: 'v2', exact: true }).click()
  await page.getByRole('heading', { name: 'Shop (v2)' }).waitFor()
  await page.waitForLoadState('networkidle')
  t.ok((await page.getByRole('heading', { name: 'Get a product' }).count()) > 0)
  t.strictSame(problems, [])
})

t.test('both pages work under helmet, and with query and media-type versions', async (t) => {
  const app = Fastify({ forceCloseConnections: true })
  t.teardown(() => app.close())
  await app.register(helmet).register(aliasRouter, { docs: { redoc: true } })
  for (const [path, source] of [
    ['/query', { query: 'v' }],
    ['/media', { mediaType: 'shop' }]
  ]) {
    const typed = { schema: { response: { 200: { type: 'array', items: { type: 'string' } } } } }
    await app.register(createRouter().get(path, served).get(`${path}/typed`, typed, served), {
      versioning: { versions: ['v1', 'v2', 'v3'], ...source }
    })
  }
  const origin = await app.listen({ host: '127.0.0.1', port: 0 })

  const { page, problems } = await openPage(t, `${origin}/docs`)
  await switchVersion(page, 'v2')
  t.strictSame([await tryItOut(page, '/query'), await tryItOut(page, '/media')], [['v2'], ['v2']])
  t.strictSame(await tryItOut(page, '/media/typed'), ['v2'])
  await page.goto(`${origin}/docs/redoc`, { waitUntil: 'networkidle' })
  await page.getByRole('heading', { name: /GET \/query$/ }).waitFor()
  t.strictSame(problems, [])
})

t.test("Swagger UI skips a deprecated version, unless that is the app's choice", async (t) => {
  for (const [uiConfig, expected] of [
    [{}, '/v1/a'],
    [{ 'urls.primaryName': 'v2' }, '/v2/a']
  ]) {
    const app = await createApp(t, { docs: { ui: { uiConfig } } }, { forceCloseConnections: true })
    await app.register(createRouter().get('/a', served), {
      versioning: { versions: ['v1', { name: 'v2', deprecated: true }] }
    })
    const { page } = await openPage(t, `${await app.listen({ host: '127.0.0.1', port: 0 })}/docs`)
    t.equal(await page.locator('[data-path]').getAttribute('data-path'), expected)
  }
})
