import cors from '@fastify/cors'
import Fastify from 'fastify'
import aliasRouter, { createRouter } from 'fastify-alias-router'
import t from 'tap'
import { createApp, deny, json, ok } from '../support/app.js'
import { linksOf } from '../support/links.js'
import { answers, header, says, served, versionedApp } from '../support/versions.js'

const accept = (value) => ({ url: '/a', headers: { accept: value } })

t.test('path: a segment after the prefix, with version aliases and legacy URLs', async (t) => {
  const app = await createApp(t)
  const router = createRouter({ prefix: '/users' }).get('/', served)
  await app.register(router, {
    prefix: '/api',
    versioning: { versions: ['v1', { name: 'v2', aliases: ['latest'] }], default: 'v1' }
  })
  await app.register(
    createRouter({ prefix: '/:org', versioning: { versions: ['v1'], default: 'v1' } }).get(
      ['/', '/x'],
      served
    ),
    { prefix: '/orgs' }
  )

  t.strictSame(
    await answers(app, [
      '/api/v1/users',
      '/api/v2/users/',
      '/api/latest/users',
      '/api/users',
      header('v2', '/api/users'),
      '/api/v9/users',
      '/api/V1/users'
    ]),
    ['v1', 'v2', 'v2', 'v1', 'v1', 404, 404]
  )
  t.strictSame(await answers(app, ['/orgs/a/v1', '/orgs/a', '/orgs/a/x']), ['v1', 'v1', 'v1'])
  t.equal((await app.inject('/api/v1/users')).headers.vary, undefined)
})

t.test('header: case, spaces, quotes and a leading v are ignored; it is echoed', async (t) => {
  const app = await versionedApp(t, {
    header: 'Api-Version',
    versions: ['v1', { name: 'v2', aliases: ['latest'] }]
  })
  for (const spelling of ['v2', '2', 'V2', ' v2 ', '"v2"', "' 2'", 'LATEST', 'v2, 2']) {
    const response = await app.inject(header(spelling))
    t.strictSame(
      [response.json(), response.headers['api-version'], response.headers.vary],
      [['v2'], 'v2', 'Api-Version'],
      spelling
    )
  }
  t.strictSame(await answers(app, ['/v2/a', header('v1, v2')]), [404, 'VERSION_CONFLICT'])
})

t.test('a missing or unknown version gets a 400 that lists the versions', async (t) => {
  const app = await versionedApp(t, {
    header: 'api-version',
    query: 'v',
    mediaType: 'shop',
    path: true
  })
  t.hasStrict(await json(app, '/a'), {
    statusCode: 400,
    code: 'FST_ALIAS_VERSION_REQUIRED',
    message:
      'An API version is required in the path or the api-version header ' +
        'or the v query parameter or the Accept header. Use one of: v1, v2, v3.'
  })
  t.hasStrict(await json(app, header('v9')), {
    statusCode: 400,
    code: 'FST_ALIAS_VERSION_UNKNOWN',
    message: 'The API version "v9" is unknown. Use one of: v1, v2, v3.'
  })
})

t.test('junk gets a short, harmless answer', async (t) => {
  const app = await versionedApp(t, { header: 'api-version', query: 'v', default: 'v1' })
  for (const junk of [
    '',
    ',',
    'v',
    '__proto__',
    'constructor',
    '<script>%s',
    'x'.repeat(8000),
    'v1,'.repeat(2000),
    '"'.repeat(4000) + 'x'
  ]) {
    for (const request of [header(junk), `/a?v=${encodeURIComponent(junk)}`]) {
      const response = await app.inject(request)
      t.match(response.json(), {
        code: 'FST_ALIAS_VERSION_UNKNOWN',
        message: /^The API version "[\w.?-]{0,35}" is unknown/
      })
      t.equal(response.headers['api-version'], undefined)
    }
  }
})

t.test('media type: the highest q wins', async (t) => {
  const app = await versionedApp(t, { mediaType: 'Shop', default: 'v1' })
  const cases = [
    ['*/*', 'v1'],
    ['application/json', 'v1'],
    ['application/vnd.other.v2+json, text/html;version=5', 'v1'],
    ['application/vnd.shop.v2+json', 'v2'],
    ['Application/VND.shop.V2+JSON; charset=utf-8', 'v2'],
    ['application/json; note="a,b"; Version="2"', 'v2'],
    ['application/vnd.shop+json; version=3', 'v3'],
    ['application/vnd.shop.v2+json;q=0.5, application/vnd.shop.v3+json;q=0.9, */*', 'v3'],
    ['application/vnd.shop.v3+json;q=0, application/json;version=2;q=0.1', 'v2'],
    ['application/vnd.shop.v9+json, application/vnd.shop.v2+json;q=0.5', 'v2'],
    ['application/vnd.shop.v9+json', 'VERSION_UNKNOWN'],
    ['application/vnd.shop.v2+json, application/vnd.shop.v3+json', 'v3'],
    [';;,,"', 'v1']
  ]
  t.strictSame(await answers(app, ['/a', ...cases.map(([value]) => accept(value))]), [
    'v1',
    ...cases.map(([, expected]) => expected)
  ])
  t.equal((await app.inject('/a')).headers.vary, 'Accept')
})

