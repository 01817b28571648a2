import { added, converted, createRouter, removed, renamed } from 'fastify-alias-router'
import t from 'tap'
import { createApp, documentOf, json, ok } from '../support/app.js'
import { historyApp, post, title, Titled, VERSIONS } from '../support/history.js'
import { Type } from '../support/typebox.js'

const sending = (schema, value) => createRouter().get('/a', { schema: { response: { 200: schema } } }, async () => value)
const receiving = (body) => createRouter().post('/a', { schema: { body } }, async (request) => ({ body: request.body }))
const asText = (schema) => Type.Object({ value: converted(schema, { in: 'v2', from: Type.String(), up: JSON.parse, down: JSON.stringify }) })

t.test('down gets what the newest version sends', async (t) => {
  class Row {
    get name () { return 'getter' }
  }
  const Named = Type.Object({ name: Type.String() })
  const tagged = (kind) => Type.Object({ kind: Type.Literal(kind), [kind]: Type.Integer() })
  const cases = [
    [Named, { name: 7, passwordHash: 'h' }],
    [Type.Array(Named), [new Row(), { toJSON: () => ({ name: 'json', more: 1 }) }]],
    [Type.Object({ day: Type.String({ format: 'date' }), time: Type.String(), n: Type.Integer(), x: Type.Number(), b: Type.Boolean(), c: Type.Literal('c') }), { day: new Date(0), time: new Date(0), n: 2.5, x: '1.5', b: 1, c: 'other' }],
    [Type.Object({ d: Type.String({ default: 'filled' }), o: Type.Optional(Named), s: Type.String(), any: Type.Any() }), { s: null, any: { at: new Date(0) } }],
    [Type.Array(Type.Union([tagged('a'), tagged('b'), Type.Null(), Type.String({ format: 'date' })])), [{ kind: 'b', a: 1, b: 2 }, null, new Date(0)]],
    [Type.Array(Type.Union([Named, Type.Object({ id: Type.Integer() })])), [{ id: 1, secret: 1 }]],
    [Type.Intersect([Named, Type.Ref('Id')]), { name: 'x', id: '1', secret: 1 }],
    [Type.Object({ name: Type.String() }, { additionalProperties: Named }), { name: 'x', other: { name: 'y', secret: 1 } }],
    [{ type: 'object', patternProperties: { '^x': { type: 'integer' } } }, { x1: '1', secret: 1 }],
    [{ type: 'object', properties: { a: { type: ['string', 'null'] }, b: { type: ['string', 'integer'] }, c: { const: 1 }, o: Type.Partial(Named) } }, { a: null, b: 1, c: 2, o: null }]
  ]
  for (const [schema, value] of cases) {
    const app = await createApp(t, {}, { serializerOpts: { rounding: 'ceil' } })
    await app.addSchema(Type.Object({ id: Type.Integer() }, { $id: 'Id' })).register(sending(asText(schema), { value }), { versioning: { versions: VERSIONS } })
    t.strictSame(JSON.parse((await json(app, '/v1/a')).value), (await json(app, '/v2/a')).value, JSON.stringify(value))
  }
})

t.test("value gets the handler's own object, also inside a converted one", async (t) => {
  const Item = Type.Object({ fax: removed(Type.String(), { in: 'v3', value: (row) => row.undeclared }), gone: removed(Type.String(), { in: 'v1' }) })
  const schema = converted(Type.Array(Item), { in: 'v2', from: Item, up: (item) => [item], down: ([item]) => item })
  t.strictSame(await json(await historyApp(t, sending(schema, [{ undeclared: 'own', gone: 'x' }])), '/v1/a'), { fax: 'own' })
})

t.test('a sparse response needs no removed field', async (t) => {
  const Item = Type.Object({ k: Type.String(), old: removed(Type.String(), { in: 'v2', value: ({ k }) => k }) })
  t.strictSame(await Promise.all([{}, { k: 'x' }].map(async (value) => json(await historyApp(t, sending(Type.Partial(Item), value)), '/v1/a'))), [{}, { k: 'x', old: 'x' }])
})

t.test('a promise from a function is a 500', async (t) => {
  for (const make of [() => Promise.reject(new Error('late')), () => [Promise.resolve('x')]]) {
    const converting = Type.Object({ a: converted(Type.Any(), { in: 'v2', from: Type.Any(), up: make, down: make }) })
    const moving = Type.Object({ a: removed(Type.String(), { in: 'v2', value: make, into: make }) })
    for (const [schema, value] of [[converting, { a: 1 }], [moving, {}]]) {
      const app = await historyApp(t, receiving(schema).include(sending(schema, value)))
      const failure = { statusCode: 500, code: 'FST_ALIAS_CONVERSION_FAILED', message: /returned a promise/ }
      t.match([await json(app, '/v1/a'), await json(app, post('/v1/a', { a: 'x' }))], [failure, failure])
    }
  }
})

