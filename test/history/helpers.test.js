import { Readable } from 'node:stream'
import aliasRouter, {
  added, changed, converted, createRouter, removed, renamed
} from 'fastify-alias-router'
import t from 'tap'
import { createApp, documentOf, echo, json, parameterNames, statuses } from '../support/app.js'
import {
  bodyOf, cents, convertsBothWays, historyApp, inEach, post, product, Product, receiving, sending,
  title, Titled, VERSIONS
} from '../support/history.js'
import { Type } from '../support/typebox.js'
import { header } from '../support/versions.js'

t.test('each version gets its own response', async (t) => {
  t.strictSame(await inEach(await historyApp(t, sending(Product, Object.freeze(product)))), [
    { name: 'Lamp', fax: 'fax of Lamp', price: 12.5 },
    { title: 'Lamp', price: 12.5 },
    product
  ])
  t.strictSame(
    (await inEach(await historyApp(t, sending(Product, { ...product, fax: 'own' })))).map(
      ({ fax }) => fax
    ),
    ['own', undefined, undefined]
  )
})

t.test('a request is validated as sent, and every preHandler sees the newest', async (t) => {
  const seen = []
  const app = await historyApp(t, receiving(Product), (app) =>
    app.addHook('preHandler', async ({ body }) => {
      seen.push(body)
    })
  )

  t.strictSame(await bodyOf(app, '/v1/a', { name: 'Lamp', price: 12.5, fax: '1' }), {
    ...product,
    status: 'active',
    fax: '1'
  })
  t.strictSame(await bodyOf(app, '/v1/a', { name: 'Lamp', price: 12.5 }), {
    ...product,
    status: 'active'
  })
  t.strictSame(seen[1], { ...product, status: 'active' })
  t.equal(
    (await json(app, post('/v1/a', { title: 'Lamp', price: 1 }))).message,
    "body must have required property 'name'"
  )
})

t.test('an old partial update resets nothing, and a default is never shared', async (t) => {
  const tags = added(Type.Array(Type.String(), { default: ['schema'] }), { in: 'v2', default: [] })
  const patching = await historyApp(
    t,
    receiving(Type.Partial(Type.Composite([Product, Type.Object({ tags })])))
  )
  t.strictSame(await bodyOf(patching, '/v1/a', { price: 2 }), { cents: 200 })

  const pushing = await historyApp(
    t,
    receiving(Type.Object({ tags }), {
      preHandler: async ({ body }) => {
        body.tags.push('x')
      }
    })
  )
  t.strictSame(
    [await bodyOf(pushing, '/v1/a', {}), await bodyOf(pushing, '/v1/a', {})],
    [{ tags: ['x'] }, { tags: ['x'] }]
  )
})

t.test('no request shares an object default with another, at any depth', async (t) => {
  const fallback = () => ({ tags: [{ uses: 0 }], since: new Date(0) })
  const body = Type.Object({
    added: added(Type.Any(), { in: 'v2', default: fallback() }),
    changed: changed(Type.Any(), {
      in: 'v2',
      from: Type.Optional(Type.Any({ default: { tags: [] } }))
    }),
    converted: converted(Type.Optional(Type.Any({ default: { tags: [] } })), {
      in: 'v2',
      from: Type.String(),
      up: JSON.parse,
      down: JSON.stringify
    })
  })
  async function preHandler ({ body }) {
    body.added.tags[0].uses++
    body.added.since.setTime(body.added.since.getTime() + 1)
    body.changed.tags.push('x')
    body.converted.tags.push('x')
  }
  const expected = {
    added: { tags: [{ uses: 1 }], since: '1970-01-01T00:00:00.001Z' },
    changed: { tags: ['x'] },
    converted: { tags: ['x'] }
  }

  // Ajv would fill in the old default itself.
  const app = await historyApp(
    t,
    receiving(body, { preHandler, validatorCompiler: () => () => true })
  )
  t.strictSame(await bodyOf(app, '/v1/a', {}), expected)
  t.strictSame(await bodyOf(app, '/v1/a', {}), expected)
})

t.test('getters and toJSON are read as the serializer would read them', async (t) => {
  class Row {
    #title = 'Lamp'
    get title () {
      return this.#title
    }
  }
  const day = converted(Type.String(), {
    in: 'v2',
    from: Type.Integer(),
    up: String,
    down: (text) => Number(text.slice(0, 4))
  })
  const schema = Type.Object({
    rows: Type.Array(Type.Union([Titled, Type.Null()])),
    day,
    model: Titled
  })
  const value = {
    rows: [new Row(), { toJSON: () => ({ title: 'Desk' }) }, null],
    day: new Date(0),
    model: { title: 'raw', toJSON: () => ({ title: 'Sofa' }) }
  }
  t.strictSame(await json(await historyApp(t, sending(schema, value)), '/v1/a'), {
    rows: [{ name: 'Lamp' }, { name: 'Desk' }, null],
    day: 1970,
    model: { name: 'Sofa' }
  })
})

