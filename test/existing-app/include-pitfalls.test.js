import middie from '@fastify/middie'
import Fastify from 'fastify'
import aliasRouter, { createRouter } from 'fastify-alias-router'
import t from 'tap'
import { createApp, ok, statuses, warningsOf } from '../support/app.js'
import { everywhere, including } from '../support/include.js'
import { says, serves } from '../support/whole-app.js'

const refuse = (_request, response) => response.writeHead(401).end()

t.test('path middleware in an included plugin runs in every version, or is refused', async (t) => {
  const inScope = (use) => async (outer) => outer.register(async (scope) => {
    use(scope).get('/secrets', ok)
  }, { prefix: '/admin' })
  const plugins = [
    async (scope) => scope.use('/admin', refuse).get('/admin/secrets', ok),
    async (scope) => scope.use(['/', '/admin'], refuse).get('/admin/secrets', ok),
    inScope((scope) => scope.use('/', refuse))
  ]
  const setUp = (app) => app.register(middie)
  for (const plugin of plugins) {
    const withOwnMiddie = async (scope) => {
      await scope.register(middie)
      await plugin(scope)
    }
    for (const [included, options] of [[plugin, { setUp }], [withOwnMiddie, {}]]) {
      await t.rejects(including(t, included, options), {
        code: 'FST_ALIAS_NOT_ATTACHED',
        message: 'Set "hideSegment: true"'
      })
      const app = await including(t, included, { ...options, versioning: { hideSegment: true } })
      t.strictSame(await statuses(app, everywhere('/admin/secrets')), [401, 401, 401])
    }
  }
})

t.test('middleware that covers the segments is not refused, nor is another "use"', async (t) => {
  for (const args of [[refuse], ['/', refuse]]) {
    const app = await including(t, async (scope) => scope.use(...args).get('/x', ok), {
      setUp: (app) => app.register(middie)
    })
    t.strictSame(await statuses(app, everywhere('/x')), [401, 401, 401])
  }
  await t.resolves(including(t, async (scope) => {
    scope.decorate('use', () => {}).decorate('other', 1).use('/admin', refuse)
  }))
})

t.test('included routes that begin with a version give one warning', async (t) => {
  const warnings = await warningsOf(() => including(t, async (scope) => {
    scope.get('/v10/users', ok).get('/v1/users', ok).get('/v1/orders', ok)
  }))
  t.strictSame(warnings.map(({ code, message }) => [code, message.split('. ')[0]]), [[
    'FSTWRN_ALIAS_TWO_SEGMENTS',
    'GET /api/v1/users begins with the name of a version, so it is served as /api/v2/v1/users'
  ]])
})

const VERSIONINGS = [
  { default: undefined },
  { header: 'v' },
  { pinned: async () => 'v2', vary: 'x-key' }
]

t.test('hasRoute knows an included route as it was declared', async (t) => {
  const constraints = { host: 'own.test' }
  for (const versioning of VERSIONINGS) {
    const app = await including(t, async (scope) => {
      scope.get('/tasks/:id?', ok).put('/own', { constraints }, ok)
    }, { versioning })
    const asked = [
      { method: 'GET', url: '/api/tasks/:id' },
      { method: 'head', url: '/api/tasks' },
      { method: 'PUT', url: '/api/own', constraints },
      { method: 'PUT', url: '/api/own' },
      { method: 'POST', url: '/api/tasks' },
      {}
    ]
    t.strictSame(asked.map((route) => app.hasRoute(route)), [true, true, true, false, false, false])
  }
})

t.test('findRoute finds an included route that a header versions', async (t) => {
  const versioning = { header: 'v' }
  const app = await including(t, async (scope) => scope.get('/tasks/:id', ok), { versioning })
  t.strictSame({ ...app.findRoute({ method: 'GET', url: '/api/tasks/7' }).params }, { id: '7' })
})

t.test('a route with a host still goes before an included one, in either order', async (t) => {
  const constraints = { host: 'own.test' }
  const included = createRouter().include(async (scope) => scope.get('/x', says('included')))
  for (const source of VERSIONINGS.slice(1)) {
    const versioning = { versions: ['v1', 'v2'], default: 'v1', ...source }
    const steps = [
      (app) => app.get('/x', { constraints }, says('host')),
      (app) => app.register(included, { versioning })
    ]
    for (const order of [steps, steps.toReversed()]) {
      const app = await Fastify().register(aliasRouter)
      t.teardown(() => app.close())
      for (const step of order) await step(app)
      const handlerFor = async (headers) =>
        (await app.inject({ url: '/x', headers })).headers['x-handler']
      t.strictSame([await handlerFor(constraints), await handlerFor({})], ['host', 'included'])
      t.ok(app.hasRoute({ method: 'GET', url: '/x', constraints }))
    }
  }
})

t.test('a plugin is included under a prefix that ends in a parameter', async (t) => {
  const included = createRouter().include(async (scope) => {
    scope.get('/x', async ({ params, routeOptions }) => `${params.org} ${routeOptions.url}`)
  })
  const prefix = '/orgs/:org'
  for (const hideSegment of [false, true]) {
    const versioning = { versions: ['v1', 'v2'], default: 'v1', hideSegment }
    const onMount = (app) => app.register(included, { prefix, versioning })
    const onScope = (app) =>
      app.register(async (scope) => scope.register(included, { versioning }), { prefix })
    for (const mount of [onMount, onScope]) {
      const app = await createApp(t)
      mount(app)
      await serves(t, app, { '/orgs/a/x': 'a /orgs/:org/x', '/orgs/a/v2/x': 'a /orgs/:org/x' })
    }
  }
})
