import swagger from '@fastify/swagger'
import { Type } from '@sinclair/typebox'
import { createRouter } from 'fastify-alias-router'
import { parseItem } from 'structured-headers'
import t from 'tap'
import { createApp, deny, documentOf, json, ok, refuses, statuses, valid } from '../support/app.js'
import { linksOf, successorOf } from '../support/links.js'

const old = (deprecated, more) => ['/new/:id', { path: '/old/:key', deprecated, ...more }]
const fail = async () => {
  throw new Error('no')
}

t.test('the headers are those of the RFCs, and only on the deprecated path', async (t) => {
  const app = await createApp(t)
  app.aliasRoute(
    old({
      date: '2025-01-01',
      sunset: '2027-06-30',
      link: 'https://shop.test/why it ends>?a=%20%'
    }),
    'GET',
    ok
  )

  const response = await app.inject('/old/7')
  t.hasStrict(response.headers, {
    deprecation: '@1735689600',
    sunset: 'Wed, 30 Jun 2027 00:00:00 GMT'
  })
  t.strictSame(parseItem(response.headers.deprecation)[0], new Date('2025-01-01T00:00:00Z'))
  t.strictSame(linksOf(response), {
    deprecation: 'https://shop.test/why%20it%20ends%3E?a=%20%25',
    'successor-version': '/new/7'
  })

  const { deprecation, sunset, link } = (await app.inject('/new/7')).headers
  t.strictSame([deprecation, sunset, link], [undefined, undefined, undefined])
  t.strictSame(
    app.listAliases().map(({ deprecated }) => deprecated),
    [false, true]
  )
})

t.test('every accepted form of a date', async (t) => {
  const forms = [
    [undefined, '@0'],
    [new Date(1500), '@1'],
    ['2025-01-01T02:00+02:00', '@1735689600'],
    ['2025-01-01T00:00:01.900Z', '@1735689601']
  ]
  for (const [date, header] of forms) {
    const app = await createApp(t)
    app.aliasRoute('/a', 'GET', { deprecated: { date } }, ok)
    t.equal((await app.inject('/a')).headers.deprecation, header)
  }
})

t.test('the headers are on every response, once', async (t) => {
  const setUps = {
    'a failing handler': [() => {}, fail],
    'an app-wide hook that throws': [(app) => app.addHook('onRequest', fail), ok],
    'an app-wide hook that answers': [(app) => app.addHook('onRequest', deny), ok],
    'an app-wide onSend that throws': [(app) => app.addHook('onSend', fail), ok],
    'a not-found reply': [() => {}, (request, reply) => reply.callNotFound()]
  }
  for (const [name, [setUp, handler]] of Object.entries(setUps)) {
    const app = await createApp(t)
    setUp(app)
    app.aliasRoute(old(true), 'GET', handler)
    for (const method of ['GET', 'HEAD']) {
      const { headers } = await app.inject({ method, url: '/old/7' })
      t.strictSame(
        [headers.deprecation, headers.link],
        ['@0', '</new/7>; rel="successor-version"'],
        `${method}, ${name}`
      )
    }
  }
})

t.test("links add to the handler's own, and canonicalLink marks aliases", async (t) => {
  const app = await createApp(t)
  app.aliasRoute(old(true), 'GET', { canonicalLink: true }, async (request, reply) =>
    reply.header('link', ['</2>; rel="next"', '</0>; rel="prev"']).send()
  )
  app.aliasRoute(
    ['/search', { path: '/images', query: { type: ['png', 'a b'], page: undefined } }],
    'GET',
    { canonicalLink: true },
    ok
  )
  app.aliasRoute(
    ['/notes/:id', '/notes'],
    'GET',
    { canonicalLink: true, schema: { params: Type.Object({ id: Type.Optional(Type.String()) }) } },
    ok
  )

  t.strictSame(linksOf(await app.inject('/old/7')), {
    next: '/2',
    prev: '/0',
    'successor-version': '/new/7',
    canonical: '/new/7'
  })
  t.strictSame(linksOf(await app.inject('/new/7')), { next: '/2', prev: '/0' })
  t.strictSame(linksOf(await app.inject('/images')), { canonical: '/search?type=png&type=a+b' })
  t.strictSame(linksOf(await app.inject('/notes')), {})
})

