import { added, changed, converted, createRouter, isBefore, removed, renamed } from 'fastify-alias-router'
import t from 'tap'
import { createApp, documentOf, json, ok, refuses, statuses, warningsOf } from '../support/app.js'
import { historyApp, post, title, Titled, VERSIONS } from '../support/history.js'
import { Type, TypeBoxValidatorCompiler } from '../support/typebox.js'
import { header } from '../support/versions.js'

const COMPILERS = [undefined, (app) => app.setValidatorCompiler(TypeBoxValidatorCompiler)]
const same = { up: (value) => value, down: (value) => value }
const receiving = (body) => createRouter().post('/a', { schema: { body } }, async (request) => ({ body: request.body }))
const sending = (schema, value) => createRouter().get('/a', { schema: { response: { 200: schema } } }, async () => value)
/** What the handler gets, or else the status. */
const got = async (app, version, payload) => {
  const response = await app.inject(post(`/${version}/a`, payload))
  return response.statusCode === 200 ? response.json().body : response.statusCode
}
const requestSchemaOf = (app, version) => app.apiDocument(version).paths[`/${version}/a`].post.requestBody.content['application/json'].schema
const refusesBody = (t, body, message) => refuses(t, (app) => app.register(receiving(body), { versioning: { versions: VERSIONS } }), 'FST_ALIAS_INVALID_HISTORY', message)

const Order = Type.Object({
  comment: changed(Type.String({ maxLength: 3 }), { in: 'v2', from: Type.String() }),
  signer: changed(Type.String(), { in: 'v2', from: Type.Optional(Type.String({ default: 'legacy' })) }),
  address: added(Type.Object({ city: Type.String({ minLength: 1 }) }), { in: 'v2' }),
  city: removed(Type.String(), { in: 'v2', value: (order) => order.address.city, into: (city) => ({ address: { city } }) })
})

t.test('a limit, a required field and a move, each in one annotation', async (t) => {
  for (const setUp of COMPILERS) {
    const app = await historyApp(t, receiving(Order).include(sending(Order, { comment: 'ok', signer: 'me', address: { city: 'Oslo' } })), setUp)
    t.strictSame(await got(app, 'v1', { comment: 'long', city: 'Oslo', address: 'junk' }), { comment: 'long', signer: 'legacy', address: { city: 'Oslo' } })
    t.same([await got(app, 'v2', { comment: 'long', signer: 'me', address: { city: 'Oslo' } }), await got(app, 'v2', { comment: 'ok', address: { city: 'Oslo' } })], [400, 400])
    t.same([await got(app, 'v1', { comment: '', city: '' }), await got(app, 'v1', { comment: '' })], [400, 400])
    t.strictSame(await json(app, '/v1/a'), { comment: 'ok', signer: 'me', city: 'Oslo' })
    t.same(requestSchemaOf(app, 'v1').required, ['comment', 'city'])
  }
})

t.test("an old client's partial update resets nothing, and is required to send nothing", async (t) => {
  const more = { size: converted(Type.Integer(), { in: 'v2', from: Type.Optional(Type.Integer({ default: 1 })), ...same }), fax: removed(Type.String({ default: '' }), { in: 'v2' }) }
  const app = await historyApp(t, receiving(Type.Partial(Type.Object({ ...Order.properties, ...more }))))
  t.strictSame([await got(app, 'v1', {}), await got(app, 'v1', { city: 'Oslo' })], [{}, { address: { city: 'Oslo' } }])
  t.notMatch(JSON.stringify(requestSchemaOf(app, 'v1')), /default|required/)
})

t.test('changed stacks with the other helpers, and works on plain JSON Schema', async (t) => {
  const size = renamed(changed(
    converted(Type.Integer({ maximum: 5 }), { in: 'v2', from: Type.Optional(Type.String()), up: (text = '2') => Number(text), down: String }),
    { in: 'v3', from: Type.Integer({ maximum: 9 }) }), { in: 'v3', from: 'n' })
  const app = await historyApp(t, receiving(Type.Object({ size })))
  t.strictSame(await Promise.all([['v1', {}], ['v1', { n: '9' }], ['v1', { n: '10' }], ['v2', { n: 9 }], ['v3', { size: 9 }]].map((call) => got(app, ...call))), [{ size: 2 }, { size: 9 }, 400, { size: 9 }, 400])

  const mode = changed({ type: 'string', enum: ['a', 'b'] }, { in: 'v3', from: changed({ type: 'string' }, { in: 'v2', from: { type: 'string', default: 'old' } }) })
  const plain = await historyApp(t, receiving({ type: 'object', properties: { mode }, required: ['mode'] }))
  t.strictSame([await got(plain, 'v1', {}), await got(plain, 'v2', {}), await got(plain, 'v2', { mode: 'c' })], [{ mode: 'old' }, 400, { mode: 'c' }])
})

