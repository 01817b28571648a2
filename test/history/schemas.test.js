import { added, converted, createRouter, removed, renamed } from 'fastify-alias-router'
import t from 'tap'
import { createApp, json } from '../support/app.js'
import {
  cents, convertsBothWays, historyApp, inEach, post, sending, title, Titled, unchanged, VERSIONS
} from '../support/history.js'
import { Type } from '../support/typebox.js'

const old = { name: 'x' }
const newest = { title: 'x' }
const Id = Type.Object({ id: Type.Integer() })
const wrapped = (schema) => Type.Object({ value: schema })
const tagged = (kind, more) => Type.Object({ kind: Type.Literal(kind), ...more })
const plain = {
  type: 'object',
  properties: { title: title({ type: 'string', $comment: 'own' }), any: true },
  required: ['title']
}
const Tree = Type.Recursive((Self) => Type.Object({ title: title(), children: Type.Array(Self) }), {
  $id: 'Tree'
})
const Address = { ...Titled, $id: 'Address' }
const Key = { ...Id, $id: 'Key' }
const tree = (leaf) => ({ ...leaf, children: [{ ...leaf, children: [{ ...leaf, children: [] }] }] })
const adding =
  (...schemas) =>
    (app) =>
      schemas.forEach((schema) => app.addSchema(schema))

