import { Type } from '@sinclair/typebox'
import { createRouter } from 'fastify-alias-router'
import { checkGuards } from 'fastify-alias-router/testing'
import t from 'tap'
import { createApp, deny, needsFastify, ok } from '../support/app.js'

const PATHS = ['/admin/users', '/legacy/users']
const versions = ['v1', 'v2']
const failure = (statusCode) => Object.assign(new Error('no'), { statusCode })

const findingsOf = (app, options) =>
  checkGuards(app, options).then(() => [], (error) => error.findings ?? Promise.reject(error))

const bypass = (statusCode) =>
  [{ method: 'GET', url: '/legacy/users', guarded: { url: '/admin/users', statusCode } }]

/** An app in which `guard` is a hook for the URLs under /admin. */
async function guardingAdmin (t, guard, hook = 'onRequest') {
  const app = await createApp(t)
  return app.addHook(hook, async (request, reply) => {
    if (request.url.startsWith('/admin')) return guard(request, reply)
  })
}

t.test('any 3xx or 4xx of a hook is a refusal', async (t) => {
  const guards = [
    [302, (_request, reply) => reply.redirect('/login')],
    [400, (_request, reply) => reply.code(400).send()],
    [402, () => Promise.reject(failure(402))],
    [404, (_request, reply) => reply.callNotFound()],
    [410, (_request, reply) => reply.code(410).send()],
    [303, (_request, reply) => { reply.hijack().raw.writeHead(303).end() }]
  ]
  for (const hook of ['onRequest', 'preValidation', 'preHandler']) {
    for (const [status, guard] of guards) {
      const app = await guardingAdmin(t, guard, hook)
      app.setNotFoundHandler(() => t.fail('the not-found handler ran'))
      app.aliasRoute(PATHS, 'GET', ok)
      t.strictSame(await findingsOf(app), bypass(status), `${status} in ${hook}`)
    }
  }
})

t.test("an error handler's redirect to a login page is a refusal", async (t) => {
  const app = await guardingAdmin(t, () => Promise.reject(new Error('who?')))
  app.setErrorHandler((_error, _request, reply) => reply.redirect('/login'))
  app.aliasRoute(PATHS, 'GET', ok)
  t.strictSame(await findingsOf(app), bypass(302))
})

t.test('a 429, a 5xx, a dropped connection and an error sent as 200 are unchecked', async (t) => {
  const guards = [
    (_request, reply) => reply.code(429).send(),
    (_request, reply) => reply.code(503).send(),
    (_request, reply) => { reply.hijack().raw.destroy(new Error('dropped')) },
    () => Promise.reject(failure(401))
  ]
  for (const guard of guards) {
    const app = await guardingAdmin(t, guard)
    app.setErrorHandler((_error, _request, reply) => reply.code(200).send({ ok: false }))
    app.aliasRoute(PATHS, 'GET', ok)
    t.strictSame(await checkGuards(app), { checked: 1, unchecked: ['/admin/users'] })
  }
})

t.test("an entry's redirect, a sunset and a brownout are no refusals", async (t) => {
  const app = await createApp(t)
  app.setErrorHandler((_error, _request, reply) => reply.code(404).send())
  app.aliasRoute([
    '/users',
    { path: '/moved', redirect: 302 },
    { path: '/gone', deprecated: { sunset: '2020-01-01', enforce: true } },
    { path: '/off', deprecated: { brownouts: [{ from: '2020-01-01', to: '2999-01-01' }] } }
  ], 'GET', ok)
  t.strictSame(await checkGuards(app), { checked: 4, unchecked: [] })
})

t.test('a conflict of versions is no refusal', async (t) => {
  const app = await createApp(t)
  const versioning = { versions, path: true, header: 'api-version' }
  await app.register(createRouter().get('/a', ok), { versioning })
  const { unchecked } = await checkGuards(app, { headers: { 'api-version': 'v2' } })
  t.strictSame(unchecked, ['/v1/a'])
})

t.test('failed validation is no refusal, whatever answers it', async (t) => {
  const querystring = Type.Object({ code: Type.String({ pattern: '^x' }) })
  const paths = ['/loose', { path: '/strict', schema: { querystring } }]
  const expected = { checked: 1, unchecked: ['/strict'] }

  for (const status of [200, 302, 403, 422]) {
    const app = await createApp(t)
    app.setErrorHandler((_error, _request, reply) => reply.code(status).send())
    app.aliasRoute(paths, 'GET', ok)
    t.strictSame(await checkGuards(app), expected, `${status} from an error handler`)
  }

  const attached = await createApp(t)
  attached.addHook('preHandler', async (request, reply) => {
    if (request.validationError) return reply.code(422).send()
  })
  attached.aliasRoute(paths, 'GET', { attachValidation: true }, ok)
  t.strictSame(await checkGuards(attached), expected, 'attachValidation')
})

