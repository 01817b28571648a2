import { Type } from '@sinclair/typebox'
import t from 'tap'
import { createApp, documentOf, json, ok, statuses } from '../support/app.js'
import { post } from '../support/history.js'

// What the first entry sets also guards the aliases, with or without options of their own.
const ALIASES = ['/bare', '/described']

async function appWithFirst (t, options, handler = ok, pluginOptions) {
  const app = await createApp(t, pluginOptions)
  const paths = [
    { path: '/first/:id?', ...options },
    '/bare/:id?',
    { path: '/described/:id?', schema: { summary: 'Has options of its own' } }
  ]
  return app.aliasRoute(paths, 'POST', handler)
}

const digit = Type.Object({ id: Type.Integer({ maximum: 9 }) })

/** An option, and a request for a URL that the option lets pass with 1 and refuses with 10. */
const REFUSALS = {
  bodyLimit: [{ bodyLimit: 8 }, (url, id) => post(url, { id }), 413],
  'schema.body': [{ schema: { body: digit } }, (url, id) => post(url, { id }), 400],
  'schema.params': [{ schema: { params: digit } }, (url, id) => post(`${url}/${id}`), 400],
  'schema.query': [{ schema: { query: digit } }, (url, id) => post(`${url}?id=${id}`), 400],
  'schema.querystring': [
    { schema: { querystring: digit } },
    (url, id) => post(`${url}?id=${id}`),
    400
  ],
  'schema.headers': [
    { schema: { headers: digit } },
    (url, id) => ({ ...post(url), headers: { id } }),
    400
  ]
}

for (const [name, [options, requestFor, refusal]] of Object.entries(REFUSALS)) {
  t.test(`an alias refuses what the first entry's ${name} refuses`, async (t) => {
    const app = await appWithFirst(t, options)
    for (const url of ALIASES) {
      const requests = [requestFor(url, 1), requestFor(url, 10)]
      t.strictSame(await statuses(app, requests), [200, refusal], url)
    }
  })
}

t.test("an alias is filtered by the first entry's response schema", async (t) => {
  const schema = { response: { 200: digit } }
  const app = await appWithFirst(t, { schema }, async () => ({ id: 1, secret: 'x' }))
  for (const url of ALIASES) t.strictSame(await json(app, post(url)), { id: 1 }, url)
})

t.test("an alias is written by the first entry's serializer", async (t) => {
  const serializerCompiler = () => () => '["redacted"]'
  const app = await appWithFirst(t, { schema: { response: { 200: digit } }, serializerCompiler })
  for (const url of ALIASES) t.strictSame(await json(app, post(url)), ['redacted'], url)
})

t.test("an alias is documented with the first entry's security", async (t) => {
  const security = [{ token: [] }]
  const components = { securitySchemes: { token: { type: 'http', scheme: 'bearer' } } }
  const docs = { ui: false, openapi: { components } }
  const app = await appWithFirst(t, { schema: { security } }, ok, { docs })
  const { paths } = await documentOf(app)
  for (const url of ALIASES) t.strictSame(paths[url].post.security, security, url)
})

t.test("Fastify gets the first entry's every hook and its timeout for an alias", async (t) => {
  const hooks = [
    'onRequest', 'preParsing', 'preValidation', 'preHandler', 'preSerialization',
    'onSend', 'onResponse', 'onError', 'onTimeout', 'onRequestAbort'
  ]
  const guard = async (_request) => {}
  const app = await createApp(t)
  const routes = {}
  app.addHook('onRoute', (route) => {
    routes[route.url] = route
  })
  const guards = Object.fromEntries(hooks.map((name) => [name, guard]))
  app.aliasRoute([{ path: '/first', handlerTimeout: 500, ...guards }, '/alias'], 'POST', ok)

  const alias = routes['/alias']
  t.equal(alias.handlerTimeout, 500)
  for (const name of hooks) t.strictSame(alias[name], [guard], name)
})

t.test('an alias overrides a limit by name, and keeps the other guards', async (t) => {
  const app = await createApp(t)
  app.aliasRoute([
    { path: '/first', bodyLimit: 8, schema: { body: digit } },
    { path: '/roomy', bodyLimit: 100 }
  ], 'POST', ok)
  const requests = [post('/roomy', { id: 1, note: 'long' }), post('/roomy', { id: 10 })]
  t.strictSame(await statuses(app, requests), [200, 400])
})
