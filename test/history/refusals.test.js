import { added, converted, createRouter, removed, renamed } from 'fastify-alias-router'
import t from 'tap'
import * as mini from 'zod/mini'
import { json, ok, refuses } from '../support/app.js'
import {
  cents, historyApp, post, receiving, title, Titled, unchanged, VERSIONS
} from '../support/history.js'
import { isTypeBox1, Type } from '../support/typebox.js'

const Id = Type.Object({ id: Type.Integer() })
const wrapped = (schema) => Type.Object({ value: schema })
const tagged = (kind, more) => Type.Object({ kind: Type.Literal(kind), ...more })

t.test('where the conversion cannot be known, start-up fails and names the field', async (t) => {
  const Money = converted(Type.Object({ amount: Type.Integer(), currency: Type.String() }), {
    in: 'v2',
    from: Type.Number(),
    ...unchanged
  })
  const refused = (schema, message, code = 'FST_ALIAS_INVALID_HISTORY', entry = {}) =>
    refuses(
      t,
      (app) =>
        app.register(createRouter().post({ path: '/a', ...entry }, { schema }, ok), {
          versioning: { versions: VERSIONS }
        }),
      code,
      message
    )
  const bodies = [
    [
      wrapped(Type.Union([Titled, Id])),
      /^POST \/a: body.value is a union .* cannot be told apart in v1/
    ],
    [wrapped(Type.Union([Titled, Type.Any()])), /told apart/],
    [wrapped(Type.Union([Type.Any(), cents()])), /told apart/],
    [
      wrapped(Type.Union([converted({}, { in: 'v2', from: {}, ...unchanged }), Titled])),
      /told apart/
    ],
    [Type.Partial(Type.Union([tagged('a', { title: title() }), tagged('b')])), /told apart/],
    [
      wrapped(
        Type.Union([
          { ...tagged('a', { title: title() }), type: ['object', 'string'] },
          { ...tagged('b'), type: ['object', 'string'] }
        ])
      ),
      /told apart/
    ],
    [
      Type.Object({ title: title(), name: Type.String() }),
      /body.name and "title" are both called "name" in v1/
    ],
    [
      Type.Object({ status: added(Type.String(), { in: 'v2' }) }),
      /body.status is required, but clients before v2 cannot send it/
    ],
    [
      Type.Omit(Money, ['currency']),
      isTypeBox1
        ? /body.amount comes from a converted/
        : /body comes from a converted\(\) object whose shape was changed/
    ],
    [
      wrapped(Type.Partial(Money)),
      isTypeBox1 ? /body.value.amount comes from a converted/ : /body.value comes from a converted/
    ],
    [Type.Composite([Money, Id]), /body.amount comes from a converted/],
    [Type.Intersect([Money, Id]), /intersects a converted/],
    [Type.Intersect([cents(), cents()], { description: 'both' }), /intersects a converted/],
    [
      Type.Intersect([Titled, Type.Object({ title: Type.String() })]),
      /body.title is declared twice/
    ],
    [wrapped(Type.Array(title())), /body.value\[\] has renamed\(\).* not a field/],
    [wrapped(Type.Union([title(), Type.Null()])), /not a field/],
    [{ ...Titled, $async: true }, /no \$async validator/],
    [wrapped({ anyOf: [Titled, { const: { title: 'x' } }] }), /told apart/],
    [{ not: Titled }, /history under "not"/],
    [
      { ...Titled, anyOf: [{ required: ['title'] }, { required: ['id'] }] },
      /body.title is also named in a "required"/
    ],
    [{ ...Titled, dependencies: { id: ['title'] } }, /body.title is also named/],
    [Type.Object({ title: title(title()) }), /body.title is renamed twice in one version/],
    [wrapped(removed(removed(Type.String(), { in: 'v2' }), { in: 'v3' })), /is removed twice\./],
    [
      wrapped(removed(added(Type.String(), { in: 'v3' }), { in: 'v2' })),
      /removed before it is added/
    ],
    [wrapped({ $comment: 'fastify-alias-router:history:other:1' }), /another copy of this package/]
  ]
  for (const [body, message] of bodies) await refused({ body }, message)

  await refused({ response: { 200: Type.Union([Titled, Id]) } }, /response\[200\] is a union/)
  await refused({ headers: Titled }, /headers has field history, which applies only to/)
  await refused({ querystring: Money }, /has history as a whole/, undefined, {
    query: { amount: 1 }
  })
  await refused(
    { querystring: Type.Union([tagged('a', { title: title() }), tagged('b')]) },
    /has history as a whole/,
    undefined,
    { query: { kind: 'a' } }
  )
  await refused(
    { body: wrapped(cents('v9')) },
    /the history of body.value names the unknown version 'v9'/,
    'FST_ALIAS_INVALID_VERSIONING'
  )
})