t.test('nor is the error of a validator that throws', needsFastify(12), async (t) => {
  const app = await createApp(t)
  app.setValidatorCompiler(() => () => { throw new Error('invalid') })
  app.setErrorHandler((_error, _request, reply) => reply.code(400).send())
  const schema = { querystring: Type.Object({}) }
  app.aliasRoute(['/loose', { path: '/strict', schema }], 'GET', ok)
  t.strictSame(await checkGuards(app), { checked: 1, unchecked: ['/strict'] })
})

t.test('a body that Fastify rejects is no refusal', async (t) => {
  const app = await createApp(t)
  const schema = { body: Type.Object({ name: Type.String() }) }
  app.aliasRoute('/tiny', 'POST', { schema, bodyLimit: 1 }, ok)
  t.strictSame(await checkGuards(app), { checked: 0, unchecked: ['/tiny'] })
})

t.test("an entry's function that finds nothing leaves its URL unchecked", async (t) => {
  const app = await createApp(t)
  const params = () => Promise.reject(failure(404))
  app.aliasRoute(['/users/:id', { path: '/by-name/:name', params }], 'GET', ok)
  t.strictSame(await checkGuards(app), { checked: 1, unchecked: ['/by-name/:name'] })
})

t.test('it makes up required headers, and those that it is given win', async (t) => {
  const seen = new Set()
  const app = await guardingAdmin(t, (request, reply) => {
    seen.add(`${request.headers['x-tenant']} ${request.headers['x-count']}`)
    return deny(request, reply)
  }, 'preHandler')
  const headers = Type.Object({
    'X-Tenant': Type.String({ examples: ['acme'] }),
    'x-count': Type.Integer({ minimum: 3 })
  })
  app.aliasRoute(PATHS, 'GET', { schema: { headers } }, ok)

  t.strictSame(await findingsOf(app), bypass(401))
  t.strictSame(await findingsOf(app, { headers: { 'X-TENANT': 'given' } }), bypass(401))
  t.strictSame([...seen], ['acme 3', 'given 3'])
})

t.test("a required version header, host or length gets the request's own value", async (t) => {
  const app = await createApp(t)
  const headers = { type: 'object', required: ['api-version', 'host', 'content-length'] }
  const schema = { headers, body: Type.Object({ name: Type.String() }) }
  const router = createRouter().post('/a', { schema, constraints: { host: 'api.test' } }, ok)
  const versioning = { versions, path: true, header: 'api-version', default: 'v1' }
  await app.register(router, { versioning })
  t.strictSame(await checkGuards(app), { checked: 5, unchecked: [] })
})

t.test('a made-up header does not hide a guard that only asks for it', async (t) => {
  const app = await guardingAdmin(t, (request, reply) => {
    if (!request.headers.authorization) return deny(request, reply)
  })
  const headers = Type.Object({ authorization: Type.String() })
  app.aliasRoute(['/legacy/users', { path: '/admin/users', schema: { headers } }], 'GET', ok)
  t.strictSame(await findingsOf(app), bypass(401))
})

t.test('an entry with another method is compared too', async (t) => {
  const app = await guardingAdmin(t, deny)
  app.aliasRoute(['/admin/users/:id', { path: '/remove/:id', methods: 'POST' }], 'DELETE', ok)

  const error = await checkGuards(app).catch((error) => error)
  const guarded = { method: 'DELETE', url: '/admin/users/:id', statusCode: 401 }
  t.strictSame(error.findings, [{ method: 'POST', url: '/remove/:id', guarded }])
  t.match(error.message, /DELETE \/admin\/users\/:id answers 401, .*\n +POST \/remove\/:id/)
})

t.test('a guard on the method is no finding', async (t) => {
  const app = await createApp(t)
  app.addHook('onRequest', async (request, reply) => {
    if (request.method !== 'GET') return deny(request, reply)
  })
  const readOnly = { path: '/read', methods: 'GET' }
  app.aliasRoute(['/a', '/b', readOnly], ['GET', 'PUT'], ok)
  app.aliasRoute('/a', 'DELETE', ok)
  t.strictSame(await checkGuards(app), { checked: 6, unchecked: [] })
})

t.test('an absolute entry is compared too, wherever it stands', async (t) => {
  const absolute = { path: '/legacy/users', absolute: true }
  for (const paths of [['/users', absolute], [absolute, '/users']]) {
    const app = await guardingAdmin(t, deny)
    await app.register(createRouter().get(paths, ok), { prefix: '/admin' })
    t.strictSame(await findingsOf(app), bypass(401))

    const scoped = await guardingAdmin(t, deny)
    scoped.register(async (scope) => scope.aliasRoute(paths, 'GET', ok), { prefix: '/admin' })
    t.strictSame(await findingsOf(scoped), bypass(401))
  }
})
