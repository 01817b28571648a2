import { Type } from '@sinclair/typebox'
import { added, changed, converted, createRouter, removed, renamed } from 'fastify-alias-router'
import t from 'tap'
import { createApp, documentOf, json, ok, refuses } from '../support/app.js'
import { historyApp, post, VERSIONS } from '../support/history.js'

const { Object: Fields, String: Text, Optional } = Type
const Titled = Fields({ title: renamed(Text(), { in: 'v2', from: 'name' }) })
const echo = async ({ body }) => body
const answering = (schema, value, more) => createRouter().get('/a', { schema: { response: { 200: schema } }, ...more }, async () => value)
const taking = (body, more) => createRouter().post('/a', { schema: { body }, ...more }, echo)
const wrapped = (schema, version, from = Text()) => converted(schema, { in: version, from, up: (value) => value, down: (value) => value })

t.test('a renamed status works beside a class of statuses, to a 204, and without versions', async (t) => {
  const response = { 200: renamed(Text(), { in: 'v2', from: '204' }), '4xx': Fields({}) }
  const router = createRouter().get('/a', { schema: { response } }, async () => new Response('text'))
  const app = await historyApp(t, router)
  t.same(Object.keys(app.apiDocument('v1').paths['/v1/a'].get.responses), ['204', '4XX'])
  t.has(await app.inject('/v1/a'), { statusCode: 204, body: '' })
  t.equal((await (await createApp(t)).register(router).inject('/a')).statusCode, 200)
})

t.test('a response can change its status and its shape at once', async (t) => {
  const schema = renamed(converted(Text(), { in: 'v2', from: Fields({ text: Text() }), up: ({ text }) => text, down: (text) => ({ text }) }), { in: 'v2', from: '201' })
  const app = await historyApp(t, createRouter().get('/plain', ok).get('/a', { schema: { response: { 200: schema } } }, ok))
  t.equal(app.apiSerializer(schema, 'v1')('a'), '{"text":"a"}')
})

t.test('a "down" that returns nothing ends the chain', async (t) => {
  const dropped = converted(wrapped(Text(), 'v2', Titled), { in: 'v3', from: Text(), up: String, down: () => undefined })
  const app = await historyApp(t, answering(Fields({ a: Optional(dropped) }), { a: 'x' }))
  t.same(await json(app, '/v1/a'), {})
})

t.test('"down" gets what several schemas describe together, whatever the serializer writes', async (t) => {
  const any = { anyOf: [Text(), Type.Number()] }
  const both = { allOf: [Fields({ a: any }), Fields({ a: any })] }
  const schema = converted(both, { in: 'v2', from: Fields({ seen: Text() }), up: () => ({}), down: ({ a }) => ({ seen: JSON.stringify(a) }) })
  const value = { a: new Date(0) }
  const seen = '"1970-01-01T00:00:00.000Z"'
  t.same(await json(await historyApp(t, answering(schema, value)), '/v1/a'), { seen })
  const asText = { serializerCompiler: () => (sent) => `seen: ${sent.seen}` }
  t.equal((await (await historyApp(t, answering(schema, value, asText))).inject('/v1/a')).body, `seen: ${seen}`)
})

t.test('a validator that turns out to be asynchronous is a fault of the server', async (t) => {
  const body = wrapped(Fields({ a: changed(Text({ maxLength: 1 }), { in: 'v3', from: Text() }) }), 'v2', Fields({ old: Text() }))
  const validatorCompiler = ({ schema }) => schema.properties.old ? () => true : async () => true
  const app = await historyApp(t, taking(body, { validatorCompiler }))
  t.has(await json(app, post('/v1/a', { old: 'x' })), { statusCode: 500, code: 'FST_ALIAS_ASYNC_VALIDATOR' })
})