t.test('a successor is filled from the request, or left out', async (t) => {
  const cases = [
    ['/next/:id', '/next/7'],
    ['next/{key}?full=1#top', '/next/7?full=1#top'],
    ['https://[::1]:8443/ü/:id', 'https://[::1]:8443/%C3%BC/7'],
    ['/next/:id?', '/next/7'],
    ['/next/:other?', '/next'],
    ['/next/:other', undefined],
    ['/next/:constructor', undefined],
    ['/next/:id(^[a-z]+)', undefined]
  ]
  for (const [successor, expected] of cases) {
    const app = await createApp(t)
    app.aliasRoute(old({ successor }), 'GET', ok)
    t.equal(await successorOf(app, '/old/7'), expected, successor)
  }
})

t.test('supplied parameters fill the successor, if the request gets that far', async (t) => {
  const app = await createApp(t)
  app.addHook('onRequest', async (request, reply) => {
    if ('denied' in request.query) await deny(request, reply)
  })
  app.aliasRoute([
    '/users/:id',
    { path: '/root', params: { id: 1 } },
    { path: '/me', params: () => ({ id: 42 }) },
    { path: '/odd', params: () => ({ id: {} }) },
    { path: '/broken', params: () => ({ id: '\ud800' }) }
  ], 'GET', { deprecated: true }, ok)

  const urls = ['/root?denied', '/me', '/me?denied', '/odd', '/broken', '/users/1']
  t.strictSame(await Promise.all(urls.map((url) => successorOf(app, url))), [
    '/users/1',
    '/users/42',
    undefined,
    undefined,
    undefined,
    undefined
  ])
})

t.test("a mount's successor is a prefix", async (t) => {
  const router = createRouter({ prefix: '/users' })
    .get(['/:id', '/by/:id', { path: '/old/:id', deprecated: true }], ok)
    .get('/', ok)
  const app = await createApp(t)
  await app.register(router, { prefix: '/:org/v1', deprecated: { successor: '/v2/:org' } })
  await app.register(router, {
    prefix: '/moved',
    deprecated: { successor: 'https://new.test/start' }
  })

  const urls = [
    '/acme/v1/users/7',
    '/acme/v1/users/by/7',
    '/acme/v1/users/old/7',
    '/acme/v1/users/',
    '/moved/users/7'
  ]
  t.strictSame(await Promise.all(urls.map((url) => successorOf(app, url))), [
    '/v2/acme/users/7',
    '/v2/acme/users/by/7',
    '/v2/acme/users/7',
    '/v2/acme/users',
    'https://new.test/start'
  ])
})

t.test('a successor is under its prefixes if that is served, else at the root', async (t) => {
  const to = (successor) => ({ deprecated: { successor } })
  const router = createRouter()
    .get('/a', to('/own'), ok)
    .get('/b', to('/plain'), ok)
    .get('/c', to('/elsewhere'), ok)
    .get('/d', to('/d'), ok)
    .get('/own', ok)
  const app = await createApp(t)
  await app.register(router, { prefix: '/api' })
  app.get('/api/plain', ok)
  t.strictSame(
    await Promise.all(['a', 'b', 'c', 'd'].map((name) => successorOf(app, `/api/${name}`))),
    ['/api/own', '/api/plain', '/elsewhere', '/d']
  )
})

t.test("where levels overlap, the earliest dates win and any level's 410 holds", async (t) => {
  const app = await createApp(t, { clock: () => Date.parse('2027-02-01') })
  const router = createRouter({
    deprecated: { date: '2026-01-01', sunset: '2028-01-01', link: '/outer' }
  })
    .get(
      '/earlier',
      { deprecated: { date: '2025-01-01', sunset: '2029-01-01', link: '/inner' } },
      ok
    )
    .get('/undated', { deprecated: { sunset: '2025-06-01' } }, ok)
    .get('/opts-out', { deprecated: false }, ok)
  await app.register(router)
  await app.register(router, {
    prefix: '/gone',
    deprecated: { sunset: '2027-01-01', enforce: true }
  })

  const earlier = await app.inject('/earlier')
  t.hasStrict(earlier.headers, {
    deprecation: '@1735689600',
    sunset: 'Sat, 01 Jan 2028 00:00:00 GMT',
    link: '</inner>; rel="deprecation"'
  })
  t.hasStrict((await app.inject('/undated')).headers, {
    deprecation: `@${Date.parse('2025-06-01') / 1000}`,
    link: '</outer>; rel="deprecation"'
  })
  t.equal(
    (await app.inject('/opts-out')).headers.deprecation,
    `@${Date.parse('2026-01-01') / 1000}`
  )
  t.strictSame(
    await statuses(app, ['/undated', '/gone/earlier', '/gone/opts-out']),
    [200, 410, 410]
  )
})