t.test('sources that agree are fine, and those that disagree are a 400', async (t) => {
  const app = await versionedApp(t, {
    path: true,
    header: 'api-version',
    query: 'version',
    default: 'v1'
  })
  t.strictSame(
    await answers(app, [
      '/a',
      '/a?version=2',
      '/v3/a',
      header('2', '/v2/a?version=v2&version=2'),
      header('v3', '/a?other=1')
    ]),
    ['v1', 'v2', 'v3', 'v2', 'v3']
  )
  t.strictSame(
    await answers(app, [
      header('2', '/a?version=1'),
      '/a?version=1&version=2',
      header('v2', '/v1/a'),
      header('v9', '/v1/a')
    ]),
    ['VERSION_CONFLICT', 'VERSION_CONFLICT', 'VERSION_CONFLICT', 'VERSION_UNKNOWN']
  )
  t.hasStrict((await app.inject('/v3/a')).headers, { 'api-version': 'v3', vary: 'api-version' })
})

t.test('a query version passes a closed schema, and stays in links to the route', async (t) => {
  const app = await createApp(t, {}, { ajv: { customOptions: { removeAdditional: false } } })
  const closed = (properties) => ({
    schema: { querystring: { type: 'object', properties, additionalProperties: false } },
    canonicalLink: true
  })
  const router = createRouter()
    .get(
      ['/a', { path: '/b', deprecated: true }, { path: '/c', query: { n: 1 } }],
      closed({ n: {} }),
      served
    )
    .get('/named', closed({ v: {} }), async ({ query }) => [query.v])
  await app.register(router, { versioning: { versions: ['v1', 'v2'], query: 'v' } })

  t.strictSame(await answers(app, ['/a?v=2', '/a?v=2&other=1', '/named?v=2']), [
    'v2',
    'FST_ERR_VALIDATION',
    '2'
  ])
  t.strictSame(linksOf(await app.inject('/b?v=2')), {
    'successor-version': '/a?v=v2',
    canonical: '/a?v=v2'
  })
  t.strictSame(
    [linksOf(await app.inject('/c?v=1')), linksOf(await app.inject('/c'))],
    [{ canonical: '/a?n=1&v=v1' }, {}]
  )
})

t.test('resolve runs once, only for versioned routes, and never crashes the process', async (t) => {
  const failures = {
    throws: () => {
      throw Object.assign(new Error('bad key'), { statusCode: 403, code: 'BAD_KEY' })
    },
    text: () => {
      throw 'text' // eslint-disable-line no-throw-literal
    },
    rejects: () => Promise.reject(new Error('late')),
    none: () => null
  }
  let calls = 0
  const resolve = ({ headers: { 'x-key': key } }) => {
    calls++
    return key in failures ? failures[key]() : key
  }
  const app = await versionedApp(t, { resolve, vary: ['X-Key', 'x-key'] })
  app.get('/plain', says('plain'))
  const withKey = (key, url = '/a') => ({ url, headers: { 'x-key': key } })

  t.strictSame(
    await answers(app, [withKey('throws', '/plain'), withKey('throws', '/nowhere'), withKey('v2')]),
    ['plain', 404, 'v2']
  )
  t.equal(calls, 1)
  t.strictSame(
    await answers(
      app,
      Object.keys(failures).map((key) => withKey(key))
    ),
    ['BAD_KEY', 'RESOLVE_FAILED', 'RESOLVE_FAILED', 'VERSION_REQUIRED']
  )
  t.equal((await app.inject(withKey('throws'))).headers.vary, 'X-Key')
})

t.test('nearestDate selects the newest version on or before a date', async (t) => {
  const app = await versionedApp(t, {
    versions: ['2026-03-01', '2026-09-01'],
    header: 'api-version',
    nearestDate: true
  })
  t.strictSame(
    await answers(
      app,
      ['2026-03-01', '2026-08-31', '2030-01-01', '2026-02-28', '2026-04-31', 'zzz'].map((day) =>
        header(day)
      )
    ),
    [
      '2026-03-01',
      '2026-03-01',
      '2026-09-01',
      'VERSION_UNKNOWN',
      'VERSION_UNKNOWN',
      'VERSION_UNKNOWN'
    ]
  )
})

t.test('report lists the supported and the deprecated versions', async (t) => {
  const app = await versionedApp(t, {
    versions: [{ name: 'v1', deprecated: true }, 'v2', 'v3'],
    report: true
  })
  t.hasStrict((await app.inject('/v2/a')).headers, {
    'api-supported-versions': 'v2, v3',
    'api-deprecated-versions': 'v1'
  })
  const { headers } = await (await versionedApp(t, { query: 'v', report: true })).inject('/a')
  t.strictSame(
    [headers['api-supported-versions'], headers['api-deprecated-versions'], headers.vary],
    ['v1, v2, v3', undefined, undefined]
  )
})