const forms = {
  'an array': [Type.Array(Type.Array(Titled)), [[old]], [[newest]]],
  'a record': [
    Type.Record(Type.String(), Titled),
    { a: old, title: old },
    { a: newest, title: newest }
  ],
  'additional properties': [
    Type.Object({ id: Type.Integer() }, { additionalProperties: Titled }),
    { id: 1, a: old },
    { id: 1, a: newest }
  ],
  'pattern properties': [
    { type: 'object', patternProperties: { '^x': Titled }, additionalProperties: false },
    { x1: old },
    { x1: newest }
  ],
  'optional and nullable values': [
    Type.Object({
      a: Type.Optional(Titled),
      b: Type.Union([Titled, Type.Null()]),
      c: Type.Union([Type.Null(), Titled]),
      d: { ...Titled, nullable: true },
      e: { ...Type.Array(Titled), nullable: true }
    }),
    { b: old, c: null, d: null, e: null },
    { b: newest, c: null, d: null, e: null }
  ],
  'Partial, Pick, Omit and Composite': [
    Type.Object({
      a: Type.Partial(Titled),
      b: Type.Pick(Titled, ['title']),
      c: Type.Omit(Type.Composite([Titled, Id]), ['id']),
      d: Type.Composite([Titled, Titled])
    }),
    { a: old, b: old, c: old, d: old },
    { a: newest, b: newest, c: newest, d: newest }
  ],
  'an intersection': [Type.Intersect([Id, Titled]), { id: 1, ...old }, { id: 1, ...newest }],
  'a discriminated union': [
    Type.Array(
      Type.Union([
        tagged('a', { title: title() }),
        tagged('b', { title: Type.String() }),
        Type.Union([tagged('c', { n: cents() }), Type.Null()])
      ])
    ),
    [
      { kind: 'a', ...old },
      { kind: 'b', ...newest },
      { kind: 'c', n: 0.5 }
    ],
    [
      { kind: 'a', ...newest },
      { kind: 'b', ...newest },
      { kind: 'c', n: 50 }
    ]
  ],
  'a union whose tag has history': [
    Type.Array(
      Type.Union([
        Type.Object({
          kind: renamed(
            converted(Type.Literal('a'), {
              in: 'v2',
              from: Type.Literal('A'),
              up: () => 'a',
              down: () => 'A'
            }),
            { in: 'v2', from: 'type' }
          ),
          extra: added(Type.Optional(Type.Literal(1)), { in: 'v2' })
        }),
        Type.Object({
          kind: Type.Optional(
            renamed(Type.Union([Type.Literal('b'), Type.Literal('c')]), { in: 'v2', from: 'type' })
          ),
          title: title()
        })
      ])
    ),
    [{ type: 'A' }, { type: 'c', ...old }, old],
    [{ kind: 'a' }, { kind: 'c', ...newest }, newest]
  ],
  'a union of different types': [
    Type.Array(
      Type.Union([
        { ...Titled, nullable: true },
        Type.Array(Titled, { minItems: 1 }),
        Type.Literal('none')
      ])
    ),
    [old, [old, old], 'none'],
    [newest, [newest, newest], 'none']
  ],
  'a union of literals': [
    Type.Array(
      Type.Union([
        converted(Type.Literal('on'), {
          in: 'v2',
          from: Type.Literal('yes'),
          up: () => 'on',
          down: () => 'yes'
        }),
        { enum: ['off', null] }
      ])
    ),
    ['yes', 'off'],
    ['on', 'off']
  ],
  'a converted branch': [
    wrapped(Type.Union([cents(), Type.Null()])),
    { value: 0.5 },
    { value: 50 }
  ],
  'an intersection with a union': [
    Type.Intersect([Titled, Type.Union([tagged('a', { n: cents() }), tagged('b')])]),
    { ...old, kind: 'a', n: 1 },
    { ...newest, kind: 'a', n: 100 }
  ],
  'a union without history beside one with': [
    Type.Intersect([Titled, Type.Union([Id, tagged('b')])]),
    { ...old, id: 1 },
    { ...newest, id: 1 }
  ],
  'a converted intersection': [
    converted(Type.Intersect([Id, Titled], { description: 'd' }), {
      in: 'v2',
      from: Id,
      up: ({ id }) => ({ id, ...newest }),
      down: ({ id }) => ({ id })
    }),
    { id: 1 },
    { id: 1, ...newest }
  ],
  'plain JSON Schema': [
    {
      type: 'object',
      properties: {
        a: plain,
        b: { type: ['object', 'null'], oneOf: [{ properties: plain.properties }, { type: 'null' }] }
      },
      required: ['a', 'c'],
      dependencies: { a: ['c'] },
      additionalProperties: true
    },
    { a: old, c: 1 },
    { a: newest, c: 1 }
  ],
  recursion: [Tree, tree(old), tree(newest)],
  'a recursive field with history of its own': [
    Type.Object({ root: renamed(Tree, { in: 'v2', from: 'top' }) }),
    { top: tree(old) },
    { root: tree(newest) }
  ],
  'recursion through #': [
    {
      type: 'object',
      properties: { title: title(), children: { type: 'array', items: { $ref: '#' } } }
    },
    tree(old),
    tree(newest)
  ],
  'local definitions': [
    {
      type: 'object',
      definitions: { 'a/b': plain, id: Id, anchored: { ...plain, $id: '#here' } },
      properties: {
        a: { $ref: '#/definitions/a~1b' },
        b: { $ref: '#/definitions/id' },
        c: { $ref: '#here' }
      }
    },
    { a: old, b: { id: 1 }, c: old },
    { a: newest, b: { id: 1 }, c: newest }
  ],
  'a module': [
    Type.Module({ Outer: wrapped(Type.Ref('Inner')), Inner: Titled }).Import('Outer'),
    { value: old },
    { value: newest }
  ],
  'shared schemas': [
    Type.Object({
      a: Type.Ref('Outer'),
      b: { $ref: 'Id#' },
      c: renamed(Type.Ref('Tree'), { in: 'v2', from: 'd' }),
      e: { $ref: 'Outer#/properties/value' }
    }),
    { a: { value: tree(old) }, b: { id: 1 }, d: tree(old), e: tree(old) },
    { a: { value: tree(newest) }, b: { id: 1 }, c: tree(newest), e: tree(newest) },
    adding(Tree, { ...Id, $id: 'Id' }, { ...wrapped(Type.Ref('Tree')), $id: 'Outer' })
  ],
  'a shared schema that is also a renamed field': [
    Type.Ref('User'),
    { address: old, id: { id: 1 } },
    { home: newest, key: { id: 1 } },
    adding(
      Address,
      Key,
      Type.Object({
        home: renamed(Address, { in: 'v2', from: 'address' }),
        key: renamed(Key, { in: 'v2', from: 'id' })
      }, { $id: 'User' })
    )
  ],
  'a shared schema used directly': [Tree, tree(old), tree(newest), adding(Tree)],
  'a shared converted schema': [
    wrapped(Type.Ref('Cents')),
    { value: 0.5 },
    { value: 50 },
    adding({ ...cents(), $id: 'Cents' })
  ],
  'relative references': [
    { $ref: 'https://shop.test/outer.json' },
    { value: old },
    { value: newest },
    adding(
      { ...plain, $id: 'https://shop.test/inner.json' },
      { ...wrapped({ $ref: 'inner.json' }), $id: 'https://shop.test/outer.json' }
    )
  ]
}