t.test('brownouts and the sunset take effect on a running server', async (t) => {
  let now
  const app = await createApp(t, { clock: () => now })
  const brownouts = [
    { from: '2027-03-01T10:00Z', to: '2027-03-01T11:00Z' },
    { from: '2027-03-01T10:30Z', to: '2027-03-01T12:00Z' }
  ]
  app.aliasRoute(old({ sunset: '2027-06-30', enforce: true, brownouts }), 'GET', ok)
  app.aliasRoute('/rehearsed', 'GET', { deprecated: { brownouts } }, ok)
  const at = (time, url = '/old/7') => {
    now = Date.parse(time)
    return app.inject(url)
  }

  for (const time of [
    '2027-03-01T09:59:59.999Z',
    '2027-03-01T12:00Z',
    '2027-06-29T23:59:59.999Z'
  ]) {
    t.equal((await at(time)).statusCode, 200, time)
  }

  const brownout = await at('2027-03-01T10:00Z')
  t.hasStrict(brownout.headers, {
    'retry-after': '7200',
    'cache-control': 'no-store',
    deprecation: '@0'
  })
  t.hasStrict(brownout.json(), { statusCode: 410, code: 'FST_ALIAS_BROWNOUT' })
  t.equal((await at('2027-03-01T10:00Z', '/rehearsed')).statusCode, 410)

  const gone = await at('2027-06-30')
  t.hasStrict(gone.json(), {
    statusCode: 410,
    code: 'FST_ALIAS_GONE',
    message: 'GET /old/:key was retired at 2027-06-30T00:00:00.000Z. Use /new/7 instead.'
  })
  t.equal((await at('2027-06-30', '/new/7')).statusCode, 200)
})

t.test("a 410 follows the app's hooks, skips the route's, and is an error", async (t) => {
  const app = await createApp(t)
  const ran = []
  app.addHook('onRequest', async () => {
    ran.push('app')
  })
  app.setErrorHandler(async ({ code }) => [code])
  app.aliasRoute(old({ sunset: '2020-01-01', enforce: true }), 'GET', {
    onRequest: async () => {
      ran.push('route')
    }
  }, ok)
  t.strictSame([await json(app, '/old/7'), ran], [['FST_ALIAS_GONE'], ['app']])
})

t.test('onDeprecated is called once per request, however it ends', async (t) => {
  const calls = []
  const app = await createApp(t, {
    onDeprecated: (request, info) => calls.push([request.user, info])
  })
  app.addHook('onRequest', async (request, reply) => {
    if (request.params.id === 'denied') await deny(request, reply)
  })
  app.aliasRoute(old({ sunset: '2027-06-30' }), 'GET', {
    onRequest: async (request) => {
      request.user = 'known'
    }
  }, async ({ params }, reply) => {
    if (params.id === 'hijacked') return reply.hijack().raw.end()
    return params.id === 'fails' ? fail() : ok()
  })

  await statuses(app, ['/new/1', '/old/1', '/old/fails', '/old/hijacked', '/old/denied'])
  const info = {
    method: 'GET',
    url: '/old/:key',
    canonical: '/new/:id',
    version: undefined,
    sunset: new Date('2027-06-30')
  }
  t.strictSame(calls, [
    ['known', info],
    ['known', info],
    ['known', info],
    [undefined, info]
  ])
})

