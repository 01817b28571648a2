import helmet from '@fastify/helmet'
import Fastify from 'fastify'
import aliasRouter, { createRouter, renamed } from 'fastify-alias-router'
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

/** An app whose v1 is deprecated, whose v2 has 200 changes, and whose routes echo the token. */
async function migratingApp (t, uiConfig) {
  const securitySchemes = { token: { type: 'http', scheme: 'bearer' } }
  const openapi = { components: { securitySchemes }, security: [{ token: [] }] }
  const app = await createApp(t, { docs: { redoc: true, openapi, ui: { uiConfig } } },
    { forceCloseConnections: true })
  const tell = async ({ headers }) => [headers.authorization ?? null]
  const router = createRouter().get('/token', tell)
  for (let route = 0; route < 20; route++) {
    const fields = Array.from({ length: 10 }, (_, at) => [`new${route}_${at}`,
      renamed({ type: 'string' },
        { in: 'v2', from: `<i>old${route}_${at}`, note: '<b>Plain</b> *text*' })])
    const body = { type: 'object', properties: Object.fromEntries(fields) }
    router.post(`/r${route}`, { schema: { body } }, tell)
  }
  const deprecated = { sunset: '2099-01-01', link: 'https://docs.test/v2' }
  await app.register(router, { versioning: { versions: [{ name: 'v1', deprecated }, 'v2'] } })
  const other = { openapi: '3.1.0', info: { title: 'Other', version: 'other' }, ...openapi }
  app.get('/other.json', async () =>
    ({ ...other, paths: { '/v2/token': { get: { responses: { 200: { description: 'OK' } } } } } }))
  return `${await app.listen({ host: '127.0.0.1', port: 0 })}/docs`
}

t.test('a deprecated version is marked, opens with its notice and stays legible', async (t) => {
  const docs = await migratingApp(t)
  const { page, problems } = await openPage(t, `${docs}?urls.primaryName=v1`)
  const notice = page.locator('blockquote')
  t.match(await notice.innerText(), /^v1 is deprecated\. From its sunset, 2099-01-01.*Move to v2/)
  t.equal(await notice.getByRole('link').getAttribute('href'), 'https://docs.test/v2')
  t.strictSame(await page.locator('.topbar option').allInnerTexts(),
    ['All versions', 'v2', 'v1 (deprecated)'])
  const styleOf = (selector, name) => page.locator(selector).first()
    .evaluate((element, key) => globalThis.getComputedStyle(element)[key], name)
  t.equal(await styleOf('.opblock-deprecated', 'opacity'), '1')
  t.equal(await styleOf('[data-path]', 'textDecorationLine'), 'none')

  await page.goto(`${docs}/redoc?version=v1`)
  t.match(await notice.innerText(), /^v1 is deprecated/)
  t.match(await page.locator('nav').first().innerText(), 'v1 (deprecated)')
  t.strictSame(problems, [])
})

t.test('200 changes are folded, stay text, and fit a phone', async (t) => {
  const docs = await migratingApp(t)
  for (const url of [docs, `${docs}/redoc`]) {
    const { page, problems } = await openPage(t, url)
    await page.setViewportSize({ width: 375, height: 700 })
    await page.locator('summary').first().click()
    t.equal(await page.locator('summary').count(), 20)
    t.equal(await page.locator('details li').first().innerText(),
      '<i>old0_0 is renamed to new0_0. <b>Plain</b> *text* (body)')
    t.equal(await page.evaluate('document.documentElement.scrollWidth'), 375)
    t.strictSame(problems, [])
  }
})

t.test('authorization survives a switch of version, in memory and for our API only', async (t) => {
  const docs = await migratingApp(t, { urls: [{ name: 'other', url: '/other.json' }] })
  const { page } = await openPage(t, docs)
  await page.getByRole('button', { name: 'Authorize', exact: true }).click()
  await page.locator('.auth-container input').fill('secret')
  await page.getByRole('button', { name: 'Apply credentials' }).click()
  await page.getByRole('button', { name: 'Close', exact: true }).click()

  await switchVersion(page, 'v1', 'v1 (deprecated)')
  t.strictSame(await tryItOut(page, '/v1/token'), ['Bearer secret'])
  await switchVersion(page, 'other')
  t.strictSame(await tryItOut(page, '/v2/token'), [null])
  await switchVersion(page, 'v2')
  t.strictSame(await tryItOut(page, '/v2/token'), ['Bearer secret'])
  t.equal(await page.evaluate('localStorage.length + sessionStorage.length + document.cookie'), '0')
})
