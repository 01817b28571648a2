import { added, converted, createRouter, removed } from 'fastify-alias-router'
import t from 'tap'
import { ok } from '../support/app.js'
import { historyApp, sending, title } from '../support/history.js'
import { Type } from '../support/typebox.js'

t.test('examples in every form have the shape of their version', async (t) => {
  const newest = { title: 'x', status: 'new' }
  const fields = { title: title(), status: added(Type.Optional(Type.String()), { in: 'v3' }) }
  const named = {
    one: { summary: 'One', value: newest },
    far: { externalValue: 'https://shop.test/x.json' }
  }
  const failing = Type.Object(
    { fax: removed(Type.String(), { in: 'v2', value: ({ missing }) => missing.fax }) },
    { 'x-examples': { one: { value: {} } } }
  )
  const response = {
    200: { content: { 'application/json': { schema: Type.Object(fields), examples: named } } },
    201: { content: { 'application/json': { schema: Type.Object(fields), example: newest } } },
    202: Type.Object(fields, { 'x-examples': named }),
    203: Type.Object({
      inner: Type.Object(fields, { example: newest }),
      list: Type.Array(Type.Object(fields), { examples: [[newest]] })
    }),
    206: failing
  }
  const app = await historyApp(t, createRouter().get('/a', { schema: { response } }, ok))
  for (const [version, expected] of [
    ['v1', { name: 'x' }],
    ['v2', { title: 'x' }],
    ['v3', newest]
  ]) {
    const { responses } = app.apiDocument(version).paths[`/${version}/a`].get
    const [
      first,
      second,
      third,
      {
        schema: { properties }
      }
    ] = [200, 201, 202, 203].map((status) => responses[status].content['application/json'])
    t.strictSame([
      first.examples.one.value,
      second.example,
      third.examples.one.value,
      properties.inner.example,
      properties.list.examples[0][0]
    ], Array(5).fill(expected), version)
    t.strictSame(first.examples.far, named.far)
  }
  t.strictSame(
    app.apiDocument('v1').paths['/v1/a'].get.responses[206].content['application/json'].examples,
    {},
    'one that cannot be converted is left out'
  )
})

const exampleIn = (app, version) =>
  app.apiDocument(version).paths[`/${version}/a`].get.responses[200].content['application/json']
    .example

t.test('an example is converted through a field of several types', async (t) => {
  const inner = converted(Type.Object({ a: { type: ['string', 'number'] } }), {
    in: 'v2',
    from: Type.Object({ b: Type.String() }),
    up: () => ({}),
    down: ({ a }) => ({ b: `${a}` })
  })
  const schema = Type.Object({ inner }, { examples: [{ inner: { a: 1 } }] })
  const app = await historyApp(t, sending(schema, {}))
  t.strictSame(exampleIn(app, 'v1'), { inner: { b: '1' } })
})

t.test('an example stays as it is in a union whose branches look alike', async (t) => {
  const b = added(Type.Optional(Type.String()), { in: 'v2' })
  const branches = [
    Type.Object({ a: Type.String(), b }),
    Type.Object({ a: Type.String(), c: Type.String() })
  ]
  const example = { either: { a: 'x', b: 'y' }, title: 'Lamp' }
  const schema = Type.Object(
    { either: Type.Union(branches), title: title() },
    { examples: [example] }
  )
  const app = await historyApp(t, sending(schema, {}))
  t.strictSame(exampleIn(app, 'v1'), { either: { a: 'x', b: 'y' }, name: 'Lamp' })
})