t.test('a value that only an older rule allows also passes through up and into', async (t) => {
  const text = changed(Type.String({ maxLength: 3 }), { in: 'v3', from: Type.String({ maxLength: 5 }) })
  const body = Type.Object({
    whole: converted(Type.Object({ text }), { in: 'v2', from: Type.String(), up: (text) => ({ text }), down: ({ text }) => text }),
    moved: added(text, { in: 'v2' }),
    old: removed(Type.String(), { in: 'v2', into: (moved) => ({ moved }) })
  })
  const app = await historyApp(t, receiving(body))
  t.strictSame([await got(app, 'v1', { whole: '12345', old: '12345' }), await got(app, 'v1', { whole: '123456', old: '' })], [{ whole: { text: '12345' }, moved: '12345' }, 400])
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
    newest: converted(Type.Optional(twenty), { in: 'v2', from: Type.String(), up: Number, down: String })
  }
  const expected = { own: 100, schemas: 20, required: 20, outer: 100, older: 30, newest: 20 }
  for (const setUp of COMPILERS) t.strictSame(await got(await historyApp(t, receiving(Type.Object(fields)), setUp), 'v1', {}), expected)

  const { required, ...optional } = fields
  const router = createRouter().get(['/a', { path: '/b', query: { own: 1, newest: 2 } }], { schema: { querystring: Type.Object(optional) } }, async ({ query }) => query)
  const app = await historyApp(t, router)
  t.strictSame([await json(app, '/v1/a'), await json(app, '/v1/b?newest=9')], [{}, { own: 1, newest: 2 }].map((fixed) => ({ own: 100, schemas: 20, outer: 100, older: 30, newest: 20, ...fixed })))
  t.strictSame(await json(await historyApp(t, sending(Type.Object(fields), {})), '/v1/a'), { older: 30, never: 20, newest: '20' })
})

t.test("an object's default carries no field of another version", async (t) => {
  const options = Type.Object({ title: title(), fax: removed(Type.String(), { in: 'v2', value: () => 'made up' }), mode: added(Type.String(), { in: 'v2', default: 'old' }) }, { default: { title: 'x', mode: 'new' } })
  const app = await historyApp(t, receiving(Type.Object({ options })))
  t.strictSame([await got(app, 'v1', {}), await got(app, 'v2', {})], [{ options: { title: 'x', mode: 'old' } }, { options: { title: 'x', mode: 'new' } }])
})

t.test('a field that became required needs a value for old clients', async (t) => {
  await refusesBody(t, Type.Object({ a: changed(Type.String(), { in: 'v2', from: Type.Optional(Type.String()) }) }), /body.a is required, but clients before v2 may leave it out/)
  const a = converted(Type.String({ minLength: 1 }), { in: 'v2', from: Type.Optional(Type.String()), up: (old) => old ?? '', down: () => undefined })
  const app = await historyApp(t, receiving(Type.Object({ a })).include(sending(Type.Object({ a }), { a: 'x' })))
  t.match(await json(app, post('/v1/a', {})), { statusCode: 400, message: /^body\/a is not valid once converted/ })
  t.strictSame(await json(app, '/v1/a'), {})
})

t.test('into merges, splits and moves on, deeply', async (t) => {
  const body = Type.Object({
    person: Type.Object({ age: Type.Integer(), first: added(Type.String(), { in: 'v2' }), last: added(Type.String(), { in: 'v2' }) }),
    name: removed(Type.String(), { in: 'v2', into: (name) => ({ person: { first: name.split(' ')[0], last: name.split(' ')[1] } }) }),
    place: added(Type.Object({ city: Type.String(), zip: Type.Integer() }), { in: 'v3', default: { city: '', zip: 0 } }),
    town: removed(added(Type.Optional(Type.String()), { in: 'v2' }), { in: 'v3', into: (city) => ({ place: { city } }) }),
    village: removed(Type.Optional(Type.String()), { in: 'v2', into: (town) => town === '' ? undefined : { town } }),
    zip: removed(Type.Optional(Type.String()), { in: 'v3', into: (zip) => ({ place: { zip } }) })
  })
  const app = await historyApp(t, receiving(body))
  const person = { age: 1, first: 'A', last: 'B' }
  t.strictSame(await got(app, 'v1', { person: { age: 1 }, name: 'A B', zip: '7', village: '' }), { person, place: { city: '', zip: 7 } })
  t.strictSame(await got(app, 'v2', { person, town: 'Oslo' }), { person, place: { city: 'Oslo', zip: 0 } })
  t.strictSame(await got(app, 'v1', { person: { age: 1 }, name: 'A B', village: 'Oslo' }), { person, place: { city: 'Oslo', zip: 0 } })
  t.same([await got(app, 'v1', { person: { age: 1 }, name: 'A' }), await got(app, 'v1', { person: { age: 1 }, name: 'A B', zip: 'x' })], [400, 400])
})

