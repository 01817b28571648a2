import rateLimit from '@fastify/rate-limit'
import Fastify from 'fastify'
import aliasRouter from 'fastify-alias-router'
import t from 'tap'
import { createApp, mark, ok, statuses } from '../support/app.js'

const limit = (max, more) => ({ config: { rateLimit: { max, timeWindow: 60_000, ...more } } })

async function limitedApp (t, options) {
  const app = await createApp(t)
  await app.register(rateLimit, { global: false, ...options })
  return app
}

t.test('aliases, methods and HEAD spend one budget, once per request', async (t) => {
  for (const more of [{}, { groupId: 'login' }, { hook: 'preHandler' }]) {
    const app = await limitedApp(t)
    app.aliasRoute(['/login', '/signin'], ['GET', 'POST'], limit(3, more), ok)
    app.aliasRoute('/other', 'GET', limit(3, more), ok)
    const requests = [
      '/login',
      { method: 'HEAD', url: '/signin' },
      { method: 'POST', url: '/signin' },
      '/login',
      '/signin',
      '/other'
    ]
    t.strictSame(
      await statuses(app, requests),
      [200, 200, 200, 429, 429, 200],
      JSON.stringify(more)
    )
  }
})

t.test('whichever plugin is registered first', async (t) => {
  const app = Fastify()
  await app.register(rateLimit, { max: 100 })
  await app.register(aliasRouter)
  app.aliasRoute(['/login', '/signin'], 'GET', limit(2), ok)
  t.strictSame(
    await statuses(app, ['/login', '/signin', '/signin', '/login']),
    [200, 200, 429, 429]
  )
})

t.test('an entry with a limit of its own has its own budget, or none', async (t) => {
  const app = await limitedApp(t)
  app.aliasRoute(
    ['/a', { path: '/b', ...limit(1) }, { path: '/free', config: { rateLimit: false } }],
    'GET',
    limit(1),
    ok
  )
  t.strictSame(
    await statuses(app, ['/a', '/b', '/a', '/b', '/free', '/free']),
    [200, 200, 429, 429, 200, 200]
  )
})

t.test("the canonical entry's limit covers its aliases", async (t) => {
  const app = await limitedApp(t)
  app.aliasRoute([{ path: '/a', ...limit(1) }, '/b'], 'GET', ok)
  t.strictSame(await statuses(app, ['/a', '/b']), [200, 429])
})

t.test('an allow list still works', async (t) => {
  const app = await limitedApp(t)
  app.aliasRoute(['/a', '/b'], 'GET', limit(1, { allowList: ['127.0.0.1'] }), ok)
  t.strictSame(await statuses(app, ['/a', '/b', '/b']), [200, 200, 200])
})

t.test("the caller's hook array is unchanged", async (t) => {
  const app = await limitedApp(t)
  const onRequest = [mark('auth')]
  app.aliasRoute(['/a', '/b', '/c'], 'GET', { ...limit(5), onRequest }, ok)
  await app.ready()
  t.equal(onRequest.length, 1)
})

t.test('without the rate-limit plugin the config is only data', async (t) => {
  const app = await createApp(t)
  app.aliasRoute(['/a', '/b'], 'GET', limit(1), ok)
  t.strictSame(await statuses(app, ['/a', '/b']), [200, 200])
})
