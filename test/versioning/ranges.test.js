import rateLimit from '@fastify/rate-limit'
import fc from 'fast-check'
import { createRouter } from 'fastify-alias-router'
import t from 'tap'
import { createApp, deny, json, ok, refuses, statuses } from '../support/app.js'
import { linksOf, successorOf } from '../support/links.js'
import { answers, header, says, served, versionedApp } from '../support/versions.js'

const names = (count) => Array.from({ length: count }, (_, at) => `v${at + 1}`)
const inEach = (url) => names(3).map((version) => header(version, url))

t.test('a route carries forward until it ends or is replaced; levels narrow it', async (t) => {
  const inner = createRouter({ since: 'v2' }).get(
    ['/inner', { path: '/entry', until: 'v2' }],
    { since: 'v1' },
    served
  )
  const router = createRouter()
    .get('/a/:key', { since: 'v3' }, says('new'))
    .get(['/a/:id', '/alias/:id'], says('old'))
    .get('/ended', { until: 'v1' }, served)
    .get('/users/me', { since: 'v2' }, says('me'))
    .get('/users/:id', says('any'))
    .get('/backed', { until: 'v2' }, says('versioned'))
    .include(inner)
  const app = await versionedApp(t, { header: 'api-version' }, router)
  app.aliasRoute('/backed', 'GET', says('fallback'))

  const expected = {
    '/a/1': ['old v1', 'old v2', 'new v3'],
    '/alias/1': ['old v1', 'old v2', 'old v3'],
    '/ended': ['v1', 404, 404],
    '/inner': [404, 'v2', 'v3'],
    '/entry': [404, 'v2', 404],
    '/users/me': ['any v1', 'me v2', 'me v3'],
    '/backed': ['versioned v1', 'versioned v2', 'fallback']
  }
  for (const [url, answered] of Object.entries(expected)) {
    t.strictSame(await answers(app, inEach(url)), answered, url)
  }
  t.strictSame(app.listAliases().find(({ url }) => url === '/backed').versions, ['v1', 'v2'])
})

t.test("a mount can narrow its router's own versions", async (t) => {
  const app = await createApp(t)
  await app.register(
    createRouter({ versioning: { versions: names(3), default: 'v1' } }).get('/a', served),
    { since: 'v2' }
  )
  t.strictSame(
    app.listAliases().map(({ url }) => url),
    ['/v2/a', '/v3/a']
  )
})

t.test('in a renamed endpoint, each version has its own canonical path', async (t) => {
  const paths = [
    { path: '/people/:id', since: 'v2' },
    { path: '/users/:id', until: 'v2', redirect: true },
    '/u/:id'
  ]
  const router = createRouter()
    .get(paths.slice(0, 2), ok)
    .put(
      [paths[0], { path: '/users/:id', until: 'v1' }, paths[2]],
      { canonicalLink: true },
      async (request) => request.routeOptions.config.alias
    )
  const app = await versionedApp(t, { path: true, header: 'api-version' }, router)

  t.strictSame(await statuses(app, ['/v1/users/1', '/v1/people/1', '/v3/users/1']), [200, 404, 404])
  t.equal((await app.inject('/v2/users/1')).headers.location, '/v2/people/1')
  t.equal((await app.inject(header('v2', '/users/1'))).headers.location, '/people/1')

  const links = await Promise.all(
    inEach('/u/1').map(
      async (request) => linksOf(await app.inject({ ...request, method: 'PUT' })).canonical
    )
  )
  t.strictSame(links, ['/users/1', '/people/1', '/people/1'])
  t.strictSame(
    await json(app, { ...header('v1', '/u/1'), method: 'PUT' }),
    { canonical: '/people/:id', url: '/u/:id' },
    'but a guard always sees the same one'
  )
})

t.test('an entry with other methods still has the first one as its canonical path', async (t) => {
  const app = await versionedApp(
    t,
    {},
    createRouter().put(['/users/:id', { path: '/profiles/:id', methods: 'PATCH', since: 'v3' }], ok)
  )
  t.hasStrict(app.listAliases().at(-1), {
    method: 'PATCH',
    url: '/v3/profiles/:id',
    canonical: '/v3/users/:id'
  })
})

t.test('a guard and a rate limit cover every alias, mount and version', async (t) => {
  const router = createRouter({ onRequest: deny }).aliasRoute(['/a', '/b'], ['GET', 'POST'], ok)
  const app = await createApp(t)
  await app.register(rateLimit, { global: false })
  await app.register(router, {
    prefix: '/path',
    versioning: { versions: ['v1', { name: 'v2', aliases: ['latest'] }], default: 'v1' }
  })
  await app.register(router, {
    prefix: '/header',
    versioning: { versions: ['v1', 'v2'], header: 'api-version' }
  })
  const rows = app.listAliases()
  await app.register(
    createRouter().get('/limited', { config: { rateLimit: { max: 2, timeWindow: 60_000 } } }, ok),
    { versioning: { versions: names(3), default: 'v1' } }
  )

  const requests = rows.flatMap(({ method, url, versions }) =>
    versions.map((version) => ({ method, ...header(version, url) }))
  )
  t.strictSame(await statuses(app, requests), Array(24).fill(401))
  t.strictSame(await statuses(app, ['/v1/limited', '/v2/limited', '/limited']), [200, 200, 429])
  t.strictSame(rows.slice(0, 4).map(({ url, canonical, versions }) => [url, canonical, versions]), [
    ['/path/v1/a', '/path/v1/a', ['v1']],
    ['/path/v2/a', '/path/v2/a', ['v2']],
    ['/path/latest/a', '/path/v2/a', ['v2']],
    ['/path/a', '/path/v1/a', ['v1']]
  ])
})

