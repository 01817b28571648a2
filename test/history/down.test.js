import { converted, removed, renamed } from 'fastify-alias-router'
import t from 'tap'
import { createApp, json, statuses } from '../support/app.js'
import { historyApp, sending, Titled, VERSIONS } from '../support/history.js'
import { Type } from '../support/typebox.js'

const asText = (schema) =>
  Type.Object({
    value: converted(schema, {
      in: 'v2',
      from: Type.String(),
      up: JSON.parse,
      down: JSON.stringify
    })
  })

t.test('down gets what the newest version sends', async (t) => {
  class Row {
    get name () {
      return 'getter'
    }
  }
  const Named = Type.Object({ name: Type.String() })
  const tagged = (kind) => Type.Object({ kind: Type.Literal(kind), [kind]: Type.Integer() })
  const cases = [
    [Named, { name: 7, passwordHash: 'h' }],
    [Type.Array(Named), [new Row(), { toJSON: () => ({ name: 'json', more: 1 }) }]],
    [
      Type.Object({
        day: Type.String({ format: 'date' }),
        time: Type.String(),
        n: Type.Integer(),
        x: Type.Number(),
        b: Type.Boolean(),
        c: Type.Literal('c')
      }),
      { day: new Date(0), time: new Date(0), n: 2.5, x: '1.5', b: 1, c: 'other' }
    ],
    [
      Type.Object({
        d: Type.String({ default: 'filled' }),
        o: Type.Optional(Named),
        s: Type.String(),
        any: Type.Any()
      }),
      { s: null, any: { at: new Date(0) } }
    ],
    [
      Type.Array(
        Type.Union([tagged('a'), tagged('b'), Type.Null(), Type.String({ format: 'date' })])
      ),
      [{ kind: 'b', a: 1, b: 2 }, null, new Date(0)]
    ],
    [Type.Array(Type.Union([Named, Type.Object({ id: Type.Integer() })])), [{ id: 1, secret: 1 }]],
    [Type.Intersect([Named, Type.Ref('Id')]), { name: 'x', id: '1', secret: 1 }],
    [
      Type.Object({ name: Type.String() }, { additionalProperties: Named }),
      { name: 'x', other: { name: 'y', secret: 1 } }
    ],
    [
      { type: 'object', patternProperties: { '^x': { type: 'integer' } } },
      { x1: '1', secret: 1 }
    ],
    [
      {
        type: 'object',
        properties: {
          a: { type: ['string', 'null'] },
          b: { type: ['string', 'integer'] },
          c: { const: 1 },
          o: Type.Partial(Named)
        }
      },
      { a: null, b: 1, c: 2, o: null }
    ]
  ]
  for (const [schema, value] of cases) {
    const app = await createApp(t, {}, { serializerOpts: { rounding: 'ceil' } })
    await app
      .addSchema(Type.Object({ id: Type.Integer() }, { $id: 'Id' }))
      .register(sending(asText(schema), { value }), { versioning: { versions: VERSIONS } })
    t.strictSame(
      JSON.parse((await json(app, '/v1/a')).value),
      (await json(app, '/v2/a')).value,
      JSON.stringify(value)
    )
  }
})

t.test('down gets nullable and untyped values coerced, as they are sent', async (t) => {
  const schema = asText(
    Type.Object({
      list: { items: Type.String() },
      object: { properties: { a: Type.String() } },
      maybe: { type: 'string', nullable: true },
      some: { type: ['integer', 'null'] },
      filled: Type.String({ default: 'd' }),
      kind: Type.Literal('k'),
      flag: Type.Boolean(),
      none: Type.Null(),
      ratio: Type.Number(),
      byKey: Type.Record(Type.String(), Type.String())
    })
  )
  const same = { maybe: null, some: 1, kind: 'k', none: null }
  const value = {
    ...same,
    list: [1],
    object: { a: 1, b: 2 },
    flag: 1,
    ratio: '0.5',
    byKey: { a: 1 }
  }
  const sent = {
    ...same,
    list: ['1'],
    object: { a: '1' },
    flag: true,
    ratio: 0.5,
    byKey: { a: '1' },
    filled: 'd'
  }

  const app = await historyApp(t, sending(schema, { value }))
  t.strictSame((await json(app, '/v3/a')).value, sent)
  t.strictSame(JSON.parse((await json(app, '/v1/a')).value), sent)
})

t.test('an object in place of an array fails in every version alike', async (t) => {
  const value = { toJSON: () => ['x'] }
  const app = await historyApp(t, sending(asText(Type.Array(Type.String())), { value }))
  const [old, newest] = await statuses(app, ['/v1/a', '/v3/a'])
  t.equal(old, newest)
})

t.test('down gets what an allOf describes, whatever the serializer writes', async (t) => {
  const any = { anyOf: [Type.String(), Type.Number()] }
  const both = { allOf: [Type.Object({ a: any }), Type.Object({ a: any })] }
  const schema = converted(both, {
    in: 'v2',
    from: Type.Object({ seen: Type.String() }),
    up: () => ({}),
    down: ({ a }) => ({ seen: JSON.stringify(a) })
  })
  const value = { a: new Date(0) }
  const seen = '"1970-01-01T00:00:00.000Z"'
  t.strictSame(await json(await historyApp(t, sending(schema, value)), '/v1/a'), { seen })
  const asText = { serializerCompiler: () => (sent) => `seen: ${sent.seen}` }
  t.equal(
    (await (await historyApp(t, sending(schema, value, asText))).inject('/v1/a')).body,
    `seen: ${seen}`
  )
})

t.test('after a down that returns nothing, no older down is called', async (t) => {
  const older = converted(Type.String(), {
    in: 'v2',
    from: Titled,
    up: String,
    down: () => t.fail('called')
  })
  const dropped = converted(older, {
    in: 'v3',
    from: Type.String(),
    up: String,
    down: () => undefined
  })
  const app = await historyApp(t, sending(Type.Object({ a: Type.Optional(dropped) }), { a: 'x' }))
  t.strictSame(await json(app, '/v1/a'), {})
})

t.test("value gets the handler's own object, also inside a converted one", async (t) => {
  const Item = Type.Object({
    fax: removed(Type.String(), { in: 'v3', value: (row) => row.undeclared }),
    gone: removed(Type.String(), { in: 'v1' })
  })
  const schema = converted(Type.Array(Item), {
    in: 'v2',
    from: Item,
    up: (item) => [item],
    down: ([item]) => item
  })
  t.strictSame(
    await json(await historyApp(t, sending(schema, [{ undeclared: 'own', gone: 'x' }])), '/v1/a'),
    { fax: 'own' }
  )
})

t.test('a sparse response needs no removed field', async (t) => {
  const Item = Type.Object({
    k: Type.String(),
    old: removed(Type.String(), { in: 'v2', value: ({ k }) => k })
  })
  t.strictSame(
    await Promise.all(
      [{}, { k: 'x' }].map(async (value) =>
        json(await historyApp(t, sending(Type.Partial(Item), value)), '/v1/a')
      )
    ),
    [{}, { k: 'x', old: 'x' }]
  )
})

t.test('a renamed field that is converted keeps a Date for its format', async (t) => {
  const day = renamed(
    Type.Union([
      converted(Type.String({ format: 'date' }), {
        in: 'v2',
        from: Type.Integer(),
        up: String,
        down: (text) => text.length
      }),
      Type.Null()
    ]),
    { in: 'v2', from: 'on' }
  )
  t.strictSame(
    await json(await historyApp(t, sending(Type.Object({ day }), { day: new Date(0) })), '/v1/a'),
    { on: 10 }
  )
})
