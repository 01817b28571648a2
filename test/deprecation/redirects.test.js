import { once } from 'node:events'
import { get } from 'node:http'
import { Type } from '@sinclair/typebox'
import fc from 'fast-check'
import { createRouter } from 'fastify-alias-router'
import qs from 'qs'
import t from 'tap'
import { createApp, deny, echo, json, ok, refuses, routing } from '../support/app.js'
import { linksOf } from '../support/links.js'

async function redirectOf (app, request) {
  const { statusCode, headers } = await app.inject(request)
  return [statusCode, headers.location]
}

/** Sends `path` as it is: `inject` and `fetch` would tidy it up first. */
async function sendRaw (app, path) {
  const [response] = await once(
    get({ host: '127.0.0.1', port: app.server.address().port, path }),
    'response'
  )
  return response.resume()
}

t.test("a redirect keeps the method and the query, and skips the route's own hooks", async (t) => {
  const app = await createApp(t)
  const router = createRouter({ onRequest: deny })
    .post([
      '/new/:id',
      { path: '/old/:key', redirect: true },
      { path: '/temp/:id', redirect: 307 },
      { path: '/same/:id', redirect: false }
    ], ok)
    .all(['/any', { path: '/some', methods: 'PUT', redirect: true }], ok)
    .get(['/page', { path: '/form', methods: 'POST', redirect: 302 }], ok)
  await app.register(router)
  await app.register(router, { prefix: '/:org' })
  const post = (url) => redirectOf(app, { method: 'POST', url })

  t.strictSame(await post('/old/7?a=1&a=2'), [308, '/new/7?a=1&a=2'])
  t.strictSame(await post('/acme/temp/7'), [307, '/acme/new/7'])
  t.strictSame(await post('/same/7'), [401, undefined])
  t.strictSame(await post('/form'), [302, '/page'])
  t.strictSame(await redirectOf(app, { method: 'PUT', url: '/some' }), [308, '/any'])
})

t.test('the query string is kept byte for byte', async (t) => {
  const app = await createApp(t)
  app.aliasRoute(['/new', { path: '/old', redirect: true }], 'GET', ok)
  await app.listen({ host: '127.0.0.1', port: 0 })
  for (const search of ['?', '?a=%7e+b&&c&=d', '?q="<x>"%zz?']) {
    t.equal((await sendRaw(app, `/old${search}`)).headers.location, `/new${search}`)
  }
})

t.test('renamed and supplied keys change, and the others do not', async (t) => {
  const app = await createApp(t)
  app.aliasRoute([
    '/search',
    { path: '/find', redirect: true, rename: { query: { q: 'text' } } },
    { path: '/images', redirect: true, query: { type: 'a&b' } }
  ], 'GET', ok)
  t.strictSame(await redirectOf(app, '/find?x=%7e&q=a+b&text=ignored&%71'), [
    308,
    '/search?x=%7e&text=a+b&text'
  ])
  t.strictSame(await redirectOf(app, '/find'), [308, '/search'])
  t.strictSame(await redirectOf(app, '/images?type=video&n=1'), [308, '/search?n=1&type=a%26b'])
})

t.test('a redirect that needs a function waits for it, and is not stored', async (t) => {
  const app = await createApp(t)
  const me = {
    path: '/me',
    redirect: 302,
    deprecated: true,
    params: async ({ user }) => ({ id: user }),
    query: () => ({ own: true })
  }
  app.aliasRoute(['/users/:id', me], 'GET', {
    onRequest: async (request) => {
      request.user = 42
    }
  }, ok)
  t.hasStrict((await app.inject('/me?own=no')).headers, {
    location: '/users/42?own=true',
    'cache-control': 'no-store',
    deprecation: '@0'
  })
})

t.test('a redirect stays on the host, or is served in place if no URL would do', async (t) => {
  const app = await createApp(t)
  app.aliasRoute(['/*', { path: '/files/*', redirect: true }], 'GET', echo)
  app.aliasRoute(['/:a/x/:b', { path: '/pair/:a/:b', redirect: true }], 'GET', echo)
  app.aliasRoute(['/range/:a-:b', { path: '/span/:a/:b', redirect: true }], 'GET', echo)
  await app.listen({ host: '127.0.0.1', port: 0 })

  const expected = {
    '/files//other.test/x': '/%2Fother.test%2Fx',
    '/files/\\other.test': '/%5Cother.test',
    '/files/a/../b': '/a%2F..%2Fb',
    '/files/a/b/': '/a/b/',
    '/files/': '/',
    '/files/..': undefined,
    '/pair//other.test': undefined,
    '/pair/%2e%2e/b': undefined,
    '/span/1/2': '/range/1-2',
    '/span/1/2-3': undefined
  }
  for (const [path, location] of Object.entries(expected)) {
    const { statusCode, headers } = await sendRaw(app, path)
    t.strictSame(
      [statusCode, headers.location],
      [location === undefined ? 200 : 308, location],
      path
    )
  }
})