t.test('100 versions share one route, and one route can have 31 shapes but not 32', async (t) => {
  const withShapes = (count) =>
    names(count).reduce((router, since) => router.get('/a', { since }, says(since)), createRouter())
  const versioning = { versions: names(100), header: 'api-version' }

  const app = await versionedApp(t, versioning, withShapes(31).get('/b', served), { docs: false })
  t.strictSame(
    await answers(app, [header('v1'), header('v30'), header('v100'), header('v77', '/b')]),
    ['v1 v1', 'v30 v30', 'v31 v100', 'v77']
  )
  t.match(app.printRoutes(), /b \(GET, HEAD\) {"aliasVersion":"v1..v100"}\n$/)
  await refuses(
    t,
    (app) => app.register(withShapes(32), { versioning }),
    'FST_ALIAS_TOO_MANY_SHAPES',
    /^GET \/a: it has more than 31/
  )
})

t.test('an explicit HEAD takes over only where it applies', async (t) => {
  const own = async (request, reply) => reply.code(204).send()
  const router = createRouter()
    .head('/a', { since: 'v2' }, own)
    .get('/a', ok)
    .get('/b', ok)
    .head('/b', own)
    .get('/c', ok)
    .head('/c', { constraints: { host: 'other.test' } }, own)
  const heads = (requests) => requests.map((request) => ({ ...request, method: 'HEAD' }))
  const app = await versionedApp(t, { header: 'api-version' }, router)
  t.strictSame(
    await statuses(app, heads([...inEach('/a'), header('v1', '/b'), header('v1', '/c')])),
    [200, 204, 204, 204, 200]
  )
})

t.test('a deprecated path version points at the route in the newest live version', async (t) => {
  const versions = [
    { name: 'v1', deprecated: { sunset: '2020-01-01', enforce: true } },
    { name: 'v2', deprecated: true },
    'v3',
    'v4',
    { name: 'v5', deprecated: true }
  ]
  const router = createRouter()
    .get(['/a/:id', '/also/:id', { path: '/old/:id', deprecated: true }], ok)
    .get([
      { path: '/people/:id', since: 'v3' },
      { path: '/users/:id', until: 'v2' }
    ], ok)
    .get('/replaced/:id', { deprecated: true }, ok)
    .get('/replaced/:key', { since: 'v4' }, ok)
    .get('/shorter', { until: 'v3' }, ok)
    .get('/ended', { until: 'v2' }, ok)
  const app = await versionedApp(t, { versions, default: 'v2' }, router)

  const expected = {
    '/v2/a/7': '/v4/a/7',
    '/a/7': '/v4/a/7',
    '/v2/also/7': '/v4/also/7',
    '/v2/old/7': '/v4/a/7',
    '/v3/old/7': '/v3/a/7',
    '/v2/users/7': '/v4/people/7',
    '/v3/replaced/7': '/v4/replaced/7',
    '/v2/shorter': '/v3/shorter',
    '/v2/ended': undefined,
    '/v3/a/7': undefined
  }
  for (const [url, successor] of Object.entries(expected)) {
    t.equal(await successorOf(app, url), successor, url)
  }
  t.match(await json(app, '/v1/a/7'), { code: 'FST_ALIAS_GONE', message: 'Use /v4/a/7 instead.' })
})

t.test("a version's own successor replaces its segment", async (t) => {
  const app = await createApp(t)
  const versions = [{ name: 'v1', deprecated: { successor: '/v2' } }, 'v2', 'v3']
  await app.register(createRouter().get('/a', ok), {
    prefix: '/api',
    versioning: { versions, default: 'v1' }
  })
  t.strictSame(
    [await successorOf(app, '/api/v1/a'), await successorOf(app, '/api/a')],
    ['/api/v2/a', '/api/v2/a']
  )
})

