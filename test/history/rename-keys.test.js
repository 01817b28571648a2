import { added, converted, createRouter, removed, renamed } from 'fastify-alias-router'
import t from 'tap'
import { createApp, documentOf, echo, json, ok, refuses, warningsOf } from '../support/app.js'
import { camelCase, keysApp, post, roundTrip, snakeCase } from '../support/history.js'
import { Type } from '../support/typebox.js'

const Line = Type.Object({ unit_price: Type.Number() })
const Order = Type.Object({
  order_id: Type.Integer(),
  line_items: Type.Array(Line),
  by_shop: Type.Record(Type.String(), Line),
  gift_line: Type.Union([Line, Type.Null()])
})
const order = {
  order_id: 7,
  line_items: [{ unit_price: 1 }],
  by_shop: { main_street: { unit_price: 2 } },
  gift_line: { unit_price: 3 }
}
const camelOrder = {
  orderId: 7,
  lineItems: [{ unitPrice: 1 }],
  byShop: { main_street: { unitPrice: 2 } },
  giftLine: { unitPrice: 3 }
}

t.test("every declared property is renamed, but not a record's keys", async (t) => {
  const app = await roundTrip(t, Order, order, camelOrder)
  const { paths, info } = await documentOf(app, 'v2')
  const { schema } = paths['/v2/a'].post.requestBody.content['application/json']
  t.strictSame(schema.required, Object.keys(camelOrder))
  t.match(info.description, '`lineItems[].unit_price` is renamed to `unitPrice`')
  t.strictSame(JSON.parse(app.apiSerializer(Order, 'v2')(order)), camelOrder)
  t.strictSame(JSON.parse(app.apiSerializer(Order, undefined)(order)), order)

  const { statusCode, message } = await json(app, post('/v2/a', { ...camelOrder, orderId: 'x' }))
  t.equal(statusCode, 400)
  t.match(message, 'orderId')
})

t.test("a version with the code's names has the app's own schema", async (t) => {
  const app = await keysApp(t, createRouter().post('/a', { schema: { body: Order } },
    async ({ routeOptions }) => ({ isOwn: routeOptions.schema.body === Order })))
  t.strictSame(await json(app, post('/v1/a', order)), { isOwn: true })
})

t.test('each function starts from the names of the code', async (t) => {
  const versions = [
    'v1',
    { name: 'v2', renameKeys: { from: (name) => name.toUpperCase() } },
    { name: 'v3', renameKeys: { from: snakeCase } },
    { name: 'v4', renameKeys: { to: (name) => `${name}4` } },
    'v5',
    { name: 'v6', renameKeys: { to: (name) => `${name}6` } }
  ]
  const app = await createApp(t)
  const schema = { response: { 200: Type.Object({ userId: Type.Integer() }) } }
  await app.register(createRouter().get('/a', { schema }, async () => ({ userId: 1 })),
    { versioning: { versions, header: 'v' } })

  const keyIn = async (v) => Object.keys(await json(app, { url: '/a', headers: { v } }))[0]
  t.strictSame(await Promise.all(['1', '2', '3', '4', '5', '6'].map(keyIn)),
    ['USERID', 'user_id', 'userId', 'userId4', 'userId4', 'userId6'])
})

t.test('it applies to the names that the helpers give, and inside "to"', async (t) => {
  const schema = Type.Object({
    full_name: renamed(Type.String(), { in: 'v2', to: 'display_name' }),
    last_seen: added(Type.Optional(Type.String()), { in: 'v3' }),
    net_price: converted(Type.Number(), {
      in: 'v2',
      to: Type.Object({ in_cents: Type.Integer() }),
      up: (price) => ({ in_cents: price * 100 }),
      down: (price) => price.in_cents / 100
    }),
    zip_code: Type.String(),
    post_code: removed(Type.Optional(Type.String()),
      { in: 'v3', into: (code) => ({ zip_code: code }) })
  })
  const inCode = { full_name: 'A', net_price: 2, zip_code: '1' }
  const sent = { displayName: 'A', netPrice: { inCents: 200 }, zipCode: '1' }
  const app = await keysApp(t, createRouter().post('/a', { schema: { body: schema } }, echo))
  t.strictSame((await json(app, post('/v2/a', { ...sent, postCode: '2', lastSeen: 'x' }))).body,
    { ...inCode, zip_code: '2' })

  const { post_code: _, ...fields } = schema.properties ?? schema.shape
  await roundTrip(t, Type.Object(fields), inCode, sent)
})

