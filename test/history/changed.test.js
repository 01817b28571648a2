import {
  added, changed, converted, createRouter, isBefore, removed, renamed
} from 'fastify-alias-router'
import t from 'tap'
import { createApp, documentOf, json, refuses, warningsOf } from '../support/app.js'
import {
  historyApp, post, received, receiving, sending, title, unchanged, VERSIONS
} from '../support/history.js'
import { Type, TypeBoxValidatorCompiler } from '../support/typebox.js'

const COMPILERS = [undefined, (app) => app.setValidatorCompiler(TypeBoxValidatorCompiler)]
const requestSchemaOf = (app, version) =>
  app.apiDocument(version).paths[`/${version}/a`].post.requestBody.content['application/json']
    .schema
const refusesBody = (t, body, message) =>
  refuses(
    t,
    (app) => app.register(receiving(body), { versioning: { versions: VERSIONS } }),
    'FST_ALIAS_INVALID_HISTORY',
    message
  )

const Order = Type.Object({
  comment: changed(Type.String({ maxLength: 3 }), { in: 'v2', from: Type.String() }),
  signer: changed(Type.String(), {
    in: 'v2',
    from: Type.Optional(Type.String({ default: 'legacy' }))
  }),
  address: added(Type.Object({ city: Type.String({ minLength: 1 }) }), { in: 'v2' }),
  city: removed(Type.String(), {
    in: 'v2',
    value: (order) => order.address.city,
    into: (city) => ({ address: { city } })
  })
})

t.test('a limit, a required field and a move, each in one annotation', async (t) => {
  for (const setUp of COMPILERS) {
    const app = await historyApp(
      t,
      receiving(Order).include(
        sending(Order, { comment: 'ok', signer: 'me', address: { city: 'Oslo' } })
      ),
      setUp
    )
    t.strictSame(await received(app, 'v1', { comment: 'long', city: 'Oslo', address: 'junk' }), {
      comment: 'long',
      signer: 'legacy',
      address: { city: 'Oslo' }
    })
    t.strictSame([
      await received(app, 'v2', { comment: 'long', signer: 'me', address: { city: 'Oslo' } }),
      await received(app, 'v2', { comment: 'ok', address: { city: 'Oslo' } })
    ], [400, 400])
    t.strictSame([
      await received(app, 'v1', { comment: '', city: '' }),
      await received(app, 'v1', { comment: '' })
    ], [400, 400])
    t.strictSame(await json(app, '/v1/a'), { comment: 'ok', signer: 'me', city: 'Oslo' })
    t.strictSame(requestSchemaOf(app, 'v1').required, ['comment', 'city'])
  }
})

t.test('an old partial update resets nothing, and is required to send nothing', async (t) => {
  const more = {
    size: converted(Type.Integer(), {
      in: 'v2',
      from: Type.Optional(Type.Integer({ default: 1 })),
      ...unchanged
    }),
    fax: removed(Type.String({ default: '' }), { in: 'v2' })
  }
  const app = await historyApp(
    t,
    receiving(Type.Partial(Type.Object({ ...Order.properties, ...more })))
  )
  t.strictSame(
    [await received(app, 'v1', {}), await received(app, 'v1', { city: 'Oslo' })],
    [{}, { address: { city: 'Oslo' } }]
  )
  t.notMatch(JSON.stringify(requestSchemaOf(app, 'v1')), /default|required/)
})

