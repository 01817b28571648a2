import { createRouter } from 'fastify-alias-router'
import t from 'tap'
import { createApp, documentOf, echo, json, ok, statuses } from '../support/app.js'
import { camelCase, keysApp, post, receiving, roundTrip } from '../support/history.js'

const text = { type: 'string' }
const object = (properties, more) => ({ type: 'object', properties, ...more })
const versions = ['v1', { name: 'v2', renameKeys: { to: camelCase } }]

t.test('it goes through $ref, and each version documents its own component', async (t) => {
  const User = object({ first_name: text }, { $id: 'User', examples: [{ first_name: 'A' }] })
  const app = await roundTrip(t, object({ the_user: { $ref: 'User#' } }),
    { the_user: { first_name: 'A' } }, { theUser: { firstName: 'A' } },
    (app) => app.addSchema(User))

  const userIn = async (version) => (await documentOf(app, version)).components.schemas.User
  t.strictSame((await userIn('v1')).properties, { first_name: text })
  t.strictSame((await userIn('v2')).properties, { firstName: text })
  t.strictSame((await userIn('v2')).examples, [{ firstName: 'A' }])
})

t.test('an undeclared property is left alone, and takes no declared place', async (t) => {
  const schema = object({ a_b: text }, { additionalProperties: true })
  await roundTrip(t, schema, { a_b: 'x', c_d: 'y' }, { aB: 'x', c_d: 'y' })

  const app = await keysApp(t, createRouter()
    .get('/a', { schema: { response: { 200: schema } } }, async () => ({ a_b: 'x', aB: 'y' })))
  t.strictSame(await json(app, '/v2/a'), { aB: 'x' })
})

t.test('the rules that name a property follow it', async (t) => {
  const body = object({ pay_by: text, the_data: { type: 'object' } }, {
    required: ['pay_by', 'trace_id'],
    if: object({ pay_by: { const: 'card' } }),
    then: object({ card_id: text, the_data: object({ last_four: text }) },
      { required: ['card_id'] }),
    dependencies: { card_id: ['the_data'], bank_id: { type: 'object', required: ['pay_by'] } }
  })
  const app = await keysApp(t, receiving(body))
  const card = { payBy: 'card', traceId: 1, cardId: 'c', theData: { lastFour: '1234' } }

  t.strictSame((await json(app, post('/v2/a', card))).body,
    { pay_by: 'card', trace_id: 1, card_id: 'c', the_data: { last_four: '1234' } })
  const without = (key) => post('/v2/a', { ...card, [key]: undefined })
  t.strictSame(await statuses(app, ['traceId', 'cardId', 'theData'].map(without)), [400, 400, 400])
})

t.test('records that look alike are renamed inside', async (t) => {
  const recordOf = (name) => object({ [name]: text }, { required: [name] })
  const schema = {
    anyOf: [
      { type: 'object', additionalProperties: recordOf('a_b') },
      { type: 'object', patternProperties: { '^k': recordOf('c_d') } }
    ]
  }
  await roundTrip(t, schema, { k_1: { c_d: 'x' } }, { k_1: { cD: 'x' } })
})

t.test('an object in an enum or a const is renamed', async (t) => {
  for (const rule of [{ enum: [{ a_b: 'x' }] }, { const: { a_b: 'x' } }]) {
    const app = await keysApp(t, receiving(object({ a_b: text }, rule)))
    t.strictSame((await json(app, post('/v2/a', { aB: 'x' }))).body, { a_b: 'x' })
  }
})

t.test('a thrown error is renamed too', async (t) => {
  const app = await createApp(t)
  const response = { 200: object({}), '4xx': object({ statusCode: { type: 'integer' } }) }
  const gone = async () => { throw Object.assign(new Error('Gone'), { statusCode: 410 }) }
  const renameKeys = { from: (name) => name.toLowerCase() }
  await app.register(createRouter().get('/a', { schema: { response } }, gone),
    { versioning: { versions: ['v1', { name: 'v2', renameKeys }] } })
  t.strictSame(await json(app, '/v1/a'), { statuscode: 410 })
})

t.test('a whole app and its webhooks are renamed, and its old URLs are not', async (t) => {
  const schema = object({ user_id: text })
  const requestBody = { content: { 'application/json': { schema } } }
  const webhooks = { joined: { post: { requestBody, responses: { 200: { description: 'OK' } } } } }
  const app = await createApp(t,
    { docs: { openapi: { webhooks } }, versioning: { prefix: '/api', versions, default: 'v1' } })
  app.get('/api/me', { schema: { response: { 200: schema } } }, async () => ({ user_id: 'a' }))

  t.strictSame(await json(app, '/api/me'), { user_id: 'a' })
  t.strictSame(await json(app, '/api/v2/me'), { userId: 'a' })
  const { joined } = (await documentOf(app, 'v2')).webhooks
  t.strictSame(joined.post.requestBody.content['application/json'].schema, object({ userId: text }))
})

t.test('a schema that it cannot follow stops start-up, in its versions only', async (t) => {
  const refused = (body, message) => t.rejects(keysApp(t, receiving(body)),
    { code: 'FST_ALIAS_INVALID_HISTORY', message })
  await refused({ $ref: 'Late#' }, /refers to "Late#".*Call addSchema before/)
  await refused({ type: 'array', contains: object({ a_b: text }) }, /under "contains"/)
  await refused(object({ a_b: text }, { propertyNames: { pattern: '_' } }), /"propertyNames"/)
  for (const data of [{}, { type: 'object', additionalProperties: true }]) {
    const then = object({ data: object({ a_b: text }) })
    await refused(object({ data }, { if: { required: ['a'] }, then }), /free-form/)
  }

  const body = { type: 'array', contains: object({ a_b: text }) }
  const router = createRouter().post('/a', { until: 'v1', schema: { body } }, echo).get('/b', ok)
  t.strictSame((await json(await keysApp(t, router), post('/v1/a', [{}]))).body, [{}])
})
