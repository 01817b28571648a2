import otel from '@fastify/otel'
import rateLimit from '@fastify/rate-limit'
import Fastify from 'fastify'
import aliasRouter, { createRouter } from 'fastify-alias-router'
import t from 'tap'
import { createApp, mark, ok, statuses, trail } from '../support/app.js'

const limit = (max) => ({ config: { rateLimit: { max } } })
const onRoute = (hook) => (app) => app.addHook('onRoute', hook)
const eachList = (change) =>
  onRoute((route) => {
    for (const name of ['onRequest', 'preHandler']) route[name] = change([route[name] ?? []].flat())
  })

const NEIGHBOURS = {
  '@fastify/otel': (app) => app.register(new otel.FastifyOtelInstrumentation().plugin()),
  'wraps hooks': eachList((hooks) =>
    hooks.map(
      (hook) =>
        async (...args) =>
          hook(...args)
    )
  ),
  'reorders hooks': eachList((hooks) => [mark('added'), ...hooks].reverse()),
  'copies config': onRoute((route) => {
    route.config = { ...route.config, rateLimit: { ...route.config.rateLimit } }
  }),
  'clones config': onRoute((route) => {
    route.config = structuredClone(route.config)
  })
}

for (const [name, neighbour] of Object.entries(NEIGHBOURS)) {
  t.test(`one budget, in any order with a plugin that: ${name}`, async (t) => {
    for (const hook of ['onRequest', 'preHandler']) {
      const steps = {
        n: neighbour,
        l: (app) => app.register(rateLimit, { global: false, hook }),
        a: (app) => app.register(aliasRouter)
      }
      for (const order of ['nla', 'lna', 'anl', 'aln']) {
        const app = Fastify()
        for (const step of order) await steps[step](app)
        app.aliasRoute(['/a', '/b', '/c'], 'GET', { ...limit(2), onRequest: mark('own') }, ok)
        t.strictSame(await statuses(app, ['/a', '/b', '/c']), [200, 200, 429], `${order} ${hook}`)
      }
    }
  })
}

t.test('start-up fails where the limiter cannot be told from other hooks', async (t) => {
  const app = await createApp(t)
  NEIGHBOURS['clones config'](app)
  NEIGHBOURS['reorders hooks'](app)
  await app.register(rateLimit)
  t.doesNotThrow(() => app.aliasRoute('/single', 'GET', limit(1), ok))
  t.throws(() => app.aliasRoute(['/a', '/b'], 'GET', limit(1), ok), {
    code: 'FST_ALIAS_NOT_ATTACHED',
    message: /^GET \/b.*Register @fastify\/rate-limit before/
  })
})

t.test('the limiter keeps its place among other hooks, and its config is intact', async (t) => {
  const app = await createApp(t)
  eachList((hooks) => [...hooks, mark('before')])(app)
  await app.register(rateLimit, { keyGenerator: (request) => request.trail.push('limit') })
  eachList((hooks) => [...hooks, mark('after')])(app)
  app.aliasRoute(['/a', '/b'], 'GET', limit(5), async (request) => [
    await trail(request),
    Reflect.ownKeys(request.routeOptions.config.rateLimit)
  ])
  t.strictSame((await app.inject('/b')).json(), [
    ['before', 'limit', 'after', 'before', 'after'],
    ['max']
  ])
})

t.test('a limiter from app.rateLimit() stays on its entry or mount', async (t) => {
  const app = await createApp(t)
  await app.register(rateLimit, { global: false })
  app.aliasRoute(
    ['/a', { path: '/b', onRequest: app.rateLimit({ max: 1 }) }],
    'GET',
    limit(100),
    ok
  )
  const router = createRouter().get('/a', limit(100), ok)
  await app
    .register(router, { prefix: '/x' })
    .register(router, { prefix: '/y', onRequest: app.rateLimit({ max: 1 }) })
  t.strictSame(
    await statuses(app, ['/a', '/a', '/b', '/b', '/x/a', '/x/a', '/y/a', '/y/a']),
    [200, 200, 200, 429, 200, 200, 200, 429]
  )
})

t.test('a limit that an onRoute hook tightens for one path holds there', async (t) => {
  const app = await createApp(t)
  app.addHook('onRoute', ({ url, config }) => {
    if (url === '/b') config.rateLimit.max = 1
  })
  await app.register(rateLimit)
  app.aliasRoute(['/a', '/b'], 'GET', limit(100), ok)
  t.strictSame(await statuses(app, ['/a', '/a', '/b', '/b']), [200, 200, 200, 429])
})

t.test('under two registrations, each counts by its own settings', async (t) => {
  const app = await createApp(t)
  const router = createRouter().get(['/a', '/b'], limit(1), ok)
  const under = (scope, prefix, options, inner) =>
    scope.register(async (child) => {
      await child.register(rateLimit, options)
      await child.register(router)
      await inner?.(child)
    }, { prefix })
  await under(app, '/open', { allowList: ['127.0.0.1'] }, (child) => under(child, '/nested', {}))
  await under(app, '/closed', {})
  await under(app, '/alike', {})
  const urls = ['/open', '/open/nested', '/closed', '/alike'].flatMap((prefix) => [
    `${prefix}/a`,
    `${prefix}/b`
  ])
  t.strictSame(await statuses(app, urls), [200, 200, 200, 429, 200, 429, 200, 429])
})
