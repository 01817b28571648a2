import t from 'tap'
import { documentOf, ok, operationsOf, warningsOf } from '../support/app.js'
import { says, serves, wholeApp } from '../support/whole-app.js'

function permutationsOf (items) {
  if (items.length < 2) return [items]
  return items.flatMap((item, at) =>
    permutationsOf(items.toSpliced(at, 1)).map((rest) => [item, ...rest]))
}

/** Runs `check` on an app for each order of the routes. A route is `[name, url, options]`. */
async function inEveryOrder (t, routes, options, check) {
  for (const order of permutationsOf(routes)) {
    const app = await wholeApp(t, options)
    for (const [name, url, more] of order) {
      app.register(async (scope) => {
        scope.route({ method: 'GET', url, handler: says(name), ...more })
      })
    }
    await t.test(order.map(([name]) => name).join(', '), async (t) => check(t, app))
  }
}

async function handlersOf (app, method, urls, headers) {
  const responses = await Promise.all(urls.map((url) => app.inject({ method, url, headers })))
  return responses.map(({ headers }) => headers['x-handler'])
}

const ONE = ['one', '/api/v1/users']
const TWO = ['two', '/api/v2/users']
const OLD = ['old', '/api/users']
const URLS = ['/api/v1/users', '/api/v2/users', '/api/v3/users']

t.test('a route that names a version begins there, and carries forward', async (t) => {
  const app = await wholeApp(t)
  app.get('/api/v1/a', says('a')).get('/api/v2/b', says('b')).get('/api/v22/c', says('c'))
  await serves(t, app, {
    '/api/a': 'a v1 /api/v1/a',
    '/api/v1/a': 'a v1 /api/v1/a',
    '/api/v3/a': 'a v3 /api/v1/a',
    '/api/v2/v1/a': 404,
    '/api/b': 404,
    '/api/v1/b': 404,
    '/api/v3/b': 'b v3 /api/v2/b',
    '/api/v2/v22/c': 'c v2 /api/v22/c'
  })
})

t.test('a later segment takes over, and a declared URL keeps its route', (t) =>
  inEveryOrder(t, [OLD, ONE, TWO], { docs: true }, async (t, app) => {
    await serves(t, app, {
      '/api/users': 'old v1 /api/users',
      '/api/v1/users': 'one v1 /api/v1/users',
      '/api/v2/users': 'two v2 /api/v2/users',
      '/api/v3/users': 'two v3 /api/v2/users'
    })
    t.strictSame(await handlersOf(app, 'HEAD', URLS), ['one', 'two', 'two'])
    t.strictSame(app.listAliases().map(({ url }) => url).sort(), ['/api/users', ...URLS])
    t.ok(URLS.every((url) => app.hasRoute({ method: 'GET', url })))
    t.not(app.findRoute({ method: 'GET', url: '/api/v2/users' }), null)
  }))

t.test('each version\'s document has the route that serves it', (t) => {
  const described = ([name, url]) => [name, url, { schema: { summary: name } }]
  return inEveryOrder(t, [ONE, TWO].map(described), { docs: true }, async (t, app) => {
    const listed = []
    for (const version of ['v1', 'v2', 'v3']) {
      const operations = operationsOf(await documentOf(app, version))
      listed.push(...operations.map(({ path, summary }) => `${path} ${summary}`))
    }
    t.strictSame(listed, ['/api/v1/users one', '/api/v2/users two', '/api/v3/users two'])
  })
})

t.test('with a header, the versions divide in the same way', (t) =>
  inEveryOrder(t, [OLD, ONE, ['three', '/api/v3/users']], { versioning: { header: 'v' } },
    async (t, app) => {
      const asked = []
      for (const headers of [{}, { v: 'v1' }, { v: 'v2' }, { v: 'v3' }]) {
        asked.push((await app.inject({ url: '/api/users', headers })).body)
      }
      t.strictSame(asked, [
        'old v1 /api/users',
        'old v1 /api/users',
        'one v2 /api/v1/users',
        'three v3 /api/v3/users'
      ])
      t.strictSame(await handlersOf(app, 'GET', URLS), ['one', undefined, 'three'])
    }))

t.test('with a header and no default, a named first version leaves nothing', (t) =>
  inEveryOrder(t, [OLD, ONE], { versioning: { header: 'v', default: undefined } }, (t, app) =>
    serves(t, app, { '/api/users': 'one v1 /api/v1/users' }, { headers: { v: 'v1' } })))

t.test('only the same method is taken over', (t) => {
  const routes = [[...ONE, { method: ['GET', 'POST'] }], [...TWO, { method: 'POST' }]]
  return inEveryOrder(t, routes, {}, async (t, app) => {
    t.strictSame(await handlersOf(app, 'GET', URLS), ['one', 'one', 'one'])
    t.strictSame(await handlersOf(app, 'POST', URLS), ['one', 'two', 'two'])
  })
})

t.test('an explicit HEAD and the HEAD of a GET take over from each other', async (t) => {
  const HEAD = { method: 'HEAD' }
  await inEveryOrder(t, [[...ONE, HEAD], TWO], {}, async (t, app) => {
    t.strictSame(await handlersOf(app, 'HEAD', URLS), ['one', 'two', 'two'])
  })
  await inEveryOrder(t, [ONE, [...TWO, HEAD]], {}, async (t, app) => {
    t.strictSame(await handlersOf(app, 'HEAD', URLS), ['one', 'two', 'two'])
    t.strictSame(await handlersOf(app, 'GET', URLS), ['one', 'one', 'one'])
  })
})

