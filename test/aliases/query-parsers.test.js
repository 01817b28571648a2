import { createRouter } from 'fastify-alias-router'
import qs from 'qs'
import t from 'tap'
import { createApp, json, routing, warningsOf } from '../support/app.js'
import { successorOf } from '../support/links.js'
import { answers, served, tenant } from '../support/versions.js'

const versioning = { versions: ['v1', 'v2'] }
const querystringParser = (text) => qs.parse(text)
const nested = { query: { filter: { status: 'open', any: [{ tag: 'a' }] } } }
const renaming = { rename: { query: { f: 'filter' } } }
const nestedPaths = [
  '/orders',
  { path: '/open', ...nested, deprecated: true },
  { path: '/open-r', ...nested, redirect: true },
  { path: '/o', ...renaming, redirect: true }
]

t.test("redirects, links and versions follow the app's query parser", async (t) => {
  for (const options of [routing({ querystringParser }), { querystringParser }]) {
    let app
    await warningsOf(async () => {
      app = await createApp(t, {}, options)
    })
    app.aliasRoute(nestedPaths, 'GET', async ({ query }) => query)
    await app.register(createRouter().get('/a', served), {
      versioning: { ...versioning, query: 'v', default: 'v1' }
    })
    const follow = async (url) => json(app, (await app.inject(url)).headers.location)

    t.strictSame(await follow('/open-r?filter[status]=closed&page=2'), {
      ...nested.query,
      page: '2'
    })
    t.strictSame(await follow('/o?f[status]=open&f%5Bn%5D=1&filter[x]=lost'), {
      filter: { status: 'open', n: '1' }
    })
    t.strictSame(await json(app, await successorOf(app, '/open')), nested.query)
    t.strictSame(await answers(app, ['/a?v[]=v2', '/a?v[x]=v2', '/a?w=1']), [
      'v2',
      'VERSION_UNKNOWN',
      'v1'
    ])
  }
})

t.test('a nested value that the parser cannot read is served in place, unlinked', async (t) => {
  const app = await createApp(t)
  app.aliasRoute(
    [...nestedPaths, { path: '/dotted', rename: { query: { 'a.b': 'c' } }, redirect: true }],
    'GET',
    async ({ query }) => query
  )
  t.strictSame(await json(app, '/open-r'), nested.query)
  t.equal(await successorOf(app, '/open'), undefined)
  t.equal((await app.inject('/dotted?a.b=1')).headers.location, '/orders?c=1')
})

t.test('a query version is read beside any other constraint', async (t) => {
  const app = await createApp(t, {}, routing({ constraints: { tenant } }))
  const router = createRouter()
    .get('/a', { constraints: { tenant: 'x' } }, served)
    .get('/b', { constraints: { version: '1.0.0' } }, served)
  await app.register(router, { versioning: { ...versioning, query: 'v' } })
  t.strictSame(
    await answers(app, [
      { url: '/a?v=2', headers: { tenant: 'x' } },
      { url: '/b?v=1', headers: { 'accept-version': '1.x' } }
    ]),
    ['v2', 'v1']
  )
})

t.test('with useSemicolonDelimiter the query begins at a semicolon', async (t) => {
  const app = await createApp(t, {}, routing({ useSemicolonDelimiter: true }))
  await app.register(createRouter().get(['/a', { path: '/old', redirect: true }], served), {
    versioning: { ...versioning, query: 'v', default: 'v1' }
  })
  t.strictSame(await answers(app, ['/a;v=2']), ['v2'])
  t.equal((await app.inject('/old;v=2')).headers.location, '/a?v=2')
})
