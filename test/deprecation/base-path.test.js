import Fastify from 'fastify'
import aliasRouter from 'fastify-alias-router'
import t from 'tap'
import { createApp, documentOf, json, ok } from '../support/app.js'

function addRoutes (app) {
  return app.aliasRoute([
    '/users/:id',
    { path: '/u/:id', redirect: true },
    { path: '/old/:id', deprecated: { link: '/guide' } },
    {
      path: '/moved/:id',
      deprecated: { successor: 'https://new.test/users/:id', link: 'https://new.test/guide' }
    },
    { path: '/gone/:id', deprecated: { sunset: '2020-01-01', enforce: true } },
    { path: '/people/:id', canonicalLink: true }
  ], 'GET', ok)
}

t.test('it goes before every path that a client is sent', async (t) => {
  const rewriteUrl = ({ url }) => url.replace(/^\/shop/, '')
  const app = addRoutes(await createApp(t, { basePath: '/shop/' }, { rewriteUrl }))
  const headersAt = async (url) => (await app.inject(url)).headers

  t.equal((await headersAt('/shop/u/7?x=1')).location, '/shop/users/7?x=1')
  t.equal(
    (await headersAt('/shop/old/7')).link,
    '</shop/guide>; rel="deprecation", </shop/users/7>; rel="successor-version"'
  )
  t.equal(
    (await headersAt('/shop/moved/7')).link,
    '<https://new.test/guide>; rel="deprecation", ' +
      '<https://new.test/users/7>; rel="successor-version"'
  )
  t.equal((await headersAt('/shop/people/7')).link, '</shop/users/7>; rel="canonical"')
  t.match(
    (await json(app, '/shop/gone/7')).message,
    /^GET \/shop\/gone\/:id was retired .* Use \/shop\/users\/7 instead/
  )
  t.equal((await headersAt('/shop/old/%2e%2e')).link?.includes('successor') ?? false, false)
})

t.test("a function may return a client's text, which stays a path on this host", async (t) => {
  const app = addRoutes(
    await createApp(t, {
      basePath: ({ headers, query }) => query.base ?? headers['x-forwarded-prefix']
    })
  )
  const locationWith = async (prefix) =>
    (await app.inject({ url: '/u/7', headers: { 'x-forwarded-prefix': prefix } })).headers.location
  const cases = {
    '/shop': '/shop',
    'shop/eu/': '/shop/eu',
    '/a%20b/100%': '/a%20b/100%25',
    '//other.test': '/other.test',
    '/\\other.test': '/%5Cother.test',
    'https://other.test': '/https%3A/other.test',
    '/.././%2E%2e//other.test': '/other.test',
    '/a>; rel="x", </b?c#d': '/a%3E%3B%20rel=%22x%22%2C%20%3C/b%3Fc%23d',
    '/': ''
  }
  for (const [prefix, base] of Object.entries(cases)) {
    t.equal(await locationWith(prefix), `${base}/users/7`, prefix)
  }
  t.equal((await app.inject('/u/7')).headers.location, '/users/7')
  t.equal(
    (await app.inject('/people/7?base=/%0d%0ax:%09')).headers.link,
    '</%0D%0Ax%3A%09/users/7>; rel="canonical"'
  )
})

t.test('a function that throws is logged, and costs only the links', async (t) => {
  const logged = []
  const logger = {
    level: 'error',
    stream: { write: (line) => logged.push(JSON.parse(line).err.message) }
  }
  const app = addRoutes(
    await createApp(t, {
      basePath () {
        throw new Error('broken')
      }
    }, { logger })
  )
  t.hasStrict(await app.inject('/u/7'), { statusCode: 200 })
  t.hasStrict((await app.inject('/old/7')).headers, { deprecation: '@0', link: undefined })
  t.match(await json(app, '/gone/7'), { statusCode: 410, message: /^GET \/gone/ })
  t.equal(logged[0], 'broken')
})

t.test("a string is the documents' default server, and cuts none of their paths", async (t) => {
  async function documentWith (basePath, servers) {
    const app = await createApp(t, { basePath, docs: servers ? { openapi: { servers } } : true })
    const document = await documentOf(app.aliasRoute(['/shop/a', '/api/b'], 'GET', ok))
    return [document.servers?.map(({ url }) => url), Object.keys(document.paths)]
  }
  t.strictSame(await documentWith('/shop'), [['/shop'], ['/shop/a', '/api/b']])
  t.strictSame(await documentWith('/shop', [{ url: 'https://api.test/shop' }]), [
    ['https://api.test/shop'],
    ['/shop/a', '/api/b']
  ])
  t.strictSame(await documentWith('/shop', [{ url: '/shop/api' }]), [
    ['/shop/api'],
    ['/shop/a', '/b']
  ])
  t.strictSame(await documentWith(() => '/shop'), [undefined, ['/shop/a', '/api/b']])
})

t.test('anything else is refused', async (t) => {
  for (const basePath of [
    'https://api.test/shop',
    '//api.test',
    '/a/../b',
    '/a?b',
    7,
    async () => '/shop'
  ]) {
    await t.rejects(Fastify().register(aliasRouter, { basePath }).ready(), {
      code: 'FST_ALIAS_INVALID_OPTION',
      message: /"basePath" is/
    })
  }
})