t.test('any text in a parameter leads back to the same resource', async (t) => {
  const app = await createApp(t, {}, routing({ maxParamLength: 1000 }))
  const shapes = { one: '/one/:a/:b', rest: '/rest/:a/*', split: '/split/:a-:b.json' }
  for (const [name, path] of Object.entries(shapes)) {
    const rename = name === 'rest' ? { params: { b: '*' } } : {}
    app.aliasRoute(
      [path, { path: `/old-${name}/:a/:b`, rename, redirect: true, deprecated: true }],
      'GET',
      { canonicalLink: true },
      async ({ params }) => Object.values(params)
    )
  }

  const nasty = fc.constantFrom(
    '/',
    '\\',
    '>',
    '<',
    '"',
    '\r\n',
    '%',
    '%2F',
    '?',
    '#',
    ';',
    ',',
    ' ',
    '.',
    '..',
    '-',
    '漢',
    '😀',
    ':'
  )
  const text = fc
    .array(fc.oneof(nasty, fc.string({ unit: 'binary', maxLength: 3 })), { maxLength: 5 })
    .map((pieces) => pieces.join(''))
    .filter((value) => !['', '.', '..'].includes(value))

  let followed = 0
  await fc.assert(
    fc.asyncProperty(fc.constantFrom(...Object.keys(shapes)), text, text, async (name, a, b) => {
      const response = await app.inject(
        `/old-${name}/${encodeURIComponent(a)}/${encodeURIComponent(b)}`
      )
      const { location } = response.headers
      if (location === undefined) {
        return name === 'split' && JSON.stringify([a, b]) === response.body
      }

      followed++
      const url = new URL(location, 'http://shop.test/old')
      const links = linksOf(response)
      return (
        url.host === 'shop.test' &&
        links.canonical === location &&
        links['successor-version'] === location &&
        JSON.stringify(await json(app, url.pathname + url.search)) === JSON.stringify([a, b])
      )
    }),
    { seed: 20262, numRuns: 1500 }
  )
  t.ok(followed > 1000, `${followed} redirects were followed`)
})

t.test('mistakes', async (t) => {
  const refused = (paths, message, options = {}) =>
    refuses(
      t,
      (app) => app.aliasRoute(paths, 'GET', options, ok),
      'FST_ALIAS_INVALID_OPTION',
      message
    )
  await refused(['/a', { path: '/b', redirect: 303 }], /Use true, 301/)
  await refused([{ path: '/a', redirect: true }, '/b'], /redirect to itself/)
  await refused(['/a', { path: '/b', methods: 'POST', redirect: true }], /does not serve POST/)
  await refused(['/a/:id', { path: '/b', redirect: true }], /no value for "id"/, {
    schema: { params: Type.Object({ id: Type.Optional(Type.String()) }) }
  })
})

const bare = (object) => Object.assign(Object.create(null), object)

t.test("a redirect keeps a pair that the app's parser drops", async (t) => {
  function querystringParser (text) {
    const { utm, ...query } = Object.fromEntries(new URLSearchParams(text))
    return bare(query)
  }
  const app = await createApp(t, {}, routing({ querystringParser }))
  app.aliasRoute(
    ['/a', { path: '/b', redirect: true, rename: { query: { q: 'text' } } }],
    'GET',
    ok
  )
  t.strictSame(await redirectOf(app, '/b?utm=1&q=x'), [308, '/a?utm=1&text=x'])
})

t.test('a supplied value and a schema may be objects without a prototype', async (t) => {
  const app = await createApp(t, {}, routing({ querystringParser: (text) => qs.parse(text) }))
  const querystring = bare({ type: 'object', properties: { text: { type: 'string' } } })
  const alias = { path: '/c', redirect: true, query: { f: bare({ a: 1 }) } }
  app.aliasRoute(['/a', alias], 'GET', { schema: { querystring } }, ok)
  t.strictSame(await redirectOf(app, '/c'), [308, '/a?f%5Ba%5D=1'])
})