t.test('a moved field may be absent and converted, and may move into another that moves', async (t) => {
  const code = converted(Text(), { in: 'v2', from: Optional(Type.Integer({ default: 0 })), up: (number) => `c${number}`, down: () => 0 })
  const body = Fields({
    first: removed(Optional(Text()), { in: 'v2', into: (text) => ({ code: text === 'keep' ? undefined : text }) }),
    code: removed(Optional(code), { in: 'v3', into: (text) => ({ codes: [text] }) }),
    codes: added(Type.Array(Text()), { in: 'v3', default: [] })
  })
  const app = await historyApp(t, taking(body))
  t.has(await json(app, post('/v1/a', { code: 7, first: 'keep' })), { codes: ['c7'] })
  t.has(await json(app, post('/v1/a', {})), { codes: ['c0'] })
  const withoutDefaults = await historyApp(t, taking(body, { validatorCompiler: () => () => true }))
  t.has(await json(withoutDefaults, post('/v1/a', {})), { codes: ['c0'] })
})

t.test('a key called __proto__ stays a key of a record', async (t) => {
  const app = await historyApp(t, answering(Fields({}, { additionalProperties: Titled }), JSON.parse('{"__proto__":{"title":"a"}}')))
  t.equal((await app.inject('/v1/a')).body, '{"__proto__":{"name":"a"}}')
})

t.test('an object that is converted twice from one schema is served', async (t) => {
  const step = (schema, version) => converted(schema, { in: version, from: Type.Ref('Old'), up: ({ old }) => ({ old, a: old }), down: () => ({ old: 'x' }) })
  const app = await historyApp(t, taking(step(step(Fields({ a: Text() }), 'v2'), 'v3')), (app) => app.addSchema(Fields({ old: Text() }, { $id: 'Old' })))
  t.same(await json(app, post('/v1/a', { old: 'x' })), { a: 'x' })
})

t.test('history in path parameters, or for an unknown version inside a conversion, is refused', async (t) => {
  const mount = (router) => (app) => app.register(router, { versioning: { versions: VERSIONS } })
  await refuses(t, mount(createRouter().get('/:title', { schema: { params: Titled } }, ok)), 'FST_ALIAS_INVALID_HISTORY', /Use "rename"/)
  await refuses(t, mount(createRouter().get('/a', { schema: { headers: Titled } }, ok)), 'FST_ALIAS_INVALID_HISTORY', /isBefore/)
  const unknown = wrapped(Fields({ a: renamed(Text(), { in: 'v9', from: 'b' }) }), 'v2', Fields({ b: Text() }))
  await refuses(t, mount(taking(unknown)), 'FST_ALIAS_INVALID_VERSIONING', /v9/)
})

t.test('a webhook follows references into the components, and a callback without history is left alone', async (t) => {
  const content = (schema) => ({ content: { 'application/json': { schema } } })
  const call = (requestBody) => ({ post: { tags: ['hooks'], requestBody, responses: { 200: { description: 'OK' } } } })
  const openapi = {
    components: { requestBodies: { Paid: content(Fields({ order: { $ref: '#/components/schemas/Order' }, plain: { $ref: '#/components/schemas/Plain' }, key: { $ref: '#/components/headers/Key/schema' } })) }, headers: { Key: { schema: Text() } }, schemas: { Plain: Fields({ item: { $ref: '#/components/schemas/Item' } }) } },
    webhooks: { paid: call({ $ref: '#/components/requestBodies/Paid' }) }
  }
  const app = await createApp(t, { docs: { openapi } })
  app.addSchema({ ...Titled, $id: 'Item' }).addSchema(Fields({ item: { $ref: 'Item' }, text: { $ref: '#/definitions/text' } }, { $id: 'Order', definitions: { text: Text() } }))
  const callbacks = { done: { '{$request.query.url}': call(content(Text())) } }
  await app.register(createRouter().post('/a', { schema: { body: Titled, callbacks } }, ok), { versioning: { versions: VERSIONS } })
  const { components, paths } = await documentOf(app, 'v1')
  t.same(Object.keys(components.schemas.Item.properties), ['name'])
  t.match(JSON.stringify(paths['/v1/a'].post.callbacks), '"schema":{"type":"string"}')
})

