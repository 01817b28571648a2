import { changed, converted, createRouter, removed, renamed } from 'fastify-alias-router'
import t from 'tap'
import { createApp, documentOf, json, refuses, statuses, warningsOf } from '../support/app.js'
import {
  historyApp, inEach, post, received, receiving, sending, unchanged, VERSIONS
} from '../support/history.js'
import { Type } from '../support/typebox.js'

const versioning = { versions: VERSIONS }
const inCents = (version) => ({
  in: version,
  to: Type.Integer(),
  up: (euros) => Math.round(euros * 100),
  down: (cents) => cents / 100
})
const Lamp = Type.Object({
  name: renamed(renamed(Type.String(), { in: 'v3', to: 'label' }), { in: 'v2', to: 'title' }),
  price: converted(Type.Number({ maximum: 99 }), inCents('v3'))
})
const lamp = { name: 'Lamp', price: 12.5 }
const onTheWire = [lamp, { title: 'Lamp', price: 12.5 }, { label: 'Lamp', price: 1250 }]

t.test('with "to", the handler keeps its shape and later clients get another', async (t) => {
  t.strictSame(await inEach(await historyApp(t, sending(Lamp, lamp))), onTheWire)

  const app = await historyApp(t, receiving(Lamp))
  for (const [at, version] of VERSIONS.entries()) {
    t.strictSame(await received(app, version, onTheWire[at]), lamp, version)
  }
  t.equal(await received(app, 'v2', lamp), 400, "the code's name is not the client's")
  t.equal(await received(app, 'v3', { label: 'Lamp', price: 10000 }), 400, "the code's limit holds")
})

t.test('the code can stand between a "from" and a "to"', async (t) => {
  const asText = { in: 'v2', from: Type.String(), up: Number, down: String }
  const price = converted(converted(Type.Number(), inCents('v3')), asText)
  const schema = Type.Object({
    price: renamed(renamed(price, { in: 'v2', from: 'cost' }), { in: 'v3', to: 'cents' })
  })
  const expected = [{ cost: '12.5' }, { price: 12.5 }, { cents: 1250 }]
  t.strictSame(await inEach(await historyApp(t, sending(schema, { price: 12.5 }))), expected)

  const app = await historyApp(t, receiving(schema))
  t.strictSame(await received(app, 'v1', expected[0]), { price: 12.5 })
  t.strictSame(await received(app, 'v3', expected[2]), { price: 12.5 })
})

t.test('two conversions with "to" run in the order of their versions', async (t) => {
  const asText = { in: 'v3', to: Type.String(), up: (cents) => `${cents}c`, down: parseFloat }
  const stacked = converted(converted(Type.Number(), asText), inCents('v2'))
  const nested =
    converted(Type.Number(), { ...inCents('v2'), to: converted(Type.Integer(), asText) })

  for (const price of [stacked, nested]) {
    const schema = Type.Object({ price })
    const sent = await inEach(await historyApp(t, sending(schema, { price: 1.5 })))
    t.strictSame(sent, [{ price: 1.5 }, { price: 150 }, { price: '150c' }])
    const app = await historyApp(t, receiving(schema))
    t.strictSame(await received(app, 'v3', { price: '150c' }), { price: 1.5 })
  }
})

t.test("outside versioned routers, and for no version, the shape is the code's", async (t) => {
  const app = await createApp(t)
  const response = { 200: renamed(Lamp, { in: 'v2', to: '201' }) }
  app.aliasRoute('/plain', 'GET', { schema: { response } }, async () => lamp)
  await app.register(sending(Lamp, lamp), { versioning })

  const plain = await app.inject('/plain')
  t.strictSame([plain.statusCode, plain.json()], [200, lamp])
  const serialized = [undefined, ...VERSIONS].map((name) => app.apiSerializer(Lamp, name)(lamp))
  t.strictSame(serialized.map((text) => JSON.parse(text)), [lamp, ...onTheWire])
})

t.test('documents and lists of changes follow "to"', async (t) => {
  const app = await historyApp(t, sending(Lamp, lamp))
  const { paths, info } = await documentOf(app, 'v3')
  const { schema } = paths['/v3/a'].get.responses[200].content['application/json']
  t.strictSame(schema.required, ['label', 'price'])
  t.equal(schema.properties.price.type, 'integer')
  t.match(info.description, '`title` is renamed to `label`')
})

