import { Type } from '@sinclair/typebox'
import { added, changed, converted, createRouter, removed, renamed } from 'fastify-alias-router'
import t from 'tap'
import { z } from 'zod'
import { createApp, documentOf, echo, json, ok } from '../support/app.js'
import { zodApp } from '../support/zod.js'

const text = Type.String()
const unchanged = { up: (value) => value, down: (value) => value }

async function descriptionOf (t, version, mounts, options) {
  const app = await createApp(t, { docs: { ui: false }, ...options })
  app.addSchema(Type.Object({ city: text }, { $id: 'Address' }))
  for (const [router, mount] of mounts) {
    await app.register(router, { versioning: { versions: ['v1', 'v2'] }, ...mount })
  }
  return (await documentOf(app, version)).info.description
}

const taking = (fields, router = createRouter(), path = '/a') =>
  router.post(path, { schema: { body: Type.Object(fields) } }, ok)
const changesTo = async (t, fields) =>
  (await descriptionOf(t, 'v2', [[taking(fields)]])).match(/(?<=^- ).*(?= \*\(body)/gm)

t.test('a change says what was, beside what is', async (t) => {
  const from = (schema, old, more) =>
    converted(schema, { in: 'v2', from: old, ...unchanged, ...more })
  const letters = [...'abcdefghijklmn']
  t.strictSame(await changesTo(t, {
    a: changed(Type.String({ maxLength: 3 }),
      { in: 'v2', from: Type.Optional(Type.String({ default: '' })) }),
    b: changed(Type.Optional(text), { in: 'v2', from: text, value: () => '' }),
    c: from({ enum: ['x', 'y'] }, Type.Union([Type.Literal('x'), Type.Null()])),
    d: from(Type.Array(Type.Ref('Address')), { type: 'boolean', nullable: true }),
    e: from(text, text),
    f: added(Type.Optional({ enum: letters }), { in: 'v2' }),
    g: removed(Type.Unknown(), { in: 'v2' })
  }), [
    '`a` has new rules: maxLength was not set, and is now `3`; ' +
      'default was `""`, and is now not set; it was optional, and is now required.',
    '`b` has new rules: it was required, and is now optional.',
    '`c` has a new format: it was `"x"` or null, and is now `"x"` or `"y"`.',
    '`d` has a new format: it was a boolean or null, and is now an array whose items are each ' +
      '`Address`.',
    '`e` has a new format.',
    `\`f\` is added. It is ${letters.slice(0, 12).map((one) => `\`"${one}"\``).join(' or ')} ` +
      'or 2 more, and optional.',
    '`g` is removed. It was any value.'
  ])
})

t.test("Zod's limits are named too", async (t) => {
  const body = z.object({
    size: changed(z.int().max(5), { in: 'v2', from: z.int() }),
    mail: added(z.email().optional(), { in: 'v2' })
  })
  const app = (await zodApp(t)).post('/a', { schema: { body } }, ok)
  t.match((await documentOf(app, 'v2')).info.description,
    '- `size` has new rules: maximum was not set, and is now `5`. *(body)*\n' +
    '- `mail` is added. It is a string (format `"email"`), and optional. *(body)*')
})

t.test('changes are listed once, at URLs that the version has', async (t) => {
  const fields = { title: renamed(text, { in: 'v2', from: 'name' }) }
  const router = taking(fields, taking(fields), ['/b', '/old-b', { path: '/c', absolute: true }])
  const versioning = { versions: ['v1', 'v2'], default: 'v1' }
  t.equal(await descriptionOf(t, 'v2', [[router, { prefix: '/api', versioning }]]),
    '## Changes in v2\n\n### POST /api/v2/a and 1 more\n\n' +
    'In `POST /api/v2/a`, `POST /api/v2/b`.\n\n' +
    '- `name` is renamed to `title`. *(body)*')
})

t.test('a schema without a name is listed in each place, and a path with its heir', async (t) => {
  const place = Type.Object({ code: renamed(text, { in: 'v2', from: 'zip' }) })
  t.strictSame(await changesTo(t, { ship: place, bill: Type.Array(place) }),
    ['`ship.zip` is renamed to `code`.', '`bill[].zip` is renamed to `code`.'])

  const router =
    createRouter().get([{ path: '/new', since: 'v2' }, { path: '/old', until: 'v1' }], ok)
  t.match(await descriptionOf(t, 'v2', [[router]]),
    '- `GET /v1/old` is removed. Use `GET /v2/new`.')
})

t.test("the app's names and notes stay text", async (t) => {
  const note = '<img src=x> *now* [see](javascript:x)\n# big'
  t.strictSame(await changesTo(t, { '`<b>': renamed(text, { in: 'v2', from: 'a\nb', note }) }), [
    '`a b` is renamed to `` `<b> ``. \\<img src=x\\> \\*now\\* \\[see\\](javascript:x) # big'
  ])
})

t.test('a long list is folded, by group', async (t) => {
  const many = Array.from({ length: 25 }, (_, at) =>
    [`n${at}`, renamed(text, { in: 'v2', from: `o${at}` })])
  const router =
    taking(Object.fromEntries(many), createRouter(), '/a&b').get('/c', { since: 'v2' }, ok)
  t.strictSame((await descriptionOf(t, 'v2', [[router]])).match(/<summary>.*/g), [
    '<summary><b>Operations</b>: 1 change</summary>',
    '<summary><b>POST /v2/a&#38;b</b>: 25 changes</summary>'
  ])
})