const Comment = Type.Recursive((Self) => Type.Object({
  n: Type.Optional(converted(Type.Integer({ minimum: 0 }), { in: 'v2', from: Type.Integer(), up: (n) => n, down: (n) => n })),
  replies: Type.Optional(converted(Type.Array(Self, { minItems: 1 }), { in: 'v2', from: Self, up: (one) => one.n === 13 ? [] : [one], down: ([one]) => one })),
  next: Type.Optional(added(Self, { in: 'v2' })),
  after: removed(Type.Optional(Self), { in: 'v2', into: (next) => ({ next }) })
}), { $id: 'Comment' })
const nested = (key, depth, leaf = '{}') => post('/v1/a', `{"${key}":`.repeat(depth) + leaf + '}'.repeat(depth), { headers: { 'content-type': 'application/json' } })

t.test('each value of a recursive payload is looked at a fixed number of times', async (t) => {
  let checks = 0
  let reads = 0
  const ajv = { plugins: [(instance) => instance.addKeyword({ keyword: 'counted', validate: () => ++checks > 0 })] }
  const Counted = Type.Recursive((Self) => Type.Object({
    replies: Type.Optional(converted(Type.Array(Self), { in: 'v2', from: Self, up: (one) => [one], down: ([one]) => one })),
    next: Type.Optional(added(Self, { in: 'v2' })),
    after: removed(Type.Optional(Self), { in: 'v2', into: (next) => ({ next }) }),
    leaf: Type.Optional(Type.Any({ counted: true }))
  }), { $id: 'Counted' })
  const leaf = { toJSON: () => ({ n: ++reads }) }
  const tree = Array.from({ length: 100 }).reduce((inner) => ({ replies: [inner] }), { leaf })
  const app = await createApp(t, {}, { ajv })
  await app.register(receiving(Counted).include(sending(Counted, tree)), { versioning: { versions: VERSIONS } })

  for (const key of ['replies', 'after']) {
    checks = 0
    t.same([(await app.inject(nested(key, 100, '{"leaf":1}'))).statusCode, checks], [200, 2], key)
  }
  t.same([(await app.inject('/v1/a')).body, reads], ['{"replies":'.repeat(100) + '{"leaf":{"n":1}}' + '}'.repeat(100), 1])
})

t.test('what is deep inside is still checked, down to a limit', async (t) => {
  const app = await historyApp(t, receiving(Comment))
  for (const key of ['replies', 'after']) {
    const answers = await Promise.all([nested(key, 500), nested(key, 5, '{"n":-1}'), nested(key, 5, '{"replies":{"n":13}}'), nested(key, 1200), nested(key, 60_000)].map((request) => json(app, request)))
    t.same(answers.map(({ code }) => code?.replace('FST_ALIAS_', '')), [undefined, 'CONVERSION_INVALID', 'CONVERSION_INVALID', 'TOO_DEEP', 'TOO_DEEP'], key)
  }
})

t.test("a schema that cannot be compiled for a check is the server's fault", async (t) => {
  const body = Type.Object({ a: converted(Type.String({ format: 'unheard-of' }), { in: 'v2', from: Type.String(), up: String, down: String }) })
  const app = await createApp(t)
  await app.register(receiving(body), { until: 'v1', versioning: { versions: VERSIONS } })
  t.equal((await app.inject(post('/v1/a', { a: 'x' }))).statusCode, 500)
})

const Event = Type.Object({ title: title(), status: added(Type.Optional(Type.String()), { in: 'v2' }), owner: Type.Optional(Type.Ref('Owner')), key: Type.Optional(Type.Ref('Key')) })
const addShared = (app) => app.addSchema({ ...Titled, $id: 'Owner' }).addSchema(Type.Object({ n: Type.Integer() }, { $id: 'Key' }))

t.test('apiSerializer gives what a route sends, with or without such a route', async (t) => {
  const event = { title: 'x', status: 'new', owner: { title: 'y', secret: 1 }, key: { n: 1.5 }, secret: 1 }
  const routed = await createApp(t, { docs: true }, { serializerOpts: { rounding: 'ceil' } })
  const plugin = async (scope) => scope.get('/a', { schema: { response: { 200: Event } } }, async () => event)
  await addShared(routed).register(createRouter().include(plugin), { versioning: { versions: VERSIONS } })
  t.throws(() => routed.apiSerializer(Event, 'v1'), { code: 'FST_ALIAS_INVALID_OPTION', message: /not ready/ })
  await routed.ready()
  for (const version of [...VERSIONS, undefined]) t.equal(routed.apiSerializer(Event, version)(event), (await routed.inject(`/${version ?? 'v3'}/a`)).body)
  t.equal(routed.apiSerializer(Event, 'v1'), routed.apiSerializer(Event, 'V1'), 'it is compiled once')
  t.throws(() => routed.apiSerializer(Event, 'v9'), { code: 'FST_ALIAS_VERSION_UNKNOWN', statusCode: 500 })
  t.throws(() => routed.apiSerializer('Event', 'v1'), { code: 'FST_ALIAS_INVALID_OPTION' })

  const bare = await createApp(t)
  await addShared(bare).register(createRouter().get('/a', ok), { prefix: '/x', versioning: { versions: ['v1'] } }).register(createRouter().get('/a', ok), { versioning: { versions: VERSIONS } }).ready()
  t.equal(bare.apiSerializer(Event, 'v1')(event), '{"name":"x","owner":{"name":"y"},"key":{"n":1}}')
  t.equal(bare.apiSerializer(Comment, 'v1')({ replies: [{ n: '1' }] }), '{"replies":{"n":1}}')
})