t.test('changed stacks with the other helpers, and works on plain JSON Schema', async (t) => {
  const size = renamed(
    changed(
      converted(Type.Integer({ maximum: 5 }), {
        in: 'v2',
        from: Type.Optional(Type.String()),
        up: (text = '2') => Number(text),
        down: String
      }),
      { in: 'v3', from: Type.Integer({ maximum: 9 }) }
    ),
    { in: 'v3', from: 'n' }
  )
  const app = await historyApp(t, receiving(Type.Object({ size })))
  t.strictSame(
    await Promise.all(
      [
        ['v1', {}],
        ['v1', { n: '9' }],
        ['v1', { n: '10' }],
        ['v2', { n: 9 }],
        ['v3', { size: 9 }]
      ].map((call) => received(app, ...call))
    ),
    [{ size: 2 }, { size: 9 }, 400, { size: 9 }, 400]
  )

  const mode = changed({ type: 'string', enum: ['a', 'b'] }, {
    in: 'v3',
    from: changed({ type: 'string' }, { in: 'v2', from: { type: 'string', default: 'old' } })
  })
  const plain = await historyApp(
    t,
    receiving({ type: 'object', properties: { mode }, required: ['mode'] })
  )
  t.strictSame([
    await received(plain, 'v1', {}),
    await received(plain, 'v2', {}),
    await received(plain, 'v2', { mode: 'c' })
  ], [{ mode: 'old' }, 400, { mode: 'c' }])
})

t.test('a value that only an older rule allows also passes through up and into', async (t) => {
  const text = changed(Type.String({ maxLength: 3 }), {
    in: 'v3',
    from: Type.String({ maxLength: 5 })
  })
  const body = Type.Object({
    whole: converted(Type.Object({ text }), {
      in: 'v2',
      from: Type.String(),
      up: (text) => ({ text }),
      down: ({ text }) => text
    }),
    moved: added(text, { in: 'v2' }),
    old: removed(Type.String(), { in: 'v2', into: (moved) => ({ moved }) })
  })
  const app = await historyApp(t, receiving(body))
  t.strictSame([
    await received(app, 'v1', { whole: '12345', old: '12345' }),
    await received(app, 'v1', { whole: '123456', old: '' })
  ], [{ whole: { text: '12345' }, moved: '12345' }, 400])
})

t.test('defaults meet history', async (t) => {
  const limit = (schema, options) => added(schema, { in: 'v2', ...options })
  const twenty = Type.Integer({ default: 20 })
  const fields = {
    own: limit(Type.Optional(twenty), { default: 100 }),
    schemas: limit(Type.Optional(twenty)),
    required: limit(twenty),
    outer: Type.Optional(limit(twenty, { default: 100 })),
    none: limit(Type.Optional(Type.Integer()), { default: 100 }),
    older: changed(Type.Optional(twenty), { in: 'v2', from: Type.Integer({ default: 30 }) }),
    never: changed(Type.Optional(twenty), { in: 'v2', from: Type.Integer() }),
    newest: converted(Type.Optional(twenty), {
      in: 'v2',
      from: Type.String(),
      up: Number,
      down: String
    })
  }
  const expected = { own: 100, schemas: 20, required: 20, outer: 100, older: 30, newest: 20 }
  for (const setUp of COMPILERS) {
    t.strictSame(
      await received(await historyApp(t, receiving(Type.Object(fields)), setUp), 'v1', {}),
      expected
    )
  }

  const { required, ...optional } = fields
  const router = createRouter().get(
    ['/a', { path: '/b', query: { own: 1, newest: 2 } }],
    { schema: { querystring: Type.Object(optional) } },
    async ({ query }) => query
  )
  const app = await historyApp(t, router)
  t.strictSame(
    [await json(app, '/v1/a'), await json(app, '/v1/b?newest=9')],
    [{}, { own: 1, newest: 2 }].map((fixed) => ({
      own: 100,
      schemas: 20,
      outer: 100,
      older: 30,
      newest: 20,
      ...fixed
    }))
  )
  t.strictSame(await json(await historyApp(t, sending(Type.Object(fields), {})), '/v1/a'), {
    older: 30,
    never: 20,
    newest: '20'
  })
})

t.test("an object's default carries no field of another version", async (t) => {
  const options = Type.Object({
    title: title(),
    fax: removed(Type.String(), { in: 'v2', value: () => 'made up' }),
    mode: added(Type.String(), { in: 'v2', default: 'old' })
  }, { default: { title: 'x', mode: 'new' } })
  const app = await historyApp(t, receiving(Type.Object({ options })))
  t.strictSame(
    [await received(app, 'v1', {}), await received(app, 'v2', {})],
    [{ options: { title: 'x', mode: 'old' } }, { options: { title: 'x', mode: 'new' } }]
  )
})