t.test('a deprecated version opens with its dates, its link and where to go', async (t) => {
  const mount = (deprecated, prefix, later = ['v2', { name: 'v3', deprecated: true }]) =>
    [taking({}), { prefix, versioning: { versions: [{ name: 'v1', deprecated }, ...later] } }]
  const docs = { ui: false, openapi: { info: { title: 'A', version: '1', description: 'Own.' } } }
  const brownouts = [{ from: '2027-05-01', to: '2027-05-01T02:00:00Z' }]
  const retiring = { sunset: '2027-06-30', enforce: true, brownouts, link: '/guide (v2)' }

  t.equal(await descriptionOf(t, 'v1', [mount(retiring)], { docs, basePath: '/shop' }),
    '> **v1 is deprecated.** From its sunset, 2027-06-30, it answers 410. Its brownouts, when it ' +
    'answers 410: from 2027-05-01 to 2027-05-01 02:00 UTC. Move to **v2**. Each later version\'s ' +
    'page lists its own changes. See [/guide (v2)](/shop/guide%20%28v2%29).\n\nOwn.')
  t.match(await descriptionOf(t, 'v1', [mount({ successor: '/v2' }, '', ['v2', 'v3'])]), '**v2**')
  t.equal(await descriptionOf(t, 'v1', [mount({ successor: 'https://a.test/new' })]),
    '> **v1 is deprecated.** Move to `https://a.test/new`.')
  t.equal(await descriptionOf(t, 'v1', [mount({ link: 'javascript:x' }, '', [])]),
    '> **v1 is deprecated.** See `javascript:x`.')

  const elsewhere = { sunset: '2028-01-01', link: 'https://a.test/' }
  const mounts = [mount(elsewhere, '/x', []), mount(true, '', []), mount(false, '/y', [])]
  t.equal(await descriptionOf(t, 'v1', mounts),
    '> **v1 is deprecated under `/x`.** From its sunset, 2028-01-01, it may stop answering. ' +
    'See [https\\://a.test/](https://a.test/).\n>\n> **v1 is deprecated under `/`.**')
})

t.test('our version parameter and a renamed key add to what the app wrote', async (t) => {
  const app = await createApp(t, { docs: { ui: false } })
  const headers = Type.Object({ v: Type.String({ description: 'Ours', pattern: '^v' }) })
  const querystring = Type.Object({ limit: Type.Integer(), page: Type.Optional(Type.Integer()) })
  const entry = { path: '/a', rename: { query: { max: 'limit', p: 'page' } } }
  await app.register(createRouter().get([entry], { schema: { headers, querystring } }, echo),
    { versioning: { versions: ['v1'], header: 'v', default: 'v1' } })

  const { parameters } = (await documentOf(app, 'v1')).paths['/a'].get
  t.strictSame(parameters.map(({ name, required, description }) => [name, required, description]), [
    ['max', false, 'Another name for `limit`. One of the two is required.'],
    ['p', false, 'Another name for `page`.'],
    ['limit', false, undefined],
    ['page', false, undefined],
    ['v', true, 'Ours']
  ])
  t.strictSame(parameters.at(-1).schema,
    { type: 'string', enum: ['v1'], pattern: '^v', default: 'v1' })
})

t.test('a version parameter that the app declares as a number stays one', async (t) => {
  const app = await createApp(t, { docs: { ui: false } })
  const schema = { querystring: Type.Object({ v: Type.Integer() }) }
  await app.register(createRouter().get('/a', { schema }, ok),
    { versioning: { versions: ['v2'], query: 'v' } })
  t.strictSame((await documentOf(app, 'v2')).paths['/a'].get.parameters[0].schema,
    { type: 'integer', enum: [2], default: 2 })
})

t.test('a successor with another method is named with it', async (t) => {
  const app = await createApp(t, { docs: { ui: false, swagger: { exposeHeadRoutes: true } } })
  const gone = (successor) => ({ sunset: '2020-01-01', enforce: true, successor })
  app.aliasRoute(['/notes/:id', { path: '/notes/:id', methods: 'PUT', deprecated: gone() }],
    'PATCH', ok)
  app.get('/notes/:id', ok).post('/search', ok).get('/both', ok).put('/both', ok)
  for (const path of ['/search', '/both']) {
    app.aliasRoute(`/old${path}`, 'DELETE', { deprecated: gone(path) }, ok)
  }
  app.aliasRoute(['/feed', { path: '/rss', methods: 'HEAD' }], 'GET', ok)
  const adviceFor = async (method, url) =>
    (await json(app, { method, url })).message.split(' Use ')[1]

  t.equal(await adviceFor('PUT', '/notes/7'), 'PATCH /notes/7 instead.')
  t.equal(await adviceFor('DELETE', '/old/search'), 'POST /search instead.')
  t.equal(await adviceFor('DELETE', '/old/both'), '/both instead.', 'no method is guessed')
  t.equal((await documentOf(app)).paths['/rss'].head.description, 'Alias of `/feed`.')
  t.match((await documentOf(app)).paths['/notes/{id}'].put.description,
    /^Alias of `PATCH \/notes\/\{id\}`\.[^]*Use `PATCH \/notes\/\{id\}` instead/)
})