for (const [name, [schema, ...rest]] of Object.entries(forms)) {
  t.test(name, (t) => convertsBothWays(t, schema, ...rest))
}

// OpenAPI 3.1 has no array form of `items`, so these two go without documents.
t.test('tuples, and values that are an object or an array', async (t) => {
  const cases = [
    [
      { type: 'array', items: [Id, Titled], additionalItems: Titled, minItems: 2 },
      [{ id: 1 }, old, old],
      [{ id: 1 }, newest, newest]
    ],
    [
      wrapped(
        Type.Array({ type: ['object', 'array'], properties: Titled.properties, items: Titled })
      ),
      { value: [old, [old]] },
      { value: [newest, [newest]] }
    ]
  ]
  for (const [body, given, expected] of cases) {
    const router = createRouter().post(
      '/a',
      { schema: { body, hide: true }, validatorCompiler: () => () => true },
      async (request) => request.body
    )
    t.strictSame(await json(await historyApp(t, router), post('/v1/a', given)), expected)
  }
})

t.test('a required field removed from plain JSON Schema is still promised in v1', async (t) => {
  const fax = removed({ type: 'string' }, { in: 'v2', value: () => 'none' })
  const schema = {
    type: 'object',
    properties: { fax, id: { ...Id, definitions: { unused: Id } } },
    required: ['fax']
  }
  const app = await historyApp(
    t,
    createRouter().post(
      '/a',
      { schema: { body: schema, response: { 200: schema } } },
      async () => ({})
    )
  )
  t.strictSame(
    [await json(app, post('/v1/a', {})), await json(app, post('/v2/a', {}))],
    [{ fax: 'none' }, {}]
  )
  t.strictSame(
    app.apiDocument('v1').paths['/v1/a'].post.responses[200].content['application/json'].schema
      .required,
    ['fax']
  )
})

t.test('a default inside a schema is converted too', async (t) => {
  const body = wrapped(Type.Object({ title: title() }, { default: newest }))
  t.strictSame(
    await json(
      await historyApp(
        t,
        createRouter().post('/a', { schema: { body } }, async (request) => request.body)
      ),
      post('/v1/a', {})
    ),
    { value: newest }
  )
})

t.test('a field of a converted object has no history when it is used alone', async (t) => {
  const Money = converted(Type.Object({ amount: Type.Integer() }), {
    in: 'v2',
    from: Type.Number(),
    ...unchanged
  })
  const app = await createApp(t)
  const versioning = { versions: VERSIONS }
  await app.register(sending(Money.properties.amount, 7), { versioning })
  t.strictSame(await inEach(app), [7, 7, 7])
})

t.test('an undefined value in an open object is left out, and is not converted', async (t) => {
  const prices = Type.Record(Type.String(), cents())
  const app = await historyApp(t, sending(prices, { lamp: 1250, sofa: undefined }))
  t.strictSame(await json(app, '/v1/a'), { lamp: 12.5 })
})
