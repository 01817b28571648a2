import { Type } from '@sinclair/typebox'
import { createRouter, renamed } from 'fastify-alias-router'
import t from 'tap'
import { createApp, documentOf, json, ok, statuses } from '../support/app.js'
import { answers, served, versionedApp } from '../support/versions.js'

const vendor = (version) => `application/vnd.shop.${version}+json`
const post = (type, payload = '{"name":"a"}', more, url = '/a') => ({
  method: 'POST',
  url,
  payload,
  headers: { 'content-type': type, ...more }
})
const Item = Type.Object({ title: renamed(Type.String(), { in: 'v2', from: 'name' }) })
const echo = async ({ apiVersion, body, headers }) => ({
  apiVersion,
  body,
  type: headers['content-type']
})
const posting = (options) => createRouter().post('/a', { schema: { body: Item }, ...options }, echo)
const versioning = { versions: ['v1', 'v2'], mediaType: 'shop' }

t.test('a body of the vendor type names its version, and is parsed and converted', async (t) => {
  const app = await versionedApp(t, { mediaType: 'shop', path: true, default: 'v3' }, posting())
  for (const type of [
    vendor('v1'),
    'Application/VND.shop.V1+json; charset=utf-8',
    'application/vnd.shop+json; version=1',
    'application/json; version=v1'
  ]) {
    t.strictSame(await json(app, post(type)), { apiVersion: 'v1', body: { title: 'a' }, type })
  }
  t.hasStrict(await json(app, post(vendor('v1'), undefined, {}, '/v1/a')), { body: { title: 'a' } })
  t.equal((await app.inject(post(vendor('v1')))).headers.vary, 'Accept, Content-Type')
  t.strictSame(
    await statuses(app, [
      post(vendor('v9')),
      post('application/vnd.other.v1+json'),
      post('application/vnd.shop.v1'),
      post(vendor('v2'))
    ]),
    [415, 415, 415, 400]
  )
})

t.test('the label must agree with Accept and the path, and settles equal offers', async (t) => {
  const app = await versionedApp(
    t,
    { mediaType: 'shop', path: true },
    createRouter().post('/a', served)
  )
  const both = { accept: `${vendor('v1')}, ${vendor('v2')}` }
  t.strictSame(
    await answers(app, [
      post(vendor('v1'), '{}', { accept: vendor('v2') }),
      post(vendor('v1'), '{}', {}, '/v2/a'),
      post(vendor('v3'), '{}', both),
      post(vendor('v1'), '{}', both),
      post('application/json', '{}', both),
      post('application/json', '{}', both, '/v1/a')
    ]),
    ['VERSION_CONFLICT', 'VERSION_CONFLICT', 'VERSION_CONFLICT', 'v1', 'v2', 'v1']
  )
})

t.test("the scope's limits and prototype protection hold", async (t) => {
  const app = await versionedApp(t, versioning, posting({ bodyLimit: 40 }))
  const bodies = [`{"name":"${'a'.repeat(40)}"}`, '{"name":"a","__proto__":{"x":1}}', '{', '']
  t.strictSame(
    await statuses(
      app,
      bodies.map((body) => post(vendor('v1'), body))
    ),
    [413, 400, 400, 400]
  )
})