t.test('a failing onDeprecated is logged, and the response is unharmed', async (t) => {
  for (const onDeprecated of [
    fail,
    () => {
      throw new Error('no')
    }
  ]) {
    const logged = []
    const app = await createApp(
      t,
      { onDeprecated },
      { logger: { level: 'error', stream: { write: (line) => logged.push(JSON.parse(line)) } } }
    )
    app.aliasRoute(old(true), 'GET', ok)
    t.strictSame(await json(app, '/old/1'), { ok: true })
    t.hasStrict(logged, [{ msg: 'onDeprecated failed', err: { message: 'no' } }])
  }
})

t.test('OpenAPI flags the operation, with its dates, successor and headers', async (t) => {
  for (const openapi of ['3.0.3', '3.1.0']) {
    const app = await createApp(t, { docs: { openapi: { openapi } } })
    await app.register(swagger, { openapi: {} })
    const brownouts = [{ from: '2027-03-01', to: '2027-03-02' }]
    app.aliasRoute([
      ...old({ sunset: '2027-06-30', link: '/why', brownouts }),
      { path: '/moved/:id', redirect: 301 }
    ], 'GET', ok)
    app.aliasRoute('/bare', 'GET', { deprecated: true }, ok)
    app.aliasRoute('/own', 'GET', {
      deprecated: { brownouts },
      schema: { response: { 410: Type.Object({}, { description: 'Mine' }) } }
    }, ok)

    const { paths } = await documentOf(app)
    const { get } = paths['/old/{key}']
    t.hasStrict(get, {
      deprecated: true,
      'x-sunset': '2027-06-30T00:00:00.000Z',
      'x-successor': '/new/{id}'
    })
    t.equal(
      get.description,
      'Alias of `/new/{id}`.\n\n' +
        '**Deprecated.** Sunset: 2027-06-30. Use `/new/{id}` instead. See `/why`.'
    )
    t.strictSame(Object.keys(get.responses[200].headers), ['Deprecation', 'Sunset', 'Link'])
    t.strictSame(Object.keys(get.responses[410].headers), [
      'Deprecation',
      'Sunset',
      'Link',
      'Retry-After'
    ])
    t.strictSame(Object.keys(paths['/bare'].get.responses[200].headers), ['Deprecation'])
    t.equal(paths['/own'].get.responses[410].description, 'Mine')
    t.strictSame(Object.keys(paths['/moved/{id}'].get.responses), ['301'])
    t.equal(paths['/new/{id}'].get.deprecated, undefined)
    t.equal(
      (await valid(app.swagger())).paths['/old/{key}'].get.description,
      get.description,
      "also in an app's own document"
    )
  }
})

t.test('mistakes', async (t) => {
  const declare = (deprecated) => (app) => app.aliasRoute(old(deprecated), 'GET', ok)
  for (const sunset of [
    '01/02/2027',
    '2027-02-30',
    '2027-13-01',
    '2027-06-30T12:00',
    '2027-06-30T25:00Z',
    '2027',
    1800000000,
    new Date(NaN),
    null
  ]) {
    await refuses(
      t,
      declare({ sunset }),
      'FST_ALIAS_INVALID_DATE',
      /^GET \/old\/:key: "sunset" is .* '2027-06-30T12:00:00Z'/
    )
  }
  await refuses(
    t,
    declare({ date: '2027-01-02', sunset: '2027-01-01' }),
    'FST_ALIAS_INVALID_DATE',
    /"sunset" is before "date"/
  )
  await refuses(
    t,
    declare({ brownouts: [{ from: '2027-01-01', to: '2027-01-01' }] }),
    'FST_ALIAS_INVALID_DATE',
    /"to" after "from"/
  )
  await refuses(
    t,
    declare({ brownouts: [{ from: '2027-01-01' }] }),
    'FST_ALIAS_INVALID_DATE',
    /"to" is undefined/
  )
  await refuses(t, declare({ enforce: true }), 'FST_ALIAS_INVALID_OPTION', /with true a "sunset"/)
  await refuses(t, declare({ link: 7 }), 'FST_ALIAS_INVALID_OPTION', /"link" is 7/)
  await refuses(
    t,
    declare('2027-01-01'),
    'FST_ALIAS_INVALID_OPTION',
    /"deprecated" is '2027-01-01'/
  )
  await refuses(t, declare({ sunsett: '2027-01-01' }), 'FST_ALIAS_MISSPELT_OPTION', /"sunset"/)
})