t.test('examples in every form have the shape of their version', async (t) => {
  const newest = { title: 'x', status: 'new' }
  const fields = { title: title(), status: added(Type.Optional(Type.String()), { in: 'v3' }) }
  const named = { one: { summary: 'One', value: newest }, far: { externalValue: 'https://shop.test/x.json' } }
  const failing = Type.Object({ fax: removed(Type.String(), { in: 'v2', value: ({ missing }) => missing.fax }) }, { 'x-examples': { one: { value: {} } } })
  const response = {
    200: { content: { 'application/json': { schema: Type.Object(fields), examples: named } } },
    201: { content: { 'application/json': { schema: Type.Object(fields), example: newest } } },
    202: Type.Object(fields, { 'x-examples': named }),
    203: Type.Object({ inner: Type.Object(fields, { example: newest }), list: Type.Array(Type.Object(fields), { examples: [[newest]] }) }),
    206: failing
  }
  const app = await historyApp(t, createRouter().get('/a', { schema: { response } }, ok))
  for (const [version, expected] of [['v1', { name: 'x' }], ['v2', { title: 'x' }], ['v3', newest]]) {
    const { responses } = app.apiDocument(version).paths[`/${version}/a`].get
    const [first, second, third, { schema: { properties } }] = [200, 201, 202, 203].map((status) => responses[status].content['application/json'])
    t.strictSame([first.examples.one.value, second.example, third.examples.one.value, properties.inner.example, properties.list.examples[0][0]], Array(5).fill(expected), version)
    t.same(first.examples.far, named.far)
  }
  t.same(app.apiDocument('v1').paths['/v1/a'].get.responses[206].content['application/json'].examples, {}, 'one that cannot be converted is left out')
})

t.test('so do callbacks and webhooks', async (t) => {
  const sends = (schema) => ({ post: { requestBody: { content: { 'application/json': { schema, example: { title: 'x' } } } }, responses: { 200: { description: 'Done', content: { 'application/json': { schema: Titled } } } } } })
  const component = (name) => ({ $ref: `#/components/schemas/${name}` })
  const webhooks = { inline: sends(Titled), shared: sends(component('Owner')), written: sends(component('Written')), plain: sends(component('Key')) }
  for (const source of [{}, { header: 'api-version' }]) {
    const app = await createApp(t, { docs: { openapi: { webhooks, components: { schemas: { Written: Titled } } } } })
    const callbacks = { done: { '{$request.body#/url}': sends(Type.Ref('Owner')) } }
    await addShared(app).register(createRouter().post('/a', { schema: { callbacks } }, ok), { versioning: { versions: VERSIONS, ...source } })

    for (const [version, name] of [['v1', 'name'], ['v2', 'title'], [undefined, 'title']]) {
      const document = await documentOf(app, version)
      const [callback] = Object.values(Object.values(document.paths).at(-1).post.callbacks.done)
      const namesIn = ({ content: { 'application/json': { schema, example = { [name]: 1 } } } }) =>
        [...Object.keys((schema.$ref ? document.components.schemas[schema.$ref.split('/').at(-1)] : schema).properties), ...Object.keys(example)]
      const { inline, shared, written } = document.webhooks
      t.same([inline, shared, written, callback].flatMap(({ post }) => [post.requestBody, post.responses[200]]).flatMap(namesIn), Array(16).fill(name), String(version))
      t.notMatch(JSON.stringify(document), /alias-router|__shape/)
    }
  }
})

t.test('a renamed field that is converted keeps a Date for its format', async (t) => {
  const day = renamed(Type.Union([converted(Type.String({ format: 'date' }), { in: 'v2', from: Type.Integer(), up: String, down: (text) => text.length }), Type.Null()]), { in: 'v2', from: 'on' })
  t.strictSame(await json(await historyApp(t, sending(Type.Object({ day }), { day: new Date(0) })), '/v1/a'), { on: 10 })
})