t.test('a status can be renamed with "to"', async (t) => {
  const created = renamed(renamed(Lamp, { in: 'v2', to: '201' }), { in: 'v3', to: '202' })
  const app = await historyApp(t, sending(created, lamp))
  t.strictSame(await statuses(app, ['/v1/a', '/v2/a', '/v3/a']), [200, 201, 202])
  t.match((await documentOf(app, 'v3')).info.description, 'Status 201 is now 202')
})

t.test('an error names the function as the app named it', async (t) => {
  const fail = () => { throw new Error('no') }
  const schema = Type.Object({ a: converted(Type.Number(), { ...inCents('v2'), up: fail }) })
  const app = await historyApp(t, sending(schema, { a: 1 }))
  t.match((await json(app, '/v2/a')).message, 'The "up" function of response[200].a threw')

  const body = Type.Object({ a: converted(Type.Number(), { ...inCents('v2'), down: fail }) })
  const receiver = await historyApp(t, receiving(body))
  t.match((await json(receiver, post('/v2/a', { a: 1 }))).message, 'The "down" function of body.a')
})

t.test('a helper takes "from" or "to", and every "from" is the earlier', async (t) => {
  t.throws(() => renamed(Type.String(), { in: 'v2', from: 'a', to: 'b' }),
    { code: 'FST_ALIAS_INVALID_OPTION', message: /either "from" or "to"/ })
  t.throws(() => converted(Type.String(), { in: 'v2', to: 'text', ...unchanged }),
    { code: 'FST_ALIAS_INVALID_OPTION', message: /"to" is 'text'/ })
  t.throws(() => renamed(Type.String()), { code: 'FST_ALIAS_INVALID_OPTION' })

  const a = renamed(renamed(Type.String(), { in: 'v2', to: 'b' }), { in: 'v3', from: 'c' })
  await refuses(t, (app) => app.register(receiving(Type.Object({ a })), { versioning }),
    'FST_ALIAS_INVALID_HISTORY', /body\.a has "to" in v2 and "from" in v3/)

  const optional = { ...inCents('v2'), to: Type.Optional(Type.Integer()) }
  const size = converted(Type.Number(), { ...optional, down: (cents = 100) => cents / 100 })
  t.strictSame(await received(await historyApp(t, receiving(Type.Object({ size }))), 'v2', {}),
    { size: 1 }, 'down stands in for a field that "to" makes optional')
})

t.test('a "to" that lacks the earlier history of a field warns', async (t) => {
  const schema = converted(Type.Object({ name: renamed(Type.String(), { in: 'v2', to: 'title' }) }),
    { in: 'v3', to: Type.Object({ title: Type.String() }), ...unchanged })
  const warnings = await warningsOf(() => historyApp(t, receiving(schema)))
  t.match(warnings, [{ code: 'FSTWRN_ALIAS_HISTORY_NOT_SHARED', message: /the "to" of v3/ }])
})

t.test('a later "to" on a field that an object\'s "to" hides warns', async (t) => {
  const schema = converted(Type.Object({ a: renamed(Type.String(), { in: 'v3', to: 'b' }) }),
    { in: 'v2', to: Type.Object({ a: Type.String() }), ...unchanged })
  const warnings = await warningsOf(() => historyApp(t, receiving(schema)))
  t.match(warnings, [{ code: 'FSTWRN_ALIAS_HISTORY_NOT_SHARED', message: /changes in v3/ }])
})

t.test('an envelope goes around a recursive schema once', async (t) => {
  const data = Type.Recursive((Self) => Type.Object({ kids: Type.Array(Self) }), { $id: 'Family' })
  const wrapping = { up: (value) => ({ data: value }), down: (envelope) => envelope.data }
  const to = Type.Object({ next: Type.Optional(Type.String()), data })
  const schema = converted(data, { in: 'v2', to, ...wrapping })
  const family = { kids: [{ kids: [] }] }
  t.strictSame(await inEach(await historyApp(t, sending(schema, family))),
    [family, { data: family }, { data: family }])
  t.strictSame(await received(await historyApp(t, receiving(schema)), 'v2', { data: family }),
    family)
})

const requiredIn = async (app, version) => {
  const { paths } = await documentOf(app, version)
  return paths[`/${version}/a`].get.responses[200].content['application/json'].schema.required ?? []
}