t.test('a field that became required needs a value for old clients', async (t) => {
  await refusesBody(
    t,
    Type.Object({ a: changed(Type.String(), { in: 'v2', from: Type.Optional(Type.String()) }) }),
    /body.a is required, but clients before v2 may leave it out/
  )
  const a = converted(Type.String({ minLength: 1 }), {
    in: 'v2',
    from: Type.Optional(Type.String()),
    up: (old) => old ?? '',
    down: () => undefined
  })
  const app = await historyApp(
    t,
    receiving(Type.Object({ a })).include(sending(Type.Object({ a }), { a: 'x' }))
  )
  t.match(await json(app, post('/v1/a', {})), {
    statusCode: 400,
    message: /^body\/a is not valid once converted/
  })
  t.strictSame(await json(app, '/v1/a'), {})
})

t.test('a later change inside a converted object warns, unless from shares it', async (t) => {
  const price = () => converted(Type.Integer(), { in: 'v3', from: Type.Number(), ...unchanged })
  const warningsWith = (older) =>
    warningsOf(() =>
      historyApp(
        t,
        receiving(
          converted(Type.Object({ price: price() }), {
            in: 'v2',
            from: Type.Object(older),
            ...unchanged
          })
        )
      )
    )
  t.match(await warningsWith({ price: Type.Number() }), {
    length: 1,
    0: {
      code: 'FSTWRN_ALIAS_HISTORY_NOT_SHARED',
      message: /body.price changes in v3, but the "from" of v2/
    }
  })
  t.strictSame(
    [await warningsWith({ price: price() }), await warningsWith({ other: Type.Number() })],
    [[], []]
  )
})

t.test("notes and a version's description are in its list of changes", async (t) => {
  const app = await createApp(t, { docs: true })
  const body = Type.Object({
    n: changed(Type.Integer({ maximum: 5 }), {
      in: 'v2',
      from: Type.Integer(),
      note: 'At most 5.'
    }),
    old: removed(Type.String(), { in: 'v2', note: 'Unused.' })
  })
  await app.register(receiving(body), {
    versioning: {
      versions: [
        { name: 'v1', description: 'The first.' },
        { name: 'v2', description: 'Stricter.' }
      ]
    }
  })
  t.strictSame(
    [
      (await documentOf(app, 'v1')).info.description,
      (await documentOf(app, 'v2')).info.description
    ],
    [
      '## Changes in v1\n\nThe first.',
      '## Changes in v2\n\nStricter.\n\n' +
        '### POST /v2/a\n\n' +
        '- `n` has new rules: maximum was not set, and is now `5`. At most 5. *(body)*\n' +
        '- `old` is removed. It was a string. Unused. *(body)*'
    ]
  )
  await refuses(
    t,
    (app) =>
      app.register(createRouter(), { versioning: { versions: [{ name: 'v1', description: 1 }] } }),
    'FST_ALIAS_INVALID_OPTION',
    /"description" is 1/
  )
  t.throws(() => changed(Type.String(), { in: 'v2', from: 'text' }), {
    code: 'FST_ALIAS_INVALID_OPTION'
  })
})

t.test('isBefore compares by the order of the list', async (t) => {
  const app = await createApp(t)
  const handler = async (request) => [isBefore(request, request.query.name ?? 'alpha')]
  await app.get('/plain', handler).register(createRouter().get('/a', handler), {
    versioning: { versions: ['zeta', 'alpha', 'beta'] }
  })
  t.strictSame(
    await Promise.all(['/zeta/a', '/alpha/a', '/beta/a', '/plain'].map((url) => json(app, url))),
    [[true], [false], [false], [false]]
  )
  t.match(await json(app, '/zeta/a?name=gamma'), {
    statusCode: 500,
    code: 'FST_ALIAS_INVALID_VERSIONING',
    message: /isBefore\(\) names the unknown version 'gamma'/
  })
})