t.test('by header too, a GET keeps its HEAD until an explicit one begins', (t) => {
  const routes = [ONE, [...TWO, { method: 'HEAD' }]]
  return inEveryOrder(t, routes, { versioning: { header: 'v' } }, async (t, app) => {
    t.strictSame(await handlersOf(app, 'HEAD', ['/api/users']), ['one'])
    t.strictSame(await handlersOf(app, 'HEAD', ['/api/users'], { v: 'v2' }), ['two'])
  })
})

t.test('a copy that takes requests from a declared route gives a warning', async (t) => {
  const warningsFor = async (...urls) => {
    const app = await wholeApp(t)
    for (const url of urls) app.get(url, ok)
    const warnings = await warningsOf(() => app.ready())
    return warnings.map(({ code, message }) => `${code} ${message.split('. ')[0]}`)
  }
  const warning = (url, copied, declared) => [`FSTWRN_ALIAS_SHADOWED GET ${url} is served by ` +
    `the route ${copied}, and no longer by ${declared}`]

  t.strictSame(await warningsFor('/api/v1/users/me', '/api/v2/users/:id'),
    warning('/api/v2/users/me', '/api/v1/users/me', '/api/v2/users/:id'))
  t.strictSame(await warningsFor('/api/v1/old/*', '/api/old/:a/b'),
    warning('/api/v1/old/:a/b', '/api/old/:a/b', '/api/v1/old/*'))
  t.strictSame(await warningsFor('/api/pages/:slug', '/api/v1/pages/stats'),
    warning('/api/pages/stats', '/api/v1/pages/stats', '/api/pages/:slug'))

  const harmless = [
    ['/api/users/me', '/api/users/:id'],
    ['/api/v1/users/:id', '/api/v2/users/me'],
    ['/api/v1/users/:id/a', '/api/v2/users/me/:b'],
    ['/api/v1/users/me/a', '/api/v2/users/:id'],
    ['/api/v1/users/me', '/api/v2/users/:id', '/api/v2/users/me']
  ]
  for (const urls of harmless) t.strictSame(await warningsFor(...urls), [], String(urls))
})

t.test('a route with a host keeps its rank above one that takes over', (t) => {
  const constraints = { host: 'own.test' }
  return inEveryOrder(t, [ONE, TWO, ['host', TWO[1], { constraints }]], {}, async (t, app) => {
    t.strictSame(await handlersOf(app, 'GET', URLS, constraints), ['one', 'host', 'host'])
    t.strictSame(await handlersOf(app, 'GET', URLS), ['one', 'two', 'two'])
    t.ok(app.hasRoute({ method: 'GET', url: URLS[2], constraints }))
  })
})

t.test('parameters may have other names, or be optional', (t) => {
  const echo = { handler: async ({ params }) => ({ ...params }) }
  const routes = [['one', '/api/v1/users/:id?', echo], ['two', '/api/v2/users/:uid', echo]]
  return inEveryOrder(t, routes, {}, (t, app) => serves(t, app, {
    '/api/v1/users/7': '{"id":"7"}',
    '/api/v2/users/7': '{"uid":"7"}',
    '/api/v2/users': '{}'
  }))
})

t.test('a version\'s name goes before its alias', (t) => {
  const versioning = { versions: ['v1', { name: 'v2', aliases: ['beta'] }, 'v3'] }
  return inEveryOrder(t, [TWO, ['beta', '/api/beta/users']], { versioning }, async (t, app) => {
    const urls = [...URLS, '/api/beta/users']
    t.strictSame(await handlersOf(app, 'GET', urls), [undefined, 'two', 'two', 'beta'])
  })
})

t.test('two routes may meet only where the segment is left out', async (t) => {
  const app = await wholeApp(t, { versioning: { prefix: '' } })
  app.get('/v1', says('bare')).get('/v1/', says('slash'))
  await serves(t, app, { '/': 'bare v1 /v1/', '/v2': 'bare v2 /v1', '/v2/': 'slash v2 /v1/' })
})

t.test('the entries of an aliasRoute point where they did without the option', async (t) => {
  const app = await wholeApp(t, { docs: true })
  app.aliasRoute([
    '/api/v2/users',
    { path: '/api/v1/users', deprecated: true },
    { path: '/api/v1/people', redirect: 308 }
  ], 'GET', ok)
  app.aliasRoute(['/api/items', { path: '/api/v2/items', redirect: 308 }], 'GET', says('items'))

  const headersOf = async (url) => (await app.inject(url)).headers
  t.equal((await headersOf('/api/v1/users')).link, '</api/v2/users>; rel="successor-version"')
  t.equal((await headersOf('/api/v2/users')).deprecation, undefined)
  t.equal((await headersOf('/api/v1/people')).location, '/api/v2/users')
  t.equal((await headersOf('/api/v3/people')).location, '/api/v3/users')
  t.equal((await headersOf('/api/v2/items')).location, '/api/items')
  await serves(t, app, { '/api/v3/items': 'items v3 /api/v2/items' })
  await documentOf(app)
})

t.test('a carried route is known to guards by its declared URL', async (t) => {
  const app = await wholeApp(t, { versioning: { hideSegment: false } })
  app.get('/api/v1/users/:id', async ({ url, routeOptions }) =>
    [url, routeOptions.url, routeOptions.config.alias.key].join(' '))
  await serves(t, app, { '/api/v2/users/7': '/api/v2/users/7 /api/v1/users/:id /api/v1/users/:id' })
})

t.test('an onRoute hook may change a carried route\'s URL inside', async (t) => {
  const app = await wholeApp(t)
  app.addHook('onRoute', (route) => { route.url = route.url.replace('_', '-') })
  app.get('/api/v1/a_b', says('a'))
  await serves(t, app, { '/api/v1/a-b': 'a v1 /api/v1/a-b', '/api/v2/a-b': 'a v2 /api/v1/a-b' })
})
