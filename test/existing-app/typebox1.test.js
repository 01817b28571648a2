import { added, createRouter, removed, renamed } from 'fastify-alias-router'
import t from 'tap'
import { TypeBoxValidatorCompiler } from 'type-provider-typebox-6'
import Type from 'typebox'
import { createApp, documentOf, echo, json, statuses } from '../support/app.js'
import { convertsBothWays, historyApp, post } from '../support/history.js'

const ownCompiler = (app) => app.setValidatorCompiler(TypeBoxValidatorCompiler)
const COMPILERS = [() => {}, ownCompiler]
const title = (schema = Type.String()) => renamed(schema, { in: 'v2', from: 'name' })

t.test('the helpers keep a field optional, and removed makes it so', async (t) => {
  const optional = Type.Optional(Type.String())
  t.strictSame(
    Type.Object({
      a: title(optional),
      b: added(optional, { in: 'v2' }),
      c: removed(Type.String(), { in: 'v2' }),
      d: title()
    }).required,
    ['d']
  )
})

t.test("merged schemas and a prefix's parameters are coerced and checked", async (t) => {
  for (const setUp of COMPILERS) {
    const app = await createApp(t, { docs: true })
    setUp(app)
    const schema = {
      params: Type.Object({ id: Type.Integer() }),
      querystring: Type.Object({ n: Type.Integer(), title: title(Type.Optional(Type.Integer())) }),
      headers: Type.Object({ 'X-B': Type.Optional(Type.Integer()) })
    }
    const outer = {
      querystring: Type.Object({ page: Type.Integer() }),
      headers: Type.Object({ 'x-a': Type.Optional(Type.Integer()) })
    }
    await app.register(createRouter().get('/:id', { schema }, echo), {
      prefix: '/:org',
      schema: outer,
      versioning: { versions: ['v1', 'v2'] }
    })

    t.strictSame(await json(app, '/acme/v1/7?n=1&page=2&name=3'), {
      params: { org: 'acme', id: 7 },
      query: { n: 1, page: 2, title: 3 }
    })
    t.strictSame(
      await statuses(app, [
        '/acme/v1/7?n=1',
        { url: '/acme/v1/7?n=1&page=2', headers: { 'x-b': 'text' } }
      ]),
      [400, 400]
    )
    await documentOf(app, 'v1')
  }
})

t.test('refinements hold on siblings, on changed fields and on merged objects', async (t) => {
  const long = Type.Refine(Type.String(), (text) => text.length >= 3)
  const has = (name) =>
    Type.Refine(
      Type.Object({ [name]: Type.Optional(Type.String()) }),
      (query) => query[name] !== 'no'
    )
  const router = createRouter({ schema: { querystring: has('a') } }).post('/a', {
    schema: { body: Type.Object({ password: long, title: title(long) }), querystring: has('b') }
  }, echo)
  const app = await historyApp(t, router, ownCompiler)
  const valid = { password: 'abc', name: 'abc' }
  const requests = [
    post('/v1/a', valid),
    post('/v1/a', { ...valid, password: 'x' }),
    post('/v1/a', { ...valid, name: 'x' }),
    post('/v3/a', { password: 'x', title: 'abc' }),
    post('/v1/a?a=no', valid),
    post('/v1/a?b=no', valid)
  ]
  t.strictSame(await statuses(app, requests), [200, 400, 400, 400, 400, 400])
})

t.test('a refinement of an object sees the newest names in every version', async (t) => {
  const body = Type.Refine(Type.Object({ title: title() }), (value) => value.title.length >= 3)
  const app = await historyApp(
    t,
    createRouter().post('/a', { schema: { body } }, echo),
    ownCompiler
  )
  t.strictSame(
    await statuses(app, [
      post('/v1/a', { name: 'abc' }),
      post('/v1/a', { name: 'x' }),
      post('/v2/a', { title: 'x' })
    ]),
    [200, 400, 400]
  )
})

t.test('Type.Cyclic', async (t) => {
  const Tree = Type.Cyclic(
    { Node: Type.Object({ title: title(), children: Type.Array(Type.Ref('Node')) }) },
    'Node'
  )
  const tree = (leaf) => ({ ...leaf, children: [{ ...leaf, children: [] }] })
  for (const setUp of COMPILERS) {
    for (const wrap of [(inner) => inner, (inner) => ({ root: inner })]) {
      const schema = wrap(Tree) === Tree ? Tree : Type.Object(wrap(Tree))
      const app = await convertsBothWays(
        t,
        schema,
        wrap(tree({ name: 'x' })),
        wrap(tree({ title: 'x' })),
        setUp
      )
      t.strictSame(
        await statuses(app, [post('/v1/a', wrap({ name: 'x', children: [{ children: [] }] }))]),
        [400]
      )
    }
  }
})
