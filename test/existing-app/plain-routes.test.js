import { setTimeout } from 'node:timers/promises'
import { Type } from '@sinclair/typebox'
import { createRouter } from 'fastify-alias-router'
import t from 'tap'
import { createApp, deny, echo, json, ok, statuses } from '../support/app.js'
import { post, Titled } from '../support/history.js'
import { everywhere, including } from '../support/include.js'

const kPrivate = Symbol('private')

t.test('an option under a symbol reaches onRoute hooks, from any level', async (t) => {
  const secret = { [kPrivate]: true }
  const setUp = (app) => app.addHook('onRoute', (route) => {
    const holders = [route, route.schema, route.config]
    if (holders.some((holder) => holder?.[kPrivate])) route.onRequest = deny
  })
  const app = await including(t, async (scope) => {
    scope.get('/open', ok)
    scope.get('/route', secret, ok)
    scope.get('/schema', { schema: secret }, ok)
    scope.get('/config', { config: secret }, ok)
    scope.aliasRoute(['/first', '/alias'], 'GET', secret, ok)
    scope.register(createRouter().include(async (inner) => inner.get('/mount', ok), secret))
  }, { setUp })

  const guarded = ['/route', '/schema', '/config', '/alias', '/mount'].flatMap(everywhere)
  t.strictSame(await statuses(app, everywhere('/open')), [200, 200, 200])
  t.strictSame(await statuses(app, guarded), guarded.map(() => 401))
})

t.test("onRoute hooks find a plain route's options in the form that they were given", async (t) => {
  const seen = []
  const setUp = (app) => app.addHook('onRoute', (route) => {
    const { schema, constraints, preHandler, onRequest, config } = route
    seen.push({ schema, constraints, preHandler, onRequest, alias: config.alias })
  })
  const options = { schema: {}, constraints: {}, preHandler: ok, onRequest: [ok] }
  const app = await including(t, async (scope) => {
    const handler = async ({ routeOptions }) => [routeOptions.config.alias]
    scope.post('/a', { ...options, config: { alias: 'own' } }, handler)
  }, { setUp })

  t.strictSame(seen, Array(3).fill({ ...options, alias: 'own' }))
  t.strictSame(await json(app, post('/api/v2/a', {})), ['own'])
})

t.test('what an onRoute hook edits inside a schema is edited once', async (t) => {
  const done = new WeakSet()
  const edits = {
    'in place': ({ body }) => body.required.push('tenant'),
    'once for each object': ({ body }) => {
      if (!done.has(body)) body.required.push('tenant')
      done.add(body)
    },
    'and then copied': (schema) => {
      schema.body.required.push('tenant')
      schema.body = structuredClone(schema.body)
    },
    'by moving a key': ({ body }) => {
      body.allOf = [{ required: [...body.required, 'tenant'] }]
      delete body.required
    }
  }
  for (const [name, edit] of Object.entries(edits)) {
    const body = { type: 'object', required: ['text'] }
    const setUp = (app) => app.addHook('onRoute', ({ schema }) => { edit(schema) })
    const app = await including(t, async (scope) => {
      scope.post('/a', { schema: { body } }, ok)
    }, { setUp })

    const requests = everywhere('/a')
      .flatMap((url) => [post(url, { text: 1 }), post(url, { text: 1, tenant: 1 })])
    t.strictSame(await statuses(app, requests), [400, 200, 400, 200, 400, 200], name)
  }
})

t.test('an edit inside a schema with history reaches each shape once', async (t) => {
  const setUp = (app) => app.addHook('onRoute', ({ schema }) => {
    schema.body.properties.size.maximum /= 2
  })
  const body = Type.Object({ ...Titled.properties, size: Type.Integer({ maximum: 8 }) })
  const app = await including(t, async (scope) => {
    scope.post('/a', { schema: { body } }, echo)
  }, { setUp })

  const requests = everywhere('/a')
    .flatMap((url) => [4, 5].map((size) => post(url, { name: 'x', title: 'x', size })))
  t.strictSame(await statuses(app, requests), [200, 400, 200, 400, 200, 400])
})

t.test('each plugin inside an included one has a time-out of its own', async (t) => {
  const start = async (plugin) => {
    const app = await createApp(t, {}, { pluginTimeout: 1000 })
    const versioning = { versions: ['v1'] }
    return app.register(createRouter().include(plugin), { versioning }).ready()
  }
  const slow = async (scope) => {
    for (let count = 0; count < 12; count++) scope.register(async () => setTimeout(100))
  }
  await Promise.all([
    t.resolves(start(slow)),
    t.rejects(start(() => new Promise(() => {})), { message: /did not start in time/ })
  ])
})

t.test("an included plugin's failure stops the start", async (t) => {
  const failing = async () => { throw new Error('no database') }
  await t.rejects(including(t, failing), { message: 'no database' })
})

t.test("a plugin's option that a mount refuses is to be passed by a wrapper", async (t) => {
  for (const options of [{ rateLimit: 5 }, { schema: 'type Query' }, { prefx: 'a' }]) {
    t.throws(() => createRouter().include(ok, options), {
      message: /If the option is the plugin's own, wrap the register call/
    })
  }
})
