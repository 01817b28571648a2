import { added, converted, renamed } from 'fastify-alias-router'
import t from 'tap'
import { createApp, json } from '../support/app.js'
import {
  bodyOf, historyApp, inEach, post, product, Product, received, receiving, sending, Titled,
  VERSIONS
} from '../support/history.js'
import { Type } from '../support/typebox.js'

t.test('a name from another version never reaches the handler, but unknown ones do', async (t) => {
  const app = await historyApp(t, receiving(Type.Partial(Product)))
  const junk = { unvalidated: true }
  t.strictSame(await bodyOf(app, '/v1/a', { title: junk, status: junk, cents: junk, other: 1 }), {
    other: 1
  })
  t.strictSame(await bodyOf(app, '/v3/a', { name: junk, fax: junk, price: junk, title: 'Lamp' }), {
    title: 'Lamp'
  })
})

t.test('a hidden field is never sent, even with additionalProperties', async (t) => {
  const value = { ...product, fax: 'own', name: 'stale', extra: 1 }
  const open = await inEach(
    await historyApp(t, sending({ ...Product, additionalProperties: true }, value))
  )
  t.strictSame(open, [
    { name: 'Lamp', fax: 'own', price: 12.5, extra: 1 },
    { title: 'Lamp', price: 12.5, extra: 1 },
    { ...product, extra: 1 }
  ])

  const Closed = Type.Union([Type.Null(), { ...Product, additionalProperties: false }])
  t.strictSame(
    await json(await historyApp(t, sending(Closed, { ...product, fax: 'own' })), '/v3/a'),
    product
  )
})

t.test('up, down and the handler never see a name of another version', async (t) => {
  const seen = []
  const passing = (rename) => (value) => {
    seen.push(structuredClone(value))
    return { ...value, ...rename(value) }
  }
  const inner = (more) => Type.Optional(Type.Array(Type.Object({ n: Type.Integer(), ...more })))
  const schema = converted(
    Type.Object({
      b: Type.String(),
      role: added(Type.Optional(Type.String()), { in: 'v3' }),
      list: inner({ secret: Type.Optional(Type.Integer()) })
    }),
    {
      in: 'v2',
      from: Type.Object({ a: Type.String(), list: inner() }, { additionalProperties: true }),
      up: passing(({ a }) => ({ b: a })),
      down: passing(({ b }) => ({ a: b }))
    }
  )
  const app = await historyApp(
    t,
    receiving(schema).include(
      sending(schema, { b: 'x', role: 'admin', list: [{ n: 1, secret: 2 }] })
    )
  )
  t.strictSame(
    await received(app, 'v1', {
      a: 'x',
      b: 'y',
      role: 'admin',
      other: 1,
      list: [{ n: 1, secret: 2 }]
    }),
    { b: 'x', other: 1, list: [{ n: 1 }] }
  )
  t.strictSame(seen, [{ a: 'x', other: 1, list: [{ n: 1 }] }])
  t.strictSame(
    [await received(app, 'v3', { a: 'y', b: 'x' }), await json(app, '/v1/a')],
    [{ b: 'x' }, { a: 'x', list: [{ n: 1 }] }]
  )
})

t.test('a union that repeats a member hides its names from an open old object', async (t) => {
  const Old = Type.Object({ old: Type.String() })
  const member = (kind) => Type.Object({ kind: Type.Literal(kind) })
  const [a, b] = [member('a'), member('b')]
  const schema = converted(Type.Union([a, b, a]), {
    in: 'v2',
    from: { ...Old, additionalProperties: true },
    up: () => ({ kind: 'a', old: 'left' }),
    down: (value) => ({ ...value, old: 'x' })
  })
  const app = await historyApp(t, sending(schema, { kind: 'a' }))
  t.strictSame(await json(app, '/v1/a'), { old: 'x' })
})

t.test('an old name is dropped after two conversions from one schema', async (t) => {
  const convertedIn = (version, schema) =>
    converted(schema, {
      in: version,
      from: Type.Ref('Old'),
      up: ({ old }) => ({ old, a: old }),
      down: () => ({ old: 'x' })
    })
  const body = convertedIn('v3', convertedIn('v2', Type.Object({ a: Type.String() })))
  const Old = Type.Object({ old: Type.String() }, { $id: 'Old' })
  const app = await historyApp(t, receiving(body), (app) => app.addSchema(Old))
  t.strictSame(await received(app, 'v1', { old: 'x' }), { a: 'x' })
})

t.test('a key called __proto__ stays a key of a record', async (t) => {
  const app = await historyApp(
    t,
    sending(
      Type.Object({}, { additionalProperties: Titled }),
      JSON.parse('{"__proto__":{"title":"a"}}')
    )
  )
  t.equal((await app.inject('/v1/a')).body, '{"__proto__":{"name":"a"}}')
})

t.test('a field may have been called __proto__', async (t) => {
  const schema = Type.Object({ a: renamed(Type.String(), { in: 'v2', from: '__proto__' }) })
  const router = sending(schema, { a: 'x' }, { serializerCompiler: () => JSON.stringify })
  const app = await createApp(t)
  await app.register(router, { versioning: { versions: VERSIONS } })
  t.equal((await app.inject('/v1/a')).body, '{"__proto__":"x"}')
})

t.test('a field may be called __proto__ now', async (t) => {
  const field = renamed({ type: 'string' }, { in: 'v2', from: 'a' })
  const body = { type: 'object', properties: { ['__proto__']: field } }
  const app = await createApp(t)
  await app.register(receiving(body), { versioning: { versions: VERSIONS } })
  t.equal((await app.inject(post('/v1/a', { a: 'x' }))).body, '{"body":{"__proto__":"x"}}')
})

t.test('a missing field is named as the code names it', async (t) => {
  const Task = Type.Object({ title: renamed(Type.String(), { in: 'v2', from: 'name' }) })
  const content = { 'application/json': { schema: Task } }
  const errorFor = async (schema, value) =>
    json(await historyApp(t, sending(schema, value)), '/v1/a')

  for (const schema of [Task, { content }]) {
    const { statusCode, message } = await errorFor(schema, { name: 'Row' })
    t.equal(statusCode, 500)
    t.match(message, /^"title" is required! The handler returned "name", but the code's name/)
  }
  t.equal((await errorFor(Task, {})).message,
    '"title" is required! Clients of v1 get it as "name".')

  const Kept = Type.Object({ title: renamed(Type.String(), { in: 'v1', to: 'name' }) })
  t.match((await errorFor(Kept, { name: 'Row' })).message, /for this field is "title"\.$/)

  const serializerCompiler = () => JSON.stringify
  const lax = await historyApp(t, sending(Task, {}, { serializerCompiler }))
  t.strictSame(await json(lax, '/v1/a'), {}, 'a serializer that does not mind still sends')

  const app = await historyApp(t, sending(Task, {}))
  t.throws(() => app.apiSerializer(Task, 'v1')({ name: 'Row' }), /The handler returned "name"/)
  const Row = Type.Object({ ...Task.properties, id: Type.Integer() })
  t.throws(() => app.apiSerializer(Row, 'v1')({ title: 'Row' }), /"id" is required/)
})
