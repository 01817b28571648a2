import { historyCases, renamedTwentyTimes } from './history-cases.js'
import { aliasRouter, createRouter, Fastify, Type, versionNames } from './libraries.js'
import { zodCases } from './zod-cases.js'

// A side builds an app and returns it.
// Both sides of a case answer `request` with the same response.

const User = Type.Object({ id: Type.Integer(), name: Type.String() })
const schema = () => ({ params: Type.Object({ id: Type.Integer() }), response: { 200: User } })
const getUser = async (request) => ({ id: request.params.id, name: 'Demo user' })

const plain = (url, options) => async () =>
  Fastify().get(url, { schema: schema(), ...options }, getUser)
const withPlugin = (declare, options) => async () => {
  const app = Fastify()
  await app.register(aliasRouter, options)
  await declare(app)
  return app
}
const aliased = (alias) =>
  withPlugin((app) => app.aliasRoute(['/users/:id', alias], 'GET', { schema: schema() }, getUser))
const users = (paths = '/users/:id') => createRouter().get(paths, { schema: schema() }, getUser)
const plainUsers = async (scope) => {
  scope.get('/users/:id', { schema: schema() }, getUser)
}
const byHeader = { versions: ['v1', 'v2'], header: 'api-version' }

const accounts = new Map([
  ['old', 'v1'],
  ['new', 'v2']
])
const pinned = async ({ headers }) => accounts.get(headers['x-key'])

// By hand, headers that must also be on error responses go in an onSend hook.
const sending = (addHeaders) => (request, reply, payload, done) => {
  addHeaders(request, reply)
  done()
}

const constrained = (hooksFor) => async () =>
  ['1.0.0', '2.0.0'].reduce(
    (app, version) =>
      app.get(
        '/users/:id',
        { schema: schema(), constraints: { version }, ...hooksFor(version) },
        getUser
      ),
    Fastify()
  )
const byConstraint = constrained((version) => ({
  onSend: sending((_request, reply) =>
    reply.header('vary', 'accept-version').header('accept-version', version)
  )
}))

const existingApp = async (app) => {
  await app.register(plainUsers, { prefix: '/api' })
  return app.get('/plain/:id', { schema: schema() }, getUser)
}
const versioning = { prefix: '/api', versions: ['v1', 'v2'], default: 'v1' }
const wholeApp = withPlugin(existingApp, { versioning })
const withoutSegment = ({ url }) => url.startsWith('/api/v2/') ? `/api${url.slice(7)}` : url

const OTHER_URLS = ['/users/:id', '/people/:id', '/v1/items', '/v21/items']