t.test('streams, buffers and strings pass untouched', async (t) => {
  for (const value of [
    '{"title":"x"}',
    Buffer.from('{"title":"x"}'),
    Readable.from('{"title":"x"}')
  ]) {
    t.strictSame(await json(await historyApp(t, sending(Titled, value)), '/v1/a'), { title: 'x' })
  }
})

t.test('histories stack in any order of wrapping', async (t) => {
  const wrappers = [
    (schema) => renamed(schema, { in: 'v2', from: 'first' }),
    (schema) => renamed(schema, { in: 'v3', from: 'second' }),
    (schema) =>
      converted(schema, {
        in: 'v2',
        from: Type.String(),
        up: (text) => text.length,
        down: (count) => 'x'.repeat(count)
      }),
    (schema) =>
      converted(schema, {
        in: 'v3',
        from: Type.Integer(),
        up: (count) => [count],
        down: ([count]) => count
      }),
    Type.Optional
  ]
  for (const order of [wrappers, wrappers.toReversed()]) {
    const schema = Type.Object({
      third: order.reduce((wrapped, wrap) => wrap(wrapped), Type.Array(Type.Integer()))
    })
    const app = await convertsBothWays(t, schema, { first: 'xx' }, { third: [2] })
    t.strictSame(await json(app, post('/v2/a', { second: 2 })), { second: 2 })
  }
})

t.test('a field can come and go, two can swap names, and a name is only text', async (t) => {
  const brief = Type.Object({ brief: removed(added(Type.String(), { in: 'v2' }), { in: 'v3' }) })
  t.strictSame(await inEach(await historyApp(t, sending(brief, { brief: 'x' }))), [
    {},
    { brief: 'x' },
    {}
  ])
  t.strictSame(await bodyOf(await historyApp(t, receiving(brief)), '/v1/a', { brief: 'x' }), {})

  const from = (name) => renamed(Type.String(), { in: 'v2', from: name })
  await convertsBothWays(
    t,
    Type.Object({ a: from('b'), b: from('a') }),
    { a: '1', b: '2' },
    { b: '1', a: '2' }
  )
  await convertsBothWays(
    t,
    Type.Object({ 'x"]}); throw 1 //': from('`\\\n"') }),
    { '`\\\n"': '1' },
    { 'x"]}); throw 1 //': '1' }
  )

  const app = await createApp(t)
  app.setReplySerializer((payload) => JSON.stringify(payload))
  await app.register(sending(Type.Object({ a: Type.Optional(from('__proto__')) }), { a: 'text' }), {
    versioning: { versions: VERSIONS }
  })
  t.equal((await app.inject('/v1/a')).body, '{"__proto__":"text"}')
})

t.test('a whole object converts, with history on both sides of the conversion', async (t) => {
  const Person = converted(
    Type.Object({
      first: Type.String(),
      last: renamed(Type.String(), { in: 'v3', from: 'family' })
    }),
    {
      in: 'v2',
      from: Type.Object({ full: title() }),
      up: ({ full }) => ({ first: full.split(' ')[0], last: full.split(' ')[1] }),
      down: ({ first, last }) => ({ full: `${first} ${last}` })
    }
  )
  const app = await convertsBothWays(t, Person, { name: 'A B' }, { first: 'A', last: 'B' })
  t.strictSame(await json(app, post('/v2/a', { first: 'A', family: 'B' })), {
    first: 'A',
    family: 'B'
  })
})

t.test('a function that throws gives an error response', async (t) => {
  const thrown = [
    [new Error('no'), 500, 'FST_ALIAS_CONVERSION_FAILED'],
    [undefined, 500, 'FST_ALIAS_CONVERSION_FAILED'],
    [Object.assign(new Error('no'), { statusCode: 422, code: 'OWN' }), 422, 'OWN']
  ]
  for (const [error, statusCode, code] of thrown) {
    const fail = () => {
      throw error
    }
    const schema = Type.Object({
      n: converted(Type.Integer(), { in: 'v2', from: Type.String(), up: fail, down: fail })
    })
    const app = await historyApp(t, receiving(schema).include(sending(schema, { n: 1 })))
    t.hasStrict([await json(app, post('/v1/a', { n: '1' })), await json(app, '/v1/a')], [
      { statusCode, code },
      { statusCode, code }
    ])
  }
})