t.test("a mistake in into is the server's, and a client cannot cause one", async (t) => {
  const moving = (into, old = Type.String()) => historyApp(t, receiving(Type.Object({
    address: added(Type.Object({ city: Type.String(), tags: Type.Optional(Type.Record(Type.String(), Type.String())) }), { in: 'v2' }),
    old: removed(old, { in: 'v2', into })
  })))
  const mistakes = [[(city) => ({ adress: { city } }), /returned "adress", which the newest schema lacks/], [(city) => ({ address: { city, zip: 1 } }), /"address.zip"/], [(city) => city, /returned no object/]]
  for (const [into, message] of mistakes) t.match(await json(await moving(into), post('/v1/a', { old: 'x' })), { statusCode: 500, code: 'FST_ALIAS_CONVERSION_FAILED', message })

  for (const into of [(address) => ({ address }), (old) => ({ address: { ...old, tags: { any: 'key' } } })]) {
    t.has(await got(await moving(into, Type.Object({ city: Type.String() })), 'v1', { old: { city: 'x', junk: 1 } }), { address: { city: 'x', junk: 1 } })
  }
  t.match(await json(await moving(() => ({}), Type.Optional(Type.String())), post('/v1/a', {})), { statusCode: 400, message: /gives a value for 'address'/ })
})

t.test('up, down and the handler never see a name of another version', async (t) => {
  const seen = []
  const passing = (rename) => (value) => {
    seen.push(structuredClone(value))
    return { ...value, ...rename(value) }
  }
  const inner = (more) => Type.Optional(Type.Array(Type.Object({ n: Type.Integer(), ...more })))
  const schema = converted(Type.Object({ b: Type.String(), role: added(Type.Optional(Type.String()), { in: 'v3' }), list: inner({ secret: Type.Optional(Type.Integer()) }) }), {
    in: 'v2',
    from: Type.Object({ a: Type.String(), list: inner() }, { additionalProperties: true }),
    up: passing(({ a }) => ({ b: a })),
    down: passing(({ b }) => ({ a: b }))
  })
  const app = await historyApp(t, receiving(schema).include(sending(schema, { b: 'x', role: 'admin', list: [{ n: 1, secret: 2 }] })))
  t.strictSame(await got(app, 'v1', { a: 'x', b: 'y', role: 'admin', other: 1, list: [{ n: 1, secret: 2 }] }), { b: 'x', other: 1, list: [{ n: 1 }] })
  t.strictSame(seen, [{ a: 'x', other: 1, list: [{ n: 1 }] }])
  t.strictSame([await got(app, 'v3', { a: 'y', b: 'x' }), await json(app, '/v1/a')], [{ b: 'x' }, { a: 'x', list: [{ n: 1 }] }])
})

t.test('a later change inside a converted object is a warning, unless from shares it', async (t) => {
  const price = () => converted(Type.Integer(), { in: 'v3', from: Type.Number(), ...same })
  const warningsWith = (older) => warningsOf(() => historyApp(t, receiving(converted(Type.Object({ price: price() }), { in: 'v2', from: Type.Object(older), ...same }))))
  t.match(await warningsWith({ price: Type.Number() }), { length: 1, 0: { code: 'FSTWRN_ALIAS_HISTORY_NOT_SHARED', message: /body.price changes in v3, but the "from" of v2/ } })
  t.same([await warningsWith({ price: price() }), await warningsWith({ other: Type.Number() })], [[], []])
})

