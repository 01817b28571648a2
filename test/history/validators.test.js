import { changed, converted, createRouter, renamed } from 'fastify-alias-router'
import t from 'tap'
import { z } from 'zod'
import { createApp, echo, json, needsFastify, statuses } from '../support/app.js'
import {
  bodyOf, cents, historyApp, post, Product, receiving, Titled, unchanged, VERSIONS
} from '../support/history.js'
import { Type, TypeBoxValidatorCompiler } from '../support/typebox.js'

t.test("what up returns must pass the newer schema, with the app's own validator", async (t) => {
  const body = Type.Object({
    items: Type.Array(Type.Object({ cents: renamed(cents(), { in: 'v2', from: 'price' }) }))
  })
  for (const setUp of [undefined, (app) => app.setValidatorCompiler(TypeBoxValidatorCompiler)]) {
    const app = await historyApp(t, receiving(body), setUp)
    t.strictSame(await bodyOf(app, '/v1/a', { items: [{ price: 1 }] }), { items: [{ cents: 100 }] })
    t.match(await json(app, post('/v1/a', { items: [{ price: 1 }, { price: -1 }] })), {
      statusCode: 400,
      code: 'FST_ALIAS_CONVERSION_INVALID',
      message: /^body\/items\/1\/price is not valid once converted.*0$/
    })
  }

  const sloppy = Type.Object({
    n: converted(Type.Integer(), {
      in: 'v2',
      from: Type.String(),
      up: (text) => text,
      down: String
    })
  })
  t.strictSame(await bodyOf(await historyApp(t, receiving(sloppy)), '/v1/a', { n: '7' }), { n: 7 })
})

t.test('with attachValidation, an invalid request is left as it came', async (t) => {
  const app = await historyApp(t, receiving(Product, { attachValidation: true }))
  t.strictSame(await bodyOf(app, '/v1/a', { price: 'free' }), { price: 'free' })
})

t.test('a converting route still checks its headers in any letter case', async (t) => {
  const headers = {
    $id: 'Headers',
    type: 'object',
    properties: { 'X-Key': { type: 'integer' } },
    required: ['X-Key'],
    dependencies: { 'X-A': ['X-B'], 'X-C': { required: ['X-B'] } }
  }
  const app = await historyApp(
    t,
    createRouter().post('/a', { schema: { headers, body: Titled } }, echo)
  )
  // Fastify lower-cases the names, and its early releases leave out those in "dependencies".
  const plain = (await createApp(t)).post('/a', { schema: { headers } }, echo)
  const [dependent] = needsFastify(12).skip
    ? await statuses(plain, [post('/a', {}, { headers: { 'x-key': 1, 'x-a': 1 } })])
    : [400]
  const sent = [
    { 'x-key': 1 },
    {},
    { 'x-key': 'text' },
    { 'x-key': 1, 'x-a': 1 },
    { 'x-key': 1, 'x-c': 1 }
  ]
  t.strictSame(
    await statuses(
      app,
      sent.map((given) => post('/v1/a', { name: 'x' }, { headers: given }))
    ),
    [200, 400, 400, dependent, dependent]
  )
})

t.test("a route's own validator is built on, unless it is asynchronous", async (t) => {
  const trimming =
    () =>
      ({ name }) => ({ value: { name: name.trim() }, error: null })
  t.strictSame(
    await bodyOf(await historyApp(t, receiving(Titled, { validatorCompiler: trimming })), '/v1/a', {
      name: ' x '
    }),
    { title: 'x' }
  )

  const app = await historyApp(
    t,
    receiving(Titled, { validatorCompiler: () => () => Promise.reject(new Error('late')) })
  )
  t.hasStrict(await json(app, post('/v1/a', { name: 'x' })), {
    statusCode: 500,
    code: 'FST_ALIAS_ASYNC_VALIDATOR'
  })
})

t.test('an asynchronous validator for what up returns is a 500', async (t) => {
  const a = changed(Type.String({ maxLength: 1 }), { in: 'v3', from: Type.String() })
  const body = converted(Type.Object({ a }), {
    in: 'v2',
    from: Type.Object({ old: Type.String() }),
    ...unchanged
  })
  const validatorCompiler = ({ schema }) => (schema.properties.old ? () => true : async () => true)
  const app = await historyApp(t, receiving(body, { validatorCompiler }))
  t.hasStrict(await json(app, post('/v1/a', { old: 'x' })), {
    statusCode: 500,
    code: 'FST_ALIAS_ASYNC_VALIDATOR'
  })
})

t.test('history works beside a params schema of another library', async (t) => {
  const params = z.object({})
  const validatorCompiler =
    ({ schema }) =>
      (value) => ({ value: schema === params ? params.parse(value) : value })
  const app = await createApp(t)
  await app.register(
    createRouter().post('/:org', { schema: { params, body: Titled }, validatorCompiler }, echo),
    { versioning: { versions: VERSIONS } }
  )
  t.hasStrict(await json(app, post('/v1/acme', { name: 'x' })), {
    params: { org: 'acme' },
    body: { title: 'x' }
  })
})

t.test('a missing body stays missing', async (t) => {
  t.strictSame(
    await json(await historyApp(t, receiving(Type.Union([Titled, Type.Null()]))), post('/v1/a')),
    {}
  )
})

t.test("a schema that cannot be compiled for a check is the server's fault", async (t) => {
  const body = Type.Object({
    a: converted(Type.String({ format: 'unheard-of' }), {
      in: 'v2',
      from: Type.String(),
      up: String,
      down: String
    })
  })
  const app = await createApp(t)
  await app.register(receiving(body), { until: 'v1', versioning: { versions: VERSIONS } })
  t.equal((await app.inject(post('/v1/a', { a: 'x' }))).statusCode, 500)
})

t.test("an error about a field that the client left out uses the client's name", async (t) => {
  const history = { in: 'v2', from: Type.Optional(Type.String()), up: () => -1, down: String }
  const size = converted(Type.Integer({ minimum: 0 }), history)
  const body = Type.Object({ size: renamed(size, { in: 'v2', from: 'length' }) })
  const app = await historyApp(t, receiving(body))
  const { code, message } = await json(app, post('/v1/a', {}))
  t.equal(code, 'FST_ALIAS_CONVERSION_INVALID')
  t.match(message, /^body\/length /)
})