t.test('error responses are converted, whether thrown or sent', async (t) => {
  const Problem = Type.Object({ message: renamed(Type.String(), { in: 'v2', from: 'reason' }) })
  const handler = async ({ query }, reply) => {
    if (query.sent) return reply.code(404).send({ message: 'sent' })
    if (query.status) throw Object.assign(new Error('thrown'), { statusCode: Number(query.status) })
    return { message: 'fine' }
  }
  const cases = [
    [
      {
        schema: {
          response: {
            200: Type.Object({ message: Type.String() }),
            '4xx': Problem,
            default: Problem
          }
        }
      }
    ],
    [
      {
        until: 'v1',
        schema: {
          response: { 200: { type: 'object', additionalProperties: true }, default: Problem }
        }
      }
    ],
    [
      {
        until: 'v1',
        schema: { response: { 200: Type.Any(), default: Problem } },
        serializerCompiler: () => JSON.stringify
      }
    ]
  ]
  for (const [options] of cases) {
    const urls = []
    const app = await historyApp(t, createRouter().get('/a', options, handler), (app) =>
      app.addHook('onRoute', ({ method, url }) => {
        if (method !== 'HEAD' && !/v[23]/.test(url)) urls.push({ method, url })
      })
    )
    const bodies = await Promise.all(
      ['', '?sent=1', '?status=409', '?status=503'].map((search) => json(app, `/v1/a${search}`))
    )
    t.strictSame(bodies, [
      { message: 'fine' },
      { reason: 'sent' },
      { reason: 'thrown' },
      { reason: 'thrown' }
    ])
    t.strictSame(await statuses(app, urls), [200], 'no other route is added')
  }
})

t.test('schemas per media type, and statuses without a schema', async (t) => {
  const Plain = Type.Object({ title: Type.String() })
  const content = {
    content: { 'application/json': { schema: Titled }, 'application/plain+json': { schema: Plain } }
  }
  const router = createRouter().post(
    '/a',
    { schema: { body: content, response: { 200: content, 404: content } } },
    async ({ body, query }, reply) =>
      reply
        .code(Number(query.status ?? 200))
        .type(query.type)
        .send(body)
  )
  const app = await historyApp(t, router, (app) =>
    app.addContentTypeParser(
      'application/plain+json',
      { parseAs: 'string' },
      app.getDefaultJsonParser('error', 'error')
    )
  )

  t.strictSame(
    await json(
      app,
      post(
        '/v1/a?type=application/json',
        { title: 'x' },
        { headers: { 'content-type': 'application/plain+json' } }
      )
    ),
    { name: 'x' }
  )
  for (const search of [
    'type=application/plain%2Bjson',
    'type=application/other%2Bjson',
    'type=application/json&status=201'
  ]) {
    t.strictSame(await json(app, post(`/v1/a?${search}`, { name: 'x' })), { title: 'x' }, search)
  }
})

t.test("query strings convert, and an entry's keys and values hold in every version", async (t) => {
  const querystring = Type.Object({
    text: Type.Optional(renamed(Type.String(), { in: 'v2', from: 'search' })),
    cents: Type.Optional(renamed(cents('v2'), { in: 'v2', from: 'price' })),
    owner: Type.Optional(added(Type.Integer(), { in: 'v2' })),
    page: Type.Optional(Type.Integer())
  })
  const edits = {
    rename: { query: { q: 'text', o: 'owner' } },
    query: { cents: 250, owner: '7', page: 1 }
  }
  const router = createRouter()
    .get([
      '/a',
      { path: '/fixed', ...edits },
      { path: '/moved', redirect: true, ...edits },
      { path: '/computed', query: () => ({ owner: 7, cents: undefined }) }
    ], { schema: { querystring } }, echo)
    .get(
      { path: '/plain', query: { n: 1 } },
      { schema: { querystring: Type.Object({}), response: { 404: Titled } } },
      echo
    )
    .get({ path: '/closed', query: { owner: 7 } }, {
      schema: { querystring: Type.Pick(querystring, ['owner'], { additionalProperties: false }) }
    }, echo)
  const app = await historyApp(t, router)
  const queryOf = async (url) => (await json(app, url)).query

  t.strictSame(await queryOf('/v1/a?search=x&price=1.5&owner=junk&text=junk'), {
    text: 'x',
    cents: 150
  })
  for (const version of VERSIONS) {
    t.strictSame(
      await queryOf(`/${version}/fixed?q=x&price=9&cents=9&owner=9`),
      { text: 'x', cents: 250, owner: 7, page: 1 },
      version
    )
    t.strictSame(
      await queryOf(`/${version}/computed?price=9&cents=9&owner=9`),
      { owner: 7 },
      version
    )
    t.strictSame(
      [await queryOf(`/${version}/plain`), await queryOf(`/${version}/closed`)],
      [{ n: 1 }, { owner: 7 }]
    )
  }
  t.equal((await app.inject('/v1/moved?q=x')).headers.location, '/v1/a?search=x&price=2.5&page=1')
  t.strictSame(parameterNames((await documentOf(app, 'v1')).paths['/v1/fixed'].get), ['query:q'])
})