t.test("the scope's JSON parser takes it, unless the app has one for the type", async (t) => {
  async function parsedBy (...types) {
    const app = await createApp(t)
    for (const type of types) {
      app.addContentTypeParser(type, { parseAs: 'string' }, async () => ({ name: String(type) }))
    }
    await app.register(async (other) => {
      other.addContentTypeParser(/^application\/vnd/, async () => ({}))
    })
    await app.register(posting(), { versioning })
    return (await json(app, post(vendor('v1')))).body.title
  }
  t.equal(await parsedBy('application/json', /^image\//), 'application/json')
  for (const own of [vendor('v1'), /^application\/.+\+json$/, '*']) {
    t.equal(await parsedBy(own), String(own))
  }
})

t.test('with a schema for each media type, it is never let in unvalidated', async (t) => {
  const appWith = (...types) =>
    versionedApp(
      t,
      versioning,
      posting({
        schema: {
          body: { content: Object.fromEntries(types.map((type) => [type, { schema: Item }])) }
        }
      })
    )
  const asJson = await appWith('application/json')
  t.hasStrict(await json(asJson, post(vendor('v1'))), { body: { title: 'a' } })
  t.strictSame(await statuses(asJson, [post(vendor('v1'), '{}')]), [400])
  t.strictSame(await statuses(await appWith('text/plain'), [post(vendor('v1'), '{}')]), [415])
  t.strictSame(
    await statuses(await appWith('application/json', vendor('v1')), [post(vendor('v1'), '{}')]),
    [415]
  )
})

t.test("a version's document lists what is really accepted and sent", async (t) => {
  const csv = { content: { 'text/csv': { schema: Type.String() } } }
  const router = createRouter()
    .post(
      '/a',
      { schema: { body: Item, response: { 200: Item, 404: Type.Object({}) } } },
      async ({ body }) => body
    )
    .delete('/a', { statusCode: 204 }, async () => {})
    .get('/a', { schema: { response: { 200: csv } } }, async (_request, reply) =>
      reply.type('text/csv').send('a,b')
    )
  const app = await versionedApp(t, versioning, router)
  const { post: create, delete: remove, get: read } = (await documentOf(app, 'v1')).paths['/a']
  const typesOf = ({ content = {} }) => Object.keys(content)

  t.strictSame(typesOf(create.requestBody), [vendor('v1'), 'application/json'])
  t.strictSame(
    [create.responses[200], create.responses[404], remove.responses[204], read.responses[200]].map(
      typesOf
    ),
    [['application/json; version=v1', 'application/json'], ['application/json'], [], ['text/csv']]
  )
  for (const type of typesOf(create.requestBody)) {
    const response = await app.inject(
      post(type, undefined, { accept: typesOf(create.responses[200])[0] })
    )
    t.strictSame(
      [response.headers['content-type'], response.json()],
      ['application/json; charset=utf-8', { name: 'a' }]
    )
  }
  t.strictSame(
    await statuses(
      app,
      [
        ['DELETE', remove],
        ['GET', read]
      ].map(([method, operation]) => ({
        method,
        url: '/a',
        headers: { accept: operation['x-accept'] }
      }))
    ),
    [204, 200]
  )
})

t.test('the report is only on the 404 for a route that a known version lacks', async (t) => {
  const app = await createApp(t)
  const router = createRouter().get('/new/:id', { since: 'v2' }, ok)
  const mount = (prefix, more) =>
    app.register(router, {
      prefix,
      versioning: { versions: [{ name: 'v1', aliases: ['old'] }, 'v2'], report: true, ...more }
    })
  await mount('/header', { header: 'v' })
  await mount('/silent', { header: 'v', report: false })
  await mount('/path/:tenant')
  await mount('/default', { default: 'v1' })
  app.get('/plain', ok)

  const reportAt = async (url) =>
    (await app.inject({ url, headers: { v: 'v1' } })).headers['api-supported-versions']
  for (const url of [
    '/header/new/1',
    '/path/x/v1/new/1?q=1',
    '/path/x/old/new/1',
    '/default/new/1'
  ]) {
    t.equal(await reportAt(url), 'v1, v2', url)
  }
  for (const url of [
    '/silent/new/1',
    '/header/other',
    '/path/x/v1/other',
    '/path/x/v9/new/1',
    '/path/x/new/1',
    '/plain'
  ]) {
    t.equal(await reportAt(url), undefined, url)
  }
})

t.test('a hyphen and a "v" parameter name a version too, if what follows looks like one',
  async (t) => {
    const app = await createApp(t)
    const versioning = { versions: ['v1', 'v2', 'beta'], mediaType: 'shop', default: 'v1' }
    const tell = async ({ apiVersion, body }) => [apiVersion, body]
    await app.register(createRouter().post('/a', tell), { versioning })
    const answer = async (headers) => {
      const sent = { 'content-type': 'application/json', ...headers }
      const response = await app.inject({ method: 'POST', url: '/a', headers: sent, payload: '1' })
      return response.statusCode === 200 ? response.json() : response.statusCode
    }

    t.strictSame(await answer({ accept: 'application/vnd.shop-v2+json' }), ['v2', 1])
    t.strictSame(await answer({ accept: 'application/json; v=beta' }), ['beta', 1])
    t.strictSame(await answer({ 'content-type': 'application/vnd.shop-v2+json' }), ['v2', 1])
    t.equal(await answer({ accept: 'application/vnd.shop-v9+json' }), 400)
    t.strictSame(await answer({ accept: 'application/vnd.shop-export+json, */*;v=b3' }), ['v1', 1])
  })
