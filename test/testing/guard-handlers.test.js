import { createRequire } from 'node:module'
import { sep } from 'node:path'
import Fastify from 'fastify'
import aliasRouter, { createRouter } from 'fastify-alias-router'
import { checkGuards } from 'fastify-alias-router/testing'
import t from 'tap'
import { createApp, json, ok } from '../support/app.js'

const PATHS = ['/cache/:id', '/legacy/:id']
const ONLY_LEGACY = { checked: 1, unchecked: ['/cache/:id'] }

const never = (t) => async (request) => t.fail(`a handler ran for ${request.url}`)

const tenantStrategy = (more) => ({
  name: 'tenant',
  storage: () => new Map(),
  deriveConstraint: (raw) => raw.headers['x-tenant'],
  ...more
})

t.test('a plain route that wins by a constraint or a regex does not run', async (t) => {
  const rivals = [
    ['/cache/:id', { host: 'localhost' }],
    ['/cache/:id', { host: /^local/ }],
    ['/cache/:id', { tenant: 'acme' }],
    ['/cache/1', { tenant: 'acme' }],
    ['/cache/:id(^\\d+$)', {}]
  ]
  for (const [url, constraints] of rivals) {
    for (const place of ['before the plugin', 'after the plugin']) {
      const app = Fastify()
      t.teardown(() => app.close())
      app.addConstraintStrategy(tenantStrategy())
      const addRival = async (scope) => {
        scope.delete(url, { constraints, onRequest: never(t) }, never(t))
      }
      const plugins = [addRival, aliasRouter]
      if (place === 'after the plugin') plugins.reverse()
      for (const plugin of plugins) await app.register(plugin)
      app.aliasRoute(PATHS, 'DELETE', never(t))

      const result = await checkGuards(app, { headers: { 'x-tenant': 'acme' } })
      t.strictSame(result, ONLY_LEGACY, `${url} ${Object.keys(constraints)} ${place}`)
    }
  }
})

t.test('nor does one behind an asynchronous constraint', async (t) => {
  const app = await createApp(t)
  const deriveConstraint = (_raw, _context, done) => setImmediate(done, null, 'acme')
  app.addConstraintStrategy(tenantStrategy({ deriveConstraint }))
  app.delete('/cache/:id', { constraints: { tenant: 'acme' } }, never(t))
  app.aliasRoute(PATHS, 'DELETE', never(t))
  t.strictSame(await checkGuards(app), ONLY_LEGACY)
})

t.test('nor does the target of rewriteUrl, be it a not-found handler', async (t) => {
  for (const target of ['/purge', '/nowhere', '/legacy/1']) {
    const rewriteUrl = ({ url }) => url.startsWith('/cache') ? target : url
    const app = await createApp(t, {}, { rewriteUrl })
    app.delete('/purge', never(t)).setNotFoundHandler(never(t))
    app.aliasRoute(PATHS, 'DELETE', never(t))
    t.strictSame(await checkGuards(app), ONLY_LEGACY, target)
  }
})

t.test('nor does a not-found handler, where a constraint must match', async (t) => {
  const app = await createApp(t)
  app.addConstraintStrategy(tenantStrategy({ mustMatchWhenDerived: true }))
  app.setNotFoundHandler(never(t))
  app.aliasRoute('/anyone', 'GET', never(t))
  app.aliasRoute('/acme', 'GET', { constraints: { tenant: 'acme' } }, never(t))

  const result = await checkGuards(app, { headers: { 'x-tenant': 'acme' } })
  t.strictSame(result, { checked: 1, unchecked: ['/anyone'] })
})

t.test('nor does a route to which a hook hands the request on', async (t) => {
  const app = await createApp(t)
  app.addHook('onRequest', async ({ raw }, reply) => {
    if (!raw.url.startsWith('/cache')) return
    raw.url = '/purge'
    app.routing(raw, reply.hijack().raw)
  })
  app.delete('/purge', never(t))
  app.aliasRoute(PATHS, 'DELETE', never(t))
  t.strictSame(await checkGuards(app), ONLY_LEGACY)
})

t.test('each method of a plain route with a list of them is checked', async (t) => {
  const app = await createApp(t)
  const plugin = async (scope) => {
    scope.route({ method: ['GET', 'PUT'], url: '/a', handler: never(t) })
  }
  await app.register(createRouter().include(plugin))
  t.strictSame(await checkGuards(app), { checked: 2, unchecked: [] })
})

t.test('ordinary requests are served during checks, and nothing stays behind', async (t) => {
  const app = await createApp(t)
  const answers = []
  app.get('/plain', async (request, reply) => ({
    isLinked: reply.request === request,
    isWatched: 'request' in Object.getPrototypeOf(reply)
  }))
  const onRequest = async () => { answers.push(await json(app, '/plain')) }
  app.aliasRoute('/a', 'GET', { onRequest }, never(t))

  await Promise.all([checkGuards(app), checkGuards(app)])
  t.strictSame(answers, Array(2).fill({ isLinked: true, isWatched: true }))
  t.strictSame(await json(app, '/plain'), { isLinked: true, isWatched: false })
})

const require = createRequire(import.meta.url)

/** Loads Fastify a second time, and leaves the module cache as it was. */
function secondFastify () {
  const loaded = Object.entries(require.cache)
    .filter(([file]) => file.includes(`node_modules${sep}fastify${sep}`))
  for (const [file] of loaded) delete require.cache[file]
  const copy = require('fastify')
  Object.assign(require.cache, Object.fromEntries(loaded))
  return copy
}

function addToCache (t, file, exports) {
  require.cache[file] = { exports }
  t.teardown(() => delete require.cache[file])
}

t.test('it checks an app from another copy of Fastify, as after npm link', async (t) => {
  const copy = secondFastify()
  addToCache(t, 'app/plugins/fastify.js', never(t))
  addToCache(t, 'app/node_modules/fastify/fastify.js', copy)
  const app = copy()
  t.teardown(() => app.close())

  await app.register(aliasRouter)
  app.addHook('onRequest', async ({ url }, reply) => url === '/a' && reply.code(401).send())
  app.aliasRoute(['/a', '/b'], 'GET', never(t))
  const { findings } = await checkGuards(app).catch((error) => error)
  t.strictSame(findings, [{ method: 'GET', url: '/b', guarded: { url: '/a', statusCode: 401 } }])
})

t.test('it sends nothing on a Fastify where it could not stop a handler', async (t) => {
  const copy = secondFastify()
  function withPlainInject () {
    const app = copy()
    const inject = app.inject.bind(app)
    return Object.assign(app, { inject: (request) => inject(request.url ?? request) })
  }
  addToCache(t, 'app/node_modules/fastify/fastify.js', Object.assign(withPlainInject, copy))
  const app = withPlainInject()
  t.teardown(() => app.close())

  await app.register(aliasRouter)
  app.aliasRoute('/a', 'GET', { onRequest: never(t) }, ok)
  await t.rejects(checkGuards(app), { code: 'FST_ALIAS_NOT_ATTACHED' })
})

t.test('it sends nothing to an app from a copy of Fastify that it cannot find', async (t) => {
  const app = secondFastify()()
  t.teardown(() => app.close())

  await app.register(aliasRouter)
  app.aliasRoute('/a', 'GET', { onRequest: never(t) }, ok)
  await t.rejects(checkGuards(app), { code: 'FST_ALIAS_NOT_ATTACHED', message: /one copy/ })
})