const mounting = (router) => (app) => app.register(router, { versioning: { versions: VERSIONS } })

t.test('history in params or headers is refused, with what to do instead', async (t) => {
  for (const [part, advice] of [
    ['params', /Use "rename"/],
    ['headers', /isBefore/]
  ]) {
    const router = createRouter().get('/:title', { schema: { [part]: Titled } }, ok)
    await refuses(t, mounting(router), 'FST_ALIAS_INVALID_HISTORY', advice)
  }
})

t.test('an unknown version inside a converted object is refused', async (t) => {
  const a = renamed(Type.String(), { in: 'v9', from: 'b' })
  const body = converted(Type.Object({ a }), {
    in: 'v2',
    from: Type.Object({ b: Type.String() }),
    ...unchanged
  })
  await refuses(
    t,
    mounting(receiving(body)),
    'FST_ALIAS_INVALID_VERSIONING',
    /body.a names the unknown version 'v9'/
  )
})

t.test('a shared schema with history must be added before its routes', async (t) => {
  const late = (schema) => (app) =>
    app
      .aliasRoute(
        ['/a', '/b'],
        'POST',
        { schema: { body: { $ref: 'Late#/properties/value' } } },
        ok
      )
      .addSchema({ ...wrapped(schema), $id: 'Late' })
  await refuses(t, late(Titled), 'FST_ALIAS_INVALID_HISTORY', /^POST \/a: .* Call addSchema first/)
  t.strictSame(
    await json(await historyApp(t, createRouter().get('/c', ok), late(Id)), post('/b', { id: 1 })),
    { ok: true }
  )
})

t.test('the helpers check their arguments, and change none', async (t) => {
  const calls = [
    [
      () => renamed(mini.string(), { in: 'v2', from: 'a' }),
      /^renamed\(\): "schema" is .* TypeBox or JSON schema/
    ],
    [() => renamed(Id, { from: 'a' }), /"in" is undefined/],
    [() => added(Id, { in: 'v2', default: () => 1 }), /"default" is .* Pass a value/],
    [() => removed(Id, { in: 'v2', value: '' }), /"value" is ''. Pass a synchronous function/],
    [
      () => converted(Id, { in: 'v2', from: Id, up: async () => {}, down: ok }),
      /"up" is .* synchronous/
    ],
    [() => added(Id), /the second argument is undefined/]
  ]
  for (const [call, message] of calls) t.throws(call, { code: 'FST_ALIAS_INVALID_OPTION', message })

  const before = JSON.stringify(Id)
  converted(removed(Id, { in: 'v3' }), { in: 'v2', from: Id, ...unchanged })
  t.equal(JSON.stringify(Id), before)
})

t.test('a rename is refused in one of two schemas that describe a field', async (t) => {
  const body = Type.Object({ title: { allOf: [title(), Type.String({ minLength: 1 })] } })
  const declare = (app) => app.register(receiving(body), { versioning: { versions: VERSIONS } })
  await refuses(t, declare, 'FST_ALIAS_INVALID_HISTORY', /body\.title has renamed\(\)/)
})
