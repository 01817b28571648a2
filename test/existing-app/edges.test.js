import { createRouter } from 'fastify-alias-router'
import t from 'tap'
import { createApp, json, ok, refuses, routing, statuses } from '../support/app.js'

const including = (declare) => createRouter().include(async (scope) => { declare(scope) })
const versioning = { versions: ['v1', 'v2'] }

t.test("a plain route's mistakes stop the start", async (t) => {
  const query = { type: 'object' }
  await refuses(t, (app) => app.register(including((scope) => scope.get('/a', { schema: { query, querystring: query } }, ok))), 'FST_ALIAS_NOT_ATTACHED', /one query schema/)
  const app = await createApp(t)
  await t.rejects(app.register(including((scope) => scope.get('/:id(^a', ok))).ready(), /regexp/i)
  await refuses(t, (app) => app.register(including((scope) => scope.get('', ok))), 'FST_ALIAS_NOT_ATTACHED', /^GET : /)
})

t.test('an included route keeps its empty tags, and an optional parameter has both URLs', async (t) => {
  const app = await createApp(t)
  const seen = async ({ routeOptions }) => [routeOptions.url, routeOptions.schema?.tags]
  await app.register(including((scope) => scope.get('/a', { schema: { tags: [] } }, seen).aliasRoute('/b/:id?', 'GET', seen)), { versioning })
  t.same(await json(app, '/v1/a'), ['/a', []])
  t.same([(await json(app, '/v2/b'))[0], (await json(app, '/v2/b/1'))[0]], ['/b', '/b/:id'])
})

t.test("an onRoute hook that replaces the URL of a prefix's root moves both of its forms", async (t) => {
  const app = await createApp(t)
  app.addHook('onRoute', (route) => { route.url = route.url.replace('/things', '/items') })
  await app.register(createRouter({ prefix: '/things' }).get('/', ok), { versioning })
  t.same(await statuses(app, ['/v1/items', '/v1/items/', '/v1/things']), [200, 200, 404])
})

t.test('where a trailing slash is ignored, a bare alias may respell a first entry that has options', async (t) => {
  const app = await createApp(t, {}, routing({ ignoreTrailingSlash: true }))
  app.aliasRoute([{ path: '/a', bodyLimit: 10 }, '/a/'], 'GET', ok)
  t.same(await statuses(app, ['/a', '/a/']), [200, 200])
})

t.test('a redirect keeps a pair that the parser drops, and reads objects without a prototype', async (t) => {
  const querystringParser = (text) => Object.assign(Object.create(null), Object.fromEntries([...new URLSearchParams(text)].filter(([key]) => key !== 'utm')))
  const app = await createApp(t, {}, routing({ querystringParser }))
  const bare = (object) => Object.assign(Object.create(null), object)
  app.aliasRoute(['/a', { path: '/b', redirect: true, rename: { query: { q: 'text' } } }, { path: '/c', redirect: true, query: { f: bare({ a: 1 }) } }], 'GET',
    { schema: { querystring: bare({ type: 'object', properties: { text: { type: 'string' } } }) } }, async ({ query }) => query)
  t.equal((await app.inject('/b?utm=1&q=x')).headers.location, '/a?utm=1&text=x')
  t.same(await json(app, '/c'), { f: { a: 1 } })
})