t.test('a renamed status, for replies, thrown errors and documents', async (t) => {
  const Problem = Type.Object({ statusCode: Type.Optional(Type.Integer()), error: Type.Optional(Type.String()), message: renamed(Type.String(), { in: 'v2', from: 'reason' }) })
  const response = { 201: renamed(Titled, { in: 'v3', from: '200' }), 403: Type.Object({ own: Type.Boolean() }), 451: renamed(renamed(Problem, { in: 'v2', from: '403', note: 'For legal reasons.' }), { in: 'v3', from: '404' }) }
  const router = createRouter().get('/a', { statusCode: 201, schema: { response } }, async ({ query: { how } }, reply) => {
    if (how === 'thrown') throw Object.assign(new Error('no'), { statusCode: 451 })
    if (how === 'sent') return reply.code(451).send({ message: 'no' })
    if (how === 'own') return reply.code(403).send({ own: true })
    return how === 'response' ? new Response('no', { status: 451 }) : { title: 'x' }
  })
  for (const source of [{}, { header: 'api-version' }]) {
    const app = await createApp(t, { docs: true })
    await app.register(router, { versioning: { versions: VERSIONS, ...source } })
    const ask = (version, how) => source.header ? header(version, `/a?how=${how}`) : `/${version}/a?how=${how}`
    for (const how of ['thrown', 'sent', 'response']) t.same(await statuses(app, VERSIONS.map((version) => ask(version, how))), [403, 404, 451], how)
    t.same(await statuses(app, [...VERSIONS.map((version) => ask(version)), ask('v1', 'own')]), [200, 200, 201, 403])
    t.strictSame([await json(app, ask('v1', 'thrown')), await json(app, ask('v1', 'own'))], [{ statusCode: 403, error: 'Forbidden', reason: 'no' }, { own: true }])

    const responsesIn = async (version) => Object.values((await documentOf(app, version)).paths)[0].get.responses
    t.same(await Promise.all(VERSIONS.map(async (version) => Object.keys(await responsesIn(version)))), [['200', '403'], ['200', '403', '404'], ['201', '403', '451']])
    t.equal((await responsesIn('v1'))[403].content['application/json'].schema.anyOf.length, 2)
    t.match(app.apiDocument('v2').info.description, /- Status 403 is now 404, in `GET \/a`\. For legal reasons\./)
  }
  await refuses(t, (app) => app.aliasRoute('/a', 'GET', { schema: { response: { '4xx': renamed(Problem, { in: 'v2', from: '403' }) } } }, ok), 'FST_ALIAS_INVALID_HISTORY', /name single ones/)
})

t.test('two statuses that were one keep all their media types', async (t) => {
  const csv = { content: { 'text/csv': { schema: Type.String() } } }
  const was = (schema) => renamed(schema, { in: 'v2', from: '400' })
  const router = createRouter().get('/a', { schema: { response: { 400: Titled, 409: was(Titled), 422: was(csv), 423: was(Type.String()) } } }, ok)
  const { content } = (await historyApp(t, router)).apiDocument('v1').paths['/v1/a'].get.responses[400]
  t.same([Object.keys(content), content['application/json'].schema.anyOf.map(({ type }) => type)], [['application/json', 'text/csv'], ['object', 'string']])
})

t.test("notes and a version's description are in its list of changes", async (t) => {
  const app = await createApp(t, { docs: true })
  const body = Type.Object({ n: changed(Type.Integer({ maximum: 5 }), { in: 'v2', from: Type.Integer(), note: 'At most 5.' }), old: removed(Type.String(), { in: 'v2', note: 'Unused.' }) })
  await app.register(receiving(body), { versioning: { versions: [{ name: 'v1', description: 'The first.' }, { name: 'v2', description: 'Stricter.' }] } })
  t.same([(await documentOf(app, 'v1')).info.description, (await documentOf(app, 'v2')).info.description],
    ['## Changes in v1\n\nThe first.', '## Changes in v2\n\nStricter.\n\n- `n` has new rules, in `POST /a`. At most 5.\n- `old` is removed, in `POST /a`. Unused.'])
  await refuses(t, (app) => app.register(createRouter(), { versioning: { versions: [{ name: 'v1', description: 1 }] } }), 'FST_ALIAS_INVALID_OPTION', /"description" is 1/)
  t.throws(() => changed(Type.String(), { in: 'v2', from: 'text' }), { code: 'FST_ALIAS_INVALID_OPTION' })
})

t.test('isBefore compares by the order of the list', async (t) => {
  const app = await createApp(t)
  const handler = async (request) => [isBefore(request, request.query.name ?? 'alpha')]
  await app.get('/plain', handler).register(createRouter().get('/a', handler), { versioning: { versions: ['zeta', 'alpha', 'beta'] } })
  t.same(await Promise.all(['/zeta/a', '/alpha/a', '/beta/a', '/plain'].map((url) => json(app, url))), [[true], [false], [false], [false]])
  t.match(await json(app, '/zeta/a?name=gamma'), { statusCode: 500, code: 'FST_ALIAS_INVALID_VERSIONING', message: /isBefore\(\) names the unknown version 'gamma'/ })
})