t.test('apiSerializer borrows the options of a scope that has a serializer', async (t) => {
  const app = await createApp(t, {}, { serializerOpts: { rounding: 'ceil' } })
  await app.register(createRouter().get('/first', ok).include(answering(Text(), ''))).ready()
  t.equal(app.apiSerializer(Type.Integer())(1.2), '2')
})

t.test('a field may be, or have been, called __proto__', async (t) => {
  const serializerCompiler = () => JSON.stringify
  const app = await createApp(t)
  await app.register(answering(Fields({ a: renamed(Text(), { in: 'v2', from: '__proto__' }) }), { a: 'x' }, { serializerCompiler }), { versioning: { versions: VERSIONS } })
  t.equal((await app.inject('/v1/a')).body, '{"__proto__":"x"}')

  const body = Fields({ ['__proto__']: renamed(Optional(Text()), { in: 'v2', from: 'a' }) })
  const taker = await createApp(t)
  await taker.register(taking(body), { versioning: { versions: VERSIONS } })
  t.equal((await taker.inject(post('/v1/a', { a: 'x' }))).body, '{"__proto__":"x"}')
})

t.test('"down" gets nullable, untyped and array-like values as the newest version sends them', async (t) => {
  const newest = Fields({ list: { items: Text() }, object: { properties: { a: Text() } }, maybe: { type: 'string', nullable: true }, some: { type: ['integer', 'null'] }, like: Type.Array(Text()), filled: Text({ default: 'd' }), kind: Type.Literal('k'), flag: Type.Boolean(), none: Type.Null(), ratio: Type.Number(), byKey: Type.Record(Text(), Text()) })
  const schema = converted(newest, { in: 'v2', from: Fields({ seen: Text() }), up: () => ({}), down: (value) => ({ seen: JSON.stringify(value) }) })
  const value = { list: [1], object: { a: 1, b: 2 }, maybe: null, some: 1, kind: 'k', flag: 1, none: null, ratio: '0.5', byKey: { a: 1 }, like: { toJSON: () => ['x'] } }
  const app = await historyApp(t, answering(schema, value))
  const [old, current] = [await app.inject('/v1/a'), await app.inject('/v3/a')]
  t.equal(old.statusCode, current.statusCode)
  value.like = ['x']
  t.same(JSON.parse((await json(app, '/v1/a')).seen), await json(app, '/v3/a'))
})

t.test('an example is converted through a union that only a serializer could decide', async (t) => {
  const newest = Fields({ a: { type: ['string', 'number'] } }, { examples: [{ a: 1 }] })
  const schema = converted(newest, { in: 'v2', from: Fields({ b: Text() }), up: () => ({}), down: ({ a }) => ({ b: `${a}` }) })
  const app = await historyApp(t, answering(Fields({ inner: schema }, { examples: [{ inner: { a: 1 } }] }), {}))
  t.match(JSON.stringify(app.apiDocument('v1')), '{"inner":{"b":"1"}}')
})

t.test('an example keeps a field that no version could tell apart in a union', async (t) => {
  const either = Type.Union([Fields({ a: Text(), b: added(Optional(Text()), { in: 'v2' }) }), Fields({ a: Text(), c: Text() })], { examples: [{ a: 'x' }] })
  const app = await historyApp(t, answering(Fields({ either, title: Titled }), {}))
  t.match(JSON.stringify(app.apiDocument('v1')), '{"a":"x"}')
})

t.test('a union that repeats a member hides its names from an open old object', async (t) => {
  const Old = Fields({ old: Text() })
  const member = (kind) => Fields({ kind: Type.Literal(kind) })
  const [a, b] = [member('a'), member('b')]
  const schema = converted(Type.Union([a, b, a]), { in: 'v2', from: { ...Old, additionalProperties: true }, up: () => ({ kind: 'a', old: 'left' }), down: (value) => ({ ...value, old: 'x' }) })
  const app = await historyApp(t, answering(schema, { kind: 'a' }))
  t.same(await json(app, '/v1/a'), { old: 'x' })
})
