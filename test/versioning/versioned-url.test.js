import { createRouter, versionedUrl } from 'fastify-alias-router'
import t from 'tap'
import { createApp, ok } from '../support/app.js'

const versions = ['v1', { name: 'v2', aliases: ['latest'] }]
const link = async (request) => versionedUrl(request, request.headers.path)

async function links (t, app, expected) {
  for (const [url, path, result] of expected) {
    t.equal((await app.inject({ url, headers: { path } })).body, result, `${path} for ${url}`)
  }
}

t.test("a declared path gets the client's own segment", async (t) => {
  const app = await createApp(t, { basePath: '/shop' })
  app.get('/link', link).get('/api/health', ok)
  const api =
    createRouter().get('/link', link).put(['/notes/:id', { path: '/n/:id', absolute: true }], ok)
  await app.register(api, { prefix: '/api', versioning: { versions, default: 'v1' } })
  await app.register(createRouter().get('/a', ok),
    { prefix: '/bank', versioning: { versions: ['v2'] } })
  await app.register(createRouter().get('/a', ok),
    { prefix: '/mail', versioning: { versions, header: 'v' } })

  await links(t, app, [
    ['/api/v2/link', '/api/notes/7?x=1#top', '/shop/api/v2/notes/7?x=1#top'],
    ['/api/latest/link', '/api/notes/7', '/shop/api/latest/notes/7'],
    ['/api/link', '/api/notes/7', '/shop/api/notes/7'],
    ['/api/v2/link', '/api/v1/notes/7', '/shop/api/v1/notes/7'],
    ['/api/v2/link', '/api/health', '/shop/api/health'],
    ['/api/v2/link', '/n/7', '/shop/n/7'],
    ['/api/v2/link', '/elsewhere', '/shop/elsewhere'],
    ['/api/v2/link', '/bank/a', '/shop/bank/v2/a'],
    ['/api/latest/link', '/bank/a', '/shop/bank/v2/a'],
    ['/api/v1/link', '/bank/a', '/shop/bank/a'],
    ['/api/v2/link', '/mail/a', '/shop/mail/a'],
    ['/link', '/api/notes/7', '/shop/api/notes/7']
  ])
})

t.test('in a whole app, a path that was declared under v1 is carried', async (t) => {
  const app = await createApp(t, { versioning: { prefix: '/api', versions, default: 'v1' } })
  app.get('/api/link', link).get('/api/v1/users', ok)
  await links(t, app, [
    ['/api/v2/link', '/api/v1/users', '/api/v2/users'],
    ['/api/v2/link', '/api/link', '/api/v2/link']
  ])
})

t.test('the query key is added for a client that used it', async (t) => {
  const app = await createApp(t)
  await app.register(createRouter().get('/link', link),
    { prefix: '/api', versioning: { versions, query: 'v', path: true, default: 'v1' } })
  app.get('/api/plain', ok)
  await app.register(createRouter().get('/a', ok), { prefix: '/bank', versioning: { versions } })
  await links(t, app, [
    ['/api/link?v=2', '/api/link', '/api/link?v=v2'],
    ['/api/link?v=v2', '/api/link?x=1#top', '/api/link?x=1&v=v2#top'],
    ['/api/link?v=v2', '/api/link?v=v1', '/api/link?v=v1'],
    ['/api/link?v=v2', '/bank/a', '/bank/a'],
    ['/api/link?v=v2', '/api/v1/link', '/api/v1/link'],
    ['/api/link?v=v2', '/api/plain', '/api/plain'],
    ['/api/link', '/api/link', '/api/link']
  ])
})

t.test('the result never leaves the host', async (t) => {
  const app = await createApp(t)
  await app.register(createRouter().get('/link', link), { versioning: { versions, default: 'v1' } })
  for (const path of ['//a.test', '/\\a.test', '\\\\a.test', 'https://a.test', '/\t/a.test',
    '/v1//a.test']) {
    for (const url of ['/link', '/v2/link']) {
      const { body } = await app.inject({ url, headers: { path } })
      t.equal(new URL(body, 'https://own.test').host, 'own.test', body)
    }
  }
  t.equal((await app.inject('/link')).json().code, 'FST_ALIAS_INVALID_OPTION')
})
