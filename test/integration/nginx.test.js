import { writeFile } from 'node:fs/promises'
import { join } from 'node:path'
import { createRouter } from 'fastify-alias-router'
import t from 'tap'
import { createApp } from '../support/app.js'
import { says } from '../support/versions.js'
import { openPage, switchVersion, tryItOut } from './support/browser.js'
import { freePort, startProgram, temporaryFolder } from './support/system.js'

const app = await createApp(
  t,
  { docs: { redoc: true, openapi: { servers: [{ url: '/shop' }] } } },
  { forceCloseConnections: true }
)
const versions = ['v1', 'v2']
app.get('/users/:id', says('unversioned'))
await app.register(
  createRouter()
    .get(['/a', '/alias'], says('a'))
    .get(['/new', '/users/me'], { since: 'v2' }, says('new')),
  { versioning: { versions, header: 'api-version' } }
)
await app.register(createRouter().get('/media', says('media')), {
  versioning: { versions, mediaType: 'shop', default: 'v1' }
})
await app.register(createRouter().get('/account', says('account')), {
  versioning: {
    versions,
    vary: 'x-key',
    pinned: async ({ headers }) => ({ old: 'v1', new: 'v2' })[headers['x-key']]
  }
})

const BASE_PATHS = { fixed: '/fixed', told: ({ headers }) => headers['x-forwarded-prefix'] }
const locations = []
for (const [name, basePath] of Object.entries(BASE_PATHS)) {
  const behind = await createApp(t, { basePath, docs: true }, { forceCloseConnections: true })
  const gone = { path: '/gone', deprecated: { sunset: '2020-01-01', enforce: true } }
  behind.aliasRoute([
    '/a',
    { path: '/short', redirect: true },
    { path: '/old', deprecated: true, canonicalLink: true },
    gone
  ], 'GET', async () => [name])
  locations.push(`location /${name}/ {
    proxy_pass ${await behind.listen({ host: '127.0.0.1', port: 0 })}/;
    proxy_set_header x-forwarded-prefix /${name};
  }`)
}
const upstream = await app.listen({ host: '127.0.0.1', port: 0 })

const folder = await temporaryFolder(t)
const port = await freePort()
await writeFile(
  join(folder, 'nginx.conf'),
  `
daemon off;
master_process off;
pid nginx.pid;
events {}
http {
  access_log off;
  client_body_temp_path client_body;
  proxy_temp_path proxy;
  fastcgi_temp_path fastcgi;
  uwsgi_temp_path uwsgi;
  scgi_temp_path scgi;
  proxy_cache_path cache keys_zone=api:1m;
  server {
    listen 127.0.0.1:${port};
    ${locations.join('\n')}
    location /shop/ {
      proxy_pass ${upstream}/;
      proxy_cache api;
      proxy_cache_valid any 10m;
      add_header x-cache $upstream_cache_status always;
    }
  }
}`
)
await startProgram(t, 'nginx', ['-p', folder, '-c', 'nginx.conf', '-e', 'stderr'], port)
const shop = `http://127.0.0.1:${port}/shop`

t.test("through a cache, v1 and v2 clients never get each other's responses", async (t) => {
  const as = (version) => ({ 'api-version': version })
  const cases = [
    ['/alias', {}, 400],
    ['/alias', as('v1'), 'a v1'],
    ['/alias', as('v2'), 'a v2'],
    ['/new', as('v1'), 404],
    ['/new', as('v2'), 'new v2'],
    ['/users/me', as('v1'), 'unversioned'],
    ['/users/me', as('v2'), 'new v2'],
    ['/account', { 'x-key': 'old' }, 'account v1'],
    ['/account', { 'x-key': 'new' }, 'account v2'],
    ['/account', {}, 400],
    ['/media', {}, 'media v1'],
    ['/media', { accept: 'application/vnd.shop.v2+json' }, 'media v2']
  ]
  for (const cache of ['MISS', 'HIT']) {
    for (const [path, headers, expected] of cases) {
      const response = await fetch(shop + path, { headers })
      const body = await response.json()
      t.strictSame(
        [response.ok ? body.join(' ').trim() : response.status, response.headers.get('x-cache')],
        [expected, cache],
        `${path} ${JSON.stringify(headers)}`
      )
    }
  }
})

for (const path of ['/docs', '/docs/']) {
  t.test(`Swagger UI works at ${path} under the proxy's sub-path`, async (t) => {
    const { page, problems } = await openPage(t, shop + path)
    await switchVersion(page, 'v1')
    t.strictSame(await tryItOut(page, '/alias'), ['a', 'v1'])
    await page.goto(`${shop}/docs/redoc?version=v2`)
    await page.getByRole('heading', { name: 'API (v2)' }).waitFor()
    t.strictSame(problems, [])
  })
}

for (const name of Object.keys(BASE_PATHS)) {
  t.test(`with a ${name} base path, every URL that a client is given works`, async (t) => {
    const at = (path) => fetch(new URL(path, shop))
    const links = (await at(`/${name}/old`)).headers.get('link').match(/(?<=<)[^>]+/g)
    const [, advised] = /Use (\S+) instead/.exec((await (await at(`/${name}/gone`)).json()).message)
    t.equal(links.length, 2)
    for (const path of [`/${name}/short`, ...links, advised]) {
      t.strictSame(await (await at(path)).json(), [name], path)
    }

    const { page, problems } = await openPage(t, new URL(`/${name}/docs`, shop))
    t.strictSame(await tryItOut(page, '/a'), [name])
    t.strictSame(problems, [])
  })
}