t.test('a query is renamed; path parameters and headers are not', async (t) => {
  const schema = {
    params: Type.Object({ user_id: Type.Integer() }),
    headers: Type.Object({ x_key: Type.String() }),
    querystring: Type.Object({ per_page: Type.Optional(Type.Integer()) })
  }
  const paths = ['/a/:user_id', { path: '/few/:user_id', query: { per_page: 3 } }]
  const app = await keysApp(t, createRouter().get(paths, { schema }, echo))
  const seen = (url) => json(app, { url, headers: { x_key: 'k' } })

  t.strictSame(await seen('/v2/a/1?perPage=5'), { params: { user_id: 1 }, query: { per_page: 5 } })
  t.strictSame((await seen('/v2/a/1?per_page=x')).query, {}, 'nothing unvalidated gets through')
  t.strictSame((await seen('/v2/few/1')).query, { per_page: 3 })
})

t.test('unions need no tag, and recursion no end', async (t) => {
  const Cat = Type.Object({ pet_kind: Type.Literal('cat'), pet_data: Line })
  const Dog = Type.Object({
    pet_kind: Type.Literal('dog'),
    pet_data: Type.Record(Type.String(), Type.Number())
  })
  await roundTrip(t, Type.Array(Type.Union([Cat, Dog])),
    [{ pet_kind: 'cat', pet_data: { unit_price: 1 } }, { pet_kind: 'dog', pet_data: { a_b: 1 } }],
    [{ petKind: 'cat', petData: { unitPrice: 1 } }, { petKind: 'dog', petData: { a_b: 1 } }])

  const closed = { additionalProperties: false }
  const Card = Type.Object({ card_id: Type.String(), the_lines: Type.Array(Line) }, closed)
  const Bank = Type.Object({ bank_id: Type.String(), the_lines: Type.Array(Line) }, closed)
  await roundTrip(t, Type.Array(Type.Union([Card, Bank])),
    [{ bank_id: 'b', the_lines: [{ unit_price: 1 }] }, { card_id: 'c', the_lines: [] }],
    [{ bankId: 'b', theLines: [{ unitPrice: 1 }] }, { cardId: 'c', theLines: [] }])

  const Tree = Type.Recursive((Self) => Type.Object({ sub_trees: Type.Array(Self) }),
    { $id: 'KeyedTree' })
  await roundTrip(t, Type.Array(Tree),
    [{ sub_trees: [{ sub_trees: [] }] }], [{ subTrees: [{ subTrees: [] }] }])
})

t.test('what it could get wrong stops start-up', async (t) => {
  const refused = (body, message) => t.rejects(
    keysApp(t, createRouter().post('/a', { schema: { body } }, echo)),
    { code: 'FST_ALIAS_INVALID_HISTORY', message })
  await refused(Type.Object({ a_b: Type.String(), aB: Type.String() }), /both called "aB" in v2/)
  await refused(Type.Union([Line, Type.Record(Type.String(), Type.Number())]), /free-form/)
  await refused(Type.Union([Type.Array(Line), Type.Any()]), /free-form/)
  const holding = (id, data) => Type.Object({ [id]: Type.String(), data })
  await refused(Type.Union([holding('a', Line), holding('b', Type.Any())]), /data may be a record/)
})

t.test('"renameKeys" is one function that returns names', async (t) => {
  const refused = (message, ...all) => {
    const later = all.map((renameKeys, at) => ({ name: `v${at + 2}`, renameKeys }))
    const router = createRouter().post('/a', { schema: { body: Line } }, echo)
    const declare = (app) => app.register(router, { versioning: { versions: ['v1', ...later] } })
    return refuses(t, declare, 'FST_ALIAS_INVALID_VERSIONING', message)
  }
  await refused(/Pass one synchronous function/, { to: 'camel' })
  await refused(/Pass one synchronous function/, { to: camelCase, from: snakeCase })
  await refused(/returned undefined for 'unit_price'/, { to: () => {} })
  await refused(/threw for 'unit_price'/, { to: (name) => name.no.such })
  await refused(/every "from" must be earlier/, { to: camelCase }, { from: snakeCase })
})

t.test('one warning lists the routes without a response schema', async (t) => {
  const router = createRouter()
    .get(['/a', '/old-a'], ok)
    .post('/b', { schema: { response: { 404: Line } } }, ok)
    .get('/c', { schema: { response: { 200: Line } } }, ok)
    .delete('/d', { statusCode: 204 }, ok)
    .get('/e', { until: 'v1' }, ok)
  const app = await createApp(t)
  const versions = ['v1', { name: 'v2', renameKeys: { to: camelCase } }]
  await app.register(router, { versioning: { versions } })

  const [{ code, message }, ...others] = await warningsOf(() => app.ready())
  t.strictSame([code, others], ['FSTWRN_ALIAS_KEYS_NOT_RENAMED', []])
  t.match(message, /: GET \/a, POST \/b\. Give/)
})
