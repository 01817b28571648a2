import { added, converted, removed } from 'fastify-alias-router'
import t from 'tap'
import { json } from '../support/app.js'
import { historyApp, post, received, receiving } from '../support/history.js'
import { Type } from '../support/typebox.js'

t.test('into merges, splits and moves on, deeply', async (t) => {
  const body = Type.Object({
    person: Type.Object({
      age: Type.Integer(),
      first: added(Type.String(), { in: 'v2' }),
      last: added(Type.String(), { in: 'v2' })
    }),
    name: removed(Type.String(), {
      in: 'v2',
      into: (name) => ({ person: { first: name.split(' ')[0], last: name.split(' ')[1] } })
    }),
    place: added(Type.Object({ city: Type.String(), zip: Type.Integer() }), {
      in: 'v3',
      default: { city: '', zip: 0 }
    }),
    town: removed(added(Type.Optional(Type.String()), { in: 'v2' }), {
      in: 'v3',
      into: (city) => ({ place: { city } })
    }),
    village: removed(Type.Optional(Type.String()), {
      in: 'v2',
      into: (town) => (town === '' ? undefined : { town })
    }),
    zip: removed(Type.Optional(Type.String()), { in: 'v3', into: (zip) => ({ place: { zip } }) })
  })
  const app = await historyApp(t, receiving(body))
  const person = { age: 1, first: 'A', last: 'B' }
  t.strictSame(
    await received(app, 'v1', { person: { age: 1 }, name: 'A B', zip: '7', village: '' }),
    { person, place: { city: '', zip: 7 } }
  )
  t.strictSame(await received(app, 'v2', { person, town: 'Oslo' }), {
    person,
    place: { city: 'Oslo', zip: 0 }
  })
  t.strictSame(await received(app, 'v1', { person: { age: 1 }, name: 'A B', village: 'Oslo' }), {
    person,
    place: { city: 'Oslo', zip: 0 }
  })
  t.strictSame([
    await received(app, 'v1', { person: { age: 1 }, name: 'A' }),
    await received(app, 'v1', { person: { age: 1 }, name: 'A B', zip: 'x' })
  ], [400, 400])
})

t.test("a mistake in into is the server's, and a client cannot cause one", async (t) => {
  const moving = (into, old = Type.String()) =>
    historyApp(
      t,
      receiving(
        Type.Object({
          address: added(
            Type.Object({
              city: Type.String(),
              tags: Type.Optional(Type.Record(Type.String(), Type.String()))
            }),
            { in: 'v2' }
          ),
          old: removed(old, { in: 'v2', into })
        })
      )
    )
  const mistakes = [
    [(city) => ({ adress: { city } }), /returned "adress", which the newest schema lacks/],
    [(city) => ({ address: { city, zip: 1 } }), /"address.zip"/],
    [(city) => city, /returned no object/]
  ]
  for (const [into, message] of mistakes) {
    t.match(await json(await moving(into), post('/v1/a', { old: 'x' })), {
      statusCode: 500,
      code: 'FST_ALIAS_CONVERSION_FAILED',
      message
    })
  }

  for (const into of [
    (address) => ({ address }),
    (old) => ({ address: { ...old, tags: { any: 'key' } } })
  ]) {
    t.hasStrict(
      await received(await moving(into, Type.Object({ city: Type.String() })), 'v1', {
        old: { city: 'x', junk: 1 }
      }),
      { address: { city: 'x', junk: 1 } }
    )
  }
  t.match(await json(await moving(() => ({}), Type.Optional(Type.String())), post('/v1/a', {})), {
    statusCode: 400,
    message: /gives a value for 'address'/
  })
})

const Moving = Type.Object({
  first: removed(Type.Optional(Type.String()), {
    in: 'v2',
    into: (text) => ({ code: text === 'keep' ? undefined : text })
  }),
  code: removed(
    Type.Optional(
      converted(Type.String(), {
        in: 'v2',
        from: Type.Optional(Type.Integer({ default: 0 })),
        up: (number) => `c${number}`,
        down: () => 0
      })
    ),
    { in: 'v3', into: (text) => ({ codes: [text] }) }
  ),
  codes: added(Type.Array(Type.String()), { in: 'v3', default: [] })
})

t.test('a field is converted before it moves, also from its old default', async (t) => {
  const appliesNoDefaults = { validatorCompiler: () => () => true }
  for (const options of [{}, appliesNoDefaults]) {
    const app = await historyApp(t, receiving(Moving, options))
    t.strictSame(await received(app, 'v1', { code: 7 }), { codes: ['c7'] })
    t.strictSame(await received(app, 'v1', {}), { codes: ['c0'] })
  }
})

t.test('a field may move into another that moves on', async (t) => {
  const app = await historyApp(t, receiving(Moving))
  t.strictSame(await received(app, 'v1', { code: 7, first: 'x' }), { codes: ['x'] })
  t.strictSame(await received(app, 'v1', { code: 7, first: 'keep' }), { codes: ['c7'] })
})