t.test('"value" keeps a field required for the clients who count on it', async (t) => {
  const memory = changed(Type.Optional(Type.Integer()),
    { in: 'v2', from: Type.Integer(), value: (box) => box.hidden })
  const Box = Type.Object({ memory })

  const app = await historyApp(t, sending(Box, { hidden: 4 }))
  t.strictSame(await inEach(app), [{ memory: 4 }, {}, {}])
  t.strictSame([await requiredIn(app, 'v1'), await requiredIn(app, 'v2')], [['memory'], []])
  t.strictSame(await json(await historyApp(t, sending(Box, { memory: 1 })), '/v1/a'), { memory: 1 })
  t.strictSame(await received(await historyApp(t, receiving(Box)), 'v1', {}), {})
})

t.test('"value" has the form of its own "from", and earlier changes convert it', async (t) => {
  const asText = { in: 'v2', from: Type.String(), up: parseFloat, down: (euros) => `${euros}€` }
  const asEuros = {
    in: 'v3',
    from: Type.Number(),
    up: (euros) => euros * 100,
    down: (cents) => cents / 100,
    value: () => 1.5
  }
  const cents = Type.Optional(Type.Integer())
  const stacked = converted(converted(cents, asEuros), asText)
  const nested = converted(cents, { ...asEuros, from: converted(Type.Number(), asText) })
  const ownValue = converted(Type.Number(), { ...asText, value: () => 'free' })
  const twice = converted(cents, { ...asEuros, from: ownValue })

  const sent = async (a) => inEach(await historyApp(t, sending(Type.Object({ a }), {})))
  t.strictSame(await sent(stacked), [{ a: '1.5€' }, { a: 1.5 }, {}])
  t.strictSame(await sent(nested), [{ a: '1.5€' }, { a: 1.5 }, {}])
  t.strictSame(await sent(twice), [{ a: 'free' }, { a: 1.5 }, {}])
  t.strictSame(await sent(Type.Optional(converted(Type.Integer(), asEuros))),
    [{ a: 1.5 }, { a: 1.5 }, {}])
})

t.test('"value" works with "to", and needs a field', async (t) => {
  const price = converted(Type.Optional(Type.Number()), { ...inCents('v3'), value: () => 0 })
  const app = await historyApp(t, sending(Type.Object({ price }), {}))
  t.strictSame(await inEach(app), [{}, {}, { price: 0 }])
  t.strictSame(await requiredIn(app, 'v3'), ['price'])

  const item = changed(Type.Integer(), { in: 'v2', from: Type.Integer(), value: () => 0 })
  await refuses(t, (app) => app.register(sending(Type.Array(item), []), { versioning }),
    'FST_ALIAS_INVALID_HISTORY', /has a "value", but is not a field/)
})

t.test('a default that goes through into never replaces what the client sent', async (t) => {
  const querystring = Type.Object({
    limit: Type.Optional(Type.Integer({ default: 50 })),
    per_page: removed(Type.Optional(Type.Integer({ default: 20 })),
      { in: 'v2', into: (limit) => ({ limit }) })
  })
  const app = await historyApp(t,
    createRouter().get('/a', { schema: { querystring } }, async ({ query }) => query))
  const limitFor = async (search) => (await json(app, `/v1/a?${search}`)).limit

  t.equal(await limitFor(''), 20, 'the old default beats the new one')
  t.equal(await limitFor('limit=5'), 5)
  t.equal(await limitFor('limit=50'), 50, 'a sent value may equal a default')
  t.equal(await limitFor('limit=5&per_page=20'), 20, 'a sent old value wins')
})

t.test('a default yields at any depth, to a renamed field and to another into', async (t) => {
  const text = (value) => Type.Optional(Type.String({ default: value }))
  const address = Type.Object({
    city: renamed(text('Bergen'), { in: 'v2', from: 'town' }),
    zip: Type.Optional(Type.String())
  })
  const Order = Type.Object({
    address: Type.Optional(address),
    zip: removed(Type.Optional(Type.String()), { in: 'v2', into: (zip) => ({ address: { zip } }) }),
    place: removed(Type.Optional(Type.String()), { in: 'v2', into: (city) => ({ city }) }),
    city: removed(text('Oslo'), { in: 'v3', into: (city) => ({ address: { city } }) })
  })
  const app = await historyApp(t, receiving(Type.Array(Order)))
  const cityFor = async (order) => (await received(app, 'v1', [order]))[0].address.city

  t.equal(await cityFor({ undeclared: 1 }), 'Oslo')
  t.equal(await cityFor({ address: {}, zip: '1' }), 'Oslo')
  t.equal(await cityFor({ address: { town: 'Bodø' }, zip: '1' }), 'Bodø')
  t.equal(await cityFor({ address: { town: 'Bodø' }, place: 'Moss' }), 'Moss')
})