t.test('unversioned routes and the docs never care what a client sends', async (t) => {
  const app = await versionedApp(t, { header: 'api-version' })
  app.aliasRoute('/health', 'GET', served).get('/plain', served)
  for (const url of ['/health', '/plain', '/docs/json']) {
    const { statusCode, headers } = await app.inject(header('junk', url))
    t.strictSame(
      [statusCode, headers.vary, headers['api-version']],
      [200, undefined, undefined],
      url
    )
  }
  t.strictSame(
    [await json(app, header('v2', '/health')), await json(app, header('v2', '/plain'))],
    [[null], [null]]
  )
})

t.test('Vary is on every response that depends on the header, whoever sends it', async (t) => {
  const app = Fastify()
  app.addHook('onRequest', async (request, reply) => {
    if ('denied' in request.query) await deny(request, reply)
  })
  app.get('/users/:id', ok)
  const router = createRouter().get(['/new', '/users/me'], { since: 'v2' }, ok)
  for (const prefix of ['', '/second']) {
    app.register(
      async (scope) =>
        scope
          .register(aliasRouter)
          .register(router, { versioning: { versions: ['v1', 'v2'], header: 'api-version' } }),
      { prefix }
    )
  }

  const cases = [
    [header('v2', '/new'), 200],
    [header('v1', '/new'), 404],
    ['/new', 400],
    [header('v1', '/users/me'), 200],
    [header('v2', '/second/new?denied'), 401]
  ]
  for (const [request, status] of cases) {
    t.hasStrict(await app.inject(request), { statusCode: status, headers: { vary: 'api-version' } })
  }
  for (const url of ['/users/7', '/nowhere']) {
    t.equal((await app.inject(header('v1', url))).headers.vary, undefined)
  }
})

t.test('Vary names every header that was read on the way to the answer', async (t) => {
  const app = await createApp(t)
  const mount = (name, router) =>
    app.register(router, {
      versioning: { versions: [`${name}1`, `${name}2`], header: name, default: `${name}1` }
    })
  await mount('a', createRouter().get('/x/me', { since: 'a2' }, ok).get('/shared', ok))
  await mount('b', createRouter().get('/x/:id', { since: 'b2' }, ok).get('/shared', ok))

  const varyOf = async (url) => (await app.inject(url)).headers.vary
  t.strictSame([await varyOf('/x/me'), await varyOf('/shared')], ['a, b', 'a, b'])
})

t.test('Vary names a header once, beside what is there', async (t) => {
  const router = createRouter().get('/a', async ({ query }, reply) =>
    reply.header('vary', query.vary).send()
  )
  const app = await versionedApp(
    t,
    { header: 'api-version', mediaType: 'shop', default: 'v1' },
    router
  )
  const cases = {
    'vary=Origin': 'Origin, api-version, Accept',
    'vary=accept,API-VERSION': 'accept,API-VERSION',
    'vary=*': '*',
    'vary=A&vary=B': 'A,B, api-version, Accept'
  }
  for (const [query, vary] of Object.entries(cases)) {
    t.equal((await app.inject(`/a?${query}`)).headers.vary, vary)
  }
})

t.test('CORS preflights need no version', async (t) => {
  const preflight = {
    method: 'OPTIONS',
    url: '/a',
    headers: { origin: 'https://app.test', 'access-control-request-method': 'PUT' }
  }
  const app = await versionedApp(t, { header: 'api-version' }, createRouter().all('/a', served))
  t.strictSame(await answers(app, [preflight, { method: 'OPTIONS', url: '/a' }]), [
    'v3',
    'VERSION_REQUIRED'
  ])

  const withCors = await versionedApp(t, { header: 'api-version' })
  await withCors.register(cors, { origin: true })
  t.hasStrict(await withCors.inject(preflight), {
    statusCode: 204,
    headers: { 'access-control-allow-origin': 'https://app.test' }
  })
  t.equal(
    (await withCors.inject(header('v1', '/a', { origin: 'https://app.test' }))).headers.vary,
    'Origin, api-version'
  )
})

t.test('several versioned routers share an app, and even a URL', async (t) => {
  const app = await versionedApp(
    t,
    { header: 'api-version' },
    createRouter().get('/a', says('first'))
  )
  await app.register(createRouter().get('/a', says('second')), {
    versioning: { versions: ['v4'], header: 'api-version' }
  })
  await app.register(async (scope) => {
    await scope.register(aliasRouter)
    await scope.register(createRouter().get('/b', says('third')), {
      versioning: { versions: ['beta'], query: 'v' }
    })
  })
  t.strictSame(
    await answers(app, [header('v1'), header('v4'), header('v5'), header('v1', '/b?v=beta')]),
    ['first v1', 'second v4', 'VERSION_UNKNOWN', 'third beta']
  )
})