t.test('outside a versioned router the newest shape is used', async (t) => {
  const app = await createApp(t)
  app.aliasRoute(
    '/a',
    'POST',
    { schema: { body: Product, response: { 200: Product } } },
    async ({ body }) => ({ ...body, title: String(body.fax), fax: 'own' })
  )
  t.strictSame(await json(app, post('/a', { ...product, fax: 'sent' })), {
    ...product,
    title: 'undefined'
  })
})

t.test('versions of one shape share a route, and the newest needs no hook', async (t) => {
  const app = await createApp(t)
  const routes = []
  app.addHook('onRoute', ({ method, constraints, preSerialization }) => {
    if (method === 'GET') routes.push([String(constraints.aliasVersion), Boolean(preSerialization)])
  })
  const versions = Array.from({ length: 100 }, (_, at) => `v${at + 1}`)
  await app.register(
    sending(Type.Object({ title: renamed(Type.String(), { in: 'v50', from: 'name' }) }), product),
    { versioning: { versions, header: 'api-version' } }
  )

  t.strictSame(routes, [
    ['v1..v49', true],
    ['v50..v100', false]
  ])
  t.strictSame(
    [await json(app, header('v49')), await json(app, header('v50'))],
    [{ name: 'Lamp' }, { title: 'Lamp' }]
  )
})

t.test('routes that convert are added and listed in the order of their declarations', async (t) => {
  const urls = new Set()
  const router = createRouter({ until: 'v1' })
    .post('/a', { schema: { body: Titled, response: { 404: Titled } } }, echo)
    .get(
      '/b/:id(\\d+)',
      { schema: { params: Type.Object({}), response: { 200: Type.Any() } } },
      echo
    )
    .get('/c', { schema: { querystring: Type.Object({}), response: { 200: Type.Any() } } }, echo)
  const app = await historyApp(t, router, (app) =>
    app.addHook('onRoute', ({ url }) => {
      urls.add(url)
    })
  )

  t.strictSame([...urls], ['/v1/a', '/v1/b/:id(\\d+)', '/v1/c'])
  t.strictSame(Object.keys(app.apiDocument('v1').paths), ['/v1/a', '/v1/b/{id}', '/v1/c'])
  t.strictSame(await bodyOf(app, '/v1/a', { name: 'x' }), { title: 'x' })
})

t.test('a request without a version gets its error in the newest shape', async (t) => {
  const Problem = Type.Object({ code: renamed(Type.String(), { in: 'v2', from: 'kind' }) })
  const app = await createApp(t)
  await app.register(createRouter().get('/a', { schema: { response: { 400: Problem } } }, echo), {
    versioning: { versions: VERSIONS, header: 'api-version' }
  })
  t.strictSame(await json(app, '/a'), { code: 'FST_ALIAS_VERSION_REQUIRED' })
})

t.test('a plugin registered in nested scopes converts once', async (t) => {
  const app = await createApp(t)
  await app.register(async (scope) =>
    scope.register(aliasRouter).register(receiving(Titled), { versioning: { versions: VERSIONS } })
  )
  t.strictSame(await bodyOf(app, '/v1/a', { name: 'x' }), { title: 'x' })
})

t.test('a promise from a function is a 500', async (t) => {
  for (const make of [() => Promise.reject(new Error('late')), () => [Promise.resolve('x')]]) {
    const converting = Type.Object({
      a: converted(Type.Any(), { in: 'v2', from: Type.Any(), up: make, down: make })
    })
    const moving = Type.Object({ a: removed(Type.String(), { in: 'v2', value: make, into: make }) })
    for (const [schema, value] of [
      [converting, { a: 1 }],
      [moving, {}]
    ]) {
      const app = await historyApp(t, receiving(schema).include(sending(schema, value)))
      const failure = {
        statusCode: 500,
        code: 'FST_ALIAS_CONVERSION_FAILED',
        message: /returned a promise/
      }
      t.match(
        [await json(app, '/v1/a'), await json(app, post('/v1/a', { a: 'x' }))],
        [failure, failure]
      )
    }
  }
})