t.test('header versions that share a route are still deprecated one by one', async (t) => {
  const calls = []
  const versions = [
    { name: 'v1', deprecated: { sunset: '2020-01-01', enforce: true } },
    { name: 'v2', deprecated: { date: '2025-01-01' } },
    'v3'
  ]
  const app = await versionedApp(t, { versions, header: 'api-version' }, undefined, {
    onDeprecated: (request, { version }) => calls.push(version)
  })

  t.strictSame(await answers(app, [...inEach('/a'), header('v9')]), [
    'GONE',
    'v2',
    'v3',
    'VERSION_UNKNOWN'
  ])
  t.strictSame(calls.sort(), ['v1', 'v2'])
  t.match((await json(app, header('v1'))).message, 'GET /a in version v1 was retired')
  t.strictSame(
    await Promise.all(
      inEach('/a').map(async (request) => (await app.inject(request)).headers.deprecation)
    ),
    ['@0', '@1735689600', undefined]
  )
})

t.test('every source picks the handler that a simple model picks', async (t) => {
  const count = 5
  const version = fc.option(fc.nat(count - 1), { nil: undefined })
  const declaration = fc
    .record({ path: fc.constantFrom('/a', '/b'), since: version, until: version })
    .filter(({ since = 0, until = count }) => since <= until)
  const declarations = fc.uniqueArray(declaration, {
    minLength: 1,
    maxLength: 6,
    selector: ({ path, since = 0 }) => `${path} ${since}`
  })
  const sources = [
    [{ path: true }, (name, path) => `/${name}${path}`],
    [{ header: 'api-version' }, header],
    [{ query: 'v' }, (name, path) => `${path}?v=${name}`],
    [
      { mediaType: 'shop' },
      (name, url) => ({ url, headers: { accept: `application/vnd.shop.${name}+json` } })
    ]
  ]

  // The latest declaration that has begun serves a version, unless it has ended.
  function model (declared, path, at) {
    const [latest] = declared
      .filter((one) => one.path === path && (one.since ?? 0) <= at)
      .sort((a, b) => (b.since ?? 0) - (a.since ?? 0))
    return latest === undefined || latest.until < at
      ? 404
      : `${declared.indexOf(latest)} v${at + 1}`
  }

  await fc.assert(
    fc.asyncProperty(declarations, async (declared) => {
      const router = createRouter()
      declared.forEach(({ path, since, until }, number) =>
        router.get(path, { since: names(count)[since], until: names(count)[until] }, says(number))
      )
      const asked = ['/a', '/b'].flatMap((path) =>
        names(count).map((name, at) => ({ path, name, at }))
      )

      const actual = []
      for (const [source, toRequest] of sources) {
        const app = await versionedApp(t, { versions: names(count), ...source }, router, {
          docs: false
        })
        actual.push(
          await answers(
            app,
            asked.map(({ name, path }) => toRequest(name, path))
          )
        )
      }
      return t.strictSame(
        actual,
        sources.map(() => asked.map(({ path, at }) => model(declared, path, at)))
      )
    }),
    { seed: 20263, numRuns: 80 }
  )
})

t.test('mistakes', async (t) => {
  const mount =
    (versioning, router = createRouter().get('/a', ok)) =>
      (app) =>
        app.register(router, { versioning: { versions: ['v1', 'v2'], ...versioning } })
  const wrong = (declare, message) => refuses(t, declare, 'FST_ALIAS_INVALID_VERSIONING', message)

  await wrong(mount({ versions: [] }), /List the names/)
  await wrong(mount({ versions: ['v1', 'V1'] }), /"V1" is used twice/)
  await wrong(mount({ versions: ['v1', { name: 'v2', aliases: ['1'] }] }), /"1" is used twice/)
  await wrong(mount({ versions: ['v1/beta'] }), /a version's name is 'v1\/beta'/)
  await wrong(
    mount({ default: 'v3' }),
    /"default" names the unknown version 'v3'. Use one of: v1, v2/
  )
  await wrong(mount({ header: 'api version' }), /"header" is 'api version'/)
  await wrong(mount({ path: false }), /name another source/)
  await wrong(mount({ resolve: async () => 'v1' }), /synchronous/)
  await wrong(mount({ nearestDate: true }), /dated versions/)
  await wrong(mount({ nearestDate: true, versions: ['2026-09-01', '2026-03-01'] }), /oldest first/)
  await wrong(
    mount({}, createRouter().get('/a', { since: 2 }, ok)),
    /^GET \/a: "since" names the unknown version 2/
  )
  await wrong(
    mount({}, createRouter({ until: 'v1' }).get('/a', { since: 'v2' }, ok)),
    /^GET \/a: it is in no version/
  )
  await wrong(mount({}, createRouter({ versioning: { versions: ['v1'] } })), /at one level/)
  await wrong(
    (app) => app.aliasRoute('/a', 'GET', { until: 'v1' }, ok),
    /^GET \/a: "since" and "until" need versions/
  )

  for (const source of [{}, { header: 'api-version' }]) {
    await refuses(
      t,
      mount(source, createRouter().get('/a', ok).get('/a', { since: 'v1' }, ok)),
      'FST_ALIAS_ROUTE_CLASH',
      /a later "since"/
    )
  }
  await refuses(
    t,
    (app) => mount({ query: 'v' })(app.aliasRoute('/a', 'GET', ok)),
    'FST_ALIAS_ROUTE_CLASH',
    /claimed by GET \/a/
  )
})