export const requestCases = {
  control: {
    title: 'control: a plain route',
    against: 'the same code',
    request: { url: '/users/7' },
    subject: plain('/users/:id'),
    baseline: plain('/users/:id')
  },
  alias: {
    title: 'an alias',
    against: 'a plain route',
    target: 0.98,
    request: { url: '/people/7' },
    subject: aliased('/people/:id'),
    baseline: plain('/people/:id')
  },
  renamed: {
    title: 'a renamed parameter',
    against: 'a plain route',
    target: 0.98,
    request: { url: '/people/7' },
    subject: aliased('/people/:personId'),
    baseline: plain('/people/:id')
  },
  nested: {
    title: 'a nested router',
    against: 'a plain route',
    target: 0.98,
    request: { url: '/api/shop/users/7' },
    subject: withPlugin((app) =>
      app.register(createRouter().include(users(), { prefix: '/shop' }), { prefix: '/api' })
    ),
    baseline: plain('/api/shop/users/:id')
  },
  path: {
    title: 'a path version',
    against: 'a plain route',
    target: 0.98,
    request: { url: '/v2/users/7' },
    subject: withPlugin((app) => app.register(users(), { versioning: { versions: ['v1', 'v2'] } })),
    baseline: async () =>
      (await plain('/v1/users/:id')()).get('/v2/users/:id', { schema: schema() }, getUser)
  },
  included: {
    title: 'an included plain route under a path version',
    against: 'the same route without the plugin',
    target: 0.98,
    request: { url: '/v2/users/7' },
    subject: withPlugin((app) =>
      app.register(createRouter().include(plainUsers), { versioning: { versions: ['v1', 'v2'] } })
    ),
    baseline: async () => {
      const app = Fastify()
      for (const prefix of ['/v1', '/v2']) await app.register(plainUsers, { prefix })
      return app
    }
  },
  'whole-app': {
    title: 'an unprefixed URL of a whole app',
    against: 'the app without the plugin',
    target: 0.98,
    request: { url: '/api/users/7' },
    subject: wholeApp,
    baseline: () => existingApp(Fastify())
  },
  hidden: {
    title: 'a URL with a hidden segment',
    against: 'the app with a rewriteUrl that strips it',
    target: 0.9,
    request: { url: '/api/v2/users/7' },
    subject: wholeApp,
    baseline: () => existingApp(Fastify({ rewriteUrl: withoutSegment }))
  },
  // The least that it can cost to get a request before every hook, and its reply after them.
  'hidden-floor': {
    title: 'a route that strips the segment in its logger factory, with an empty onSend hook',
    against: 'the app with a rewriteUrl that strips it',
    request: { url: '/api/v2/users/7' },
    subject: plain('/api/v2/users/:id', {
      childLoggerFactory (logger, bindings, options, raw) {
        raw.originalUrl = raw.url
        raw.url = withoutSegment(raw)
        return logger.child(bindings, options)
      },
      onSend: sending(() => {})
    }),
    baseline: () => existingApp(Fastify({ rewriteUrl: withoutSegment }))
  },
  outside: {
    title: "a route outside a whole app's prefix",
    against: 'the app without the plugin',
    target: 0.98,
    request: { url: '/plain/7' },
    subject: wholeApp,
    baseline: () => existingApp(Fastify())
  },
  deprecated: {
    title: 'a deprecated alias',
    against: 'the same headers by hand',
    target: 0.97,
    request: { url: '/people/7' },
    subject: aliased({
      path: '/people/:id',
      deprecated: { date: '2025-01-01', sunset: '2027-06-30' }
    }),
    baseline: plain('/people/:id', {
      onSend: sending(({ params }, reply) =>
        reply
          .header('deprecation', '@1735689600')
          .header('sunset', 'Wed, 30 Jun 2027 00:00:00 GMT')
          .header('link', `</users/${encodeURIComponent(params.id)}>; rel="successor-version"`)
      )
    })
  },
  header: {
    title: 'a header version',
    against: "Fastify's version constraint, with the same headers",
    target: 0.95,
    request: { url: '/users/7', headers: { 'accept-version': '2.0.0' } },
    subject: withPlugin((app) =>
      app.register(users(), {
        versioning: { versions: ['1.0.0', '2.0.0'], header: 'accept-version' }
      })
    ),
    baseline: byConstraint
  },
  // The least that a 400 for a bad version and keeping the app's Vary can cost.
  'header-floor': {
    title: "Fastify's version constraint with an empty onRequest hook and a look at Vary",
    against: 'the same without them',
    request: { url: '/users/7', headers: { 'accept-version': '2.0.0' } },
    subject: constrained((version) => ({
      onRequest: (_request, _reply, done) => done(),
      onSend: sending((_request, reply) => {
        if (!reply.hasHeader('vary')) reply.header('vary', 'accept-version')
        reply.header('accept-version', version)
      })
    })),
    baseline: byConstraint
  },
  pinned: {
    title: 'a pinned version',
    against: 'an async hook and the same header by hand',
    target: 0.95,
    request: { url: '/users/7', headers: { 'x-key': 'old' } },
    subject: withPlugin((app) =>
      app.register(users(), { versioning: { versions: ['v1', 'v2'], pinned, vary: 'x-key' } })
    ),
    baseline: plain('/users/:id', {
      onRequest: async (request) => {
        request.version = await pinned(request.raw)
      },
      onSend: sending((_request, reply) => reply.header('vary', 'x-key'))
    })
  },
  ...historyCases,
  ...zodCases,
  unrelated: {
    title: 'a plain route beside every feature',
    against: 'no plugin',
    target: 0.98,
    request: { url: '/plain/7' },
    subject: withPlugin(async (app) => {
      app.get('/plain/:id', { schema: schema() }, getUser)
      await app.register(users(['/users/:id', { path: '/people/:personId', deprecated: true }]), {
        versioning: { ...byHeader, query: 'v', mediaType: 'shop' }
      })
      await app.register(
        createRouter().post(
          '/items',
          { schema: { body: Type.Object({ label21: renamedTwentyTimes() }) } },
          getUser
        ),
        { versioning: { versions: versionNames(21) } }
      )
    }, { docs: true, onDeprecated () {} }),
    baseline: async () =>
      OTHER_URLS.reduce((app, url) => app.get(url, getUser), await plain('/plain/:id')())
  },
  gap: {
    title: 'a plain route beside a header-versioned one with "since"',
    against: 'no plugin',
    request: { url: '/plain/7' },
    subject: withPlugin(async (app) => {
      app.get('/plain/:id', { schema: schema() }, getUser)
      await app.register(users(), { since: 'v2', versioning: byHeader })
    }),
    baseline: async () => (await plain('/plain/:id')()).get('/users/:id', getUser)
  },
  nest: {
    title: 'an aliased header version',
    against: 'NestJS on Fastify',
    target: 1.15,
    isTargetOverHttpOnly: true,
    request: { url: '/people/7', headers: { 'api-version': 'v2' } },
    subject: withPlugin((app) =>
      app.register(users(['/users/:id', '/people/:id']), { versioning: byHeader })
    ),
    baseline: async () => (await import('./nest.js')).createNestApp()
  }
}
