import { Type } from '@sinclair/typebox'
import { removed } from 'fastify-alias-router'
import t from 'tap'
import { ok } from '../support/app.js'
import {
  answering, appWith, changesBetween, errorBetween, findingsBetween, posting, sending
} from '../support/contracts.js'

const { String: Text, Integer, Optional, Object: Fields } = Type
const tagged = (kind, fields) => Fields({ kind: Type.Literal(kind), ...fields })

t.test('a rename is a guess, so removal is offered beside it', async (t) => {
  const [before, after] = [{ email: Text() }, { internalNote: Text() }]
  const [{ fix }] = await findingsBetween(t, answering(before), answering(after))
  t.equal(fix, "renamed(…, { in: 'v2', from: 'email' }) // If it is not the same field: " +
    "removed(Type.String(), { in: 'v2', value: … })")

  const email = removed(Text(), { in: 'v2', value: () => '' })
  t.strictSame(await changesBetween(t, answering(before), answering({ ...after, email })), [])
  t.strictSame(await changesBetween(t, answering(before), answering({ mail: Optional(Text()) })),
    ['email is gone'], 'a rename alone would not mend this')
})

t.test('a member that a union gains or loses is reported as that', async (t) => {
  const [cat, dog] = [tagged('cat', { lives: Integer() }), tagged('dog')]
  const bird = tagged('bird', { wings: Integer() })
  const pet = (...members) => ({ pet: Type.Union(members) })

  t.strictSame(await changesBetween(t, answering(pet(cat, dog)), answering(pet(cat, dog, bird))),
    ["pet: the union has a new member, { kind: 'bird' }"])
  t.strictSame(await changesBetween(t, sending(pet(cat, dog)), sending(pet(cat, bird))),
    ["pet: the union has lost a member, { kind: 'dog' }"])
  const [card, bank] = [Fields({ card: Text() }), Fields({ iban: Text(), bic: Text() })]
  t.strictSame(await changesBetween(t, answering(pet(card)), answering(pet(card, bank))),
    ['pet: the union has a new member, { bic, iban }'])
  t.strictSame(await changesBetween(t, answering(pet(cat)), answering(pet(cat, dog, bird))),
    ["pet: the union has 2 new members, { kind: 'dog' }, { kind: 'bird' }"])
  t.strictSame(await changesBetween(t, answering(pet(cat)), answering(pet(card, bank))),
    ['pet: it is now a union of 2 other objects'])
  t.strictSame(await changesBetween(t, sending(pet(card, bank)), sending(pet(cat))),
    ['pet: it was a union of 2 other objects'])
})

t.test('a change to a shared schema is one cause, named by that schema', async (t) => {
  const State = Type.Ref('State')
  const routes = (router) => router
    .get('/a', { schema: { response: { 200: Fields({ state: State, all: Type.Array(State) }) } } },
      ok)
    .get('/b',
      { schema: { response: { 200: Fields({ last: { anyOf: [State, Type.Null()] } }) } } }, ok)
    .get('/c', { schema: { response: { 200: Fields({ by: Type.Ref('User') }) } } }, ok)
  const withSchemas = (members, fields) => appWith(t, routes, {
    schemas: [{ $id: 'State', type: 'string', enum: members }, Fields(fields, { $id: 'User' })]
  })

  const { message } = await errorBetween(t,
    withSchemas(['open'], { home: Fields({ city: Text() }) }),
    withSchemas(['open', 'done'], { home: Fields({}) }))
  t.equal(message, `checkContracts(): 2 changes break clients of frozen versions.

1. For v1: it was 'open', and is now 'open' | 'done', in the schema State.
     v1  GET /v1/a  response[200].all[]
     v1  GET /v1/b  response[200].last
   Fix: converted(…, { in: 'v2', from: Type.Literal('open'), up: …, down: … })

2. For v1: city is gone, in the schema User.
     v1  GET /v1/c  response[200].by.home.city
   Fix: removed(Type.String(), { in: 'v2', value: … })`)
})

t.test('a shared schema can change as a whole and in a field at once', async (t) => {
  const route = answering({ by: Type.Ref('User') })
  const user = (fields, more) => ({ schemas: [Fields(fields, { $id: 'User', ...more })] })
  t.strictSame(await changesBetween(t, route, route, user({ a: Text() }),
    user({}, { nullable: true })), [
    'it was object, and is now object | null, in the schema User',
    'a is gone, in the schema User'
  ])
})

t.test('a schema of OpenAPI 3.0 is printed too', async (t) => {
  const options = { docs: { openapi: { openapi: '3.0.3' } } }
  const fixFor = async (a) =>
    (await findingsBetween(t, sending({ a }), sending({}), options))[0].fix
  t.equal(await fixFor(Text({ nullable: true })),
    "removed(Type.Union([Type.String(), Type.Null()]), { in: 'v2' })")
  t.equal(await fixFor({ enum: ['a', null] }),
    "removed(Type.Union([Type.Literal('a'), Type.Null()]), { in: 'v2' })")
})

t.test('a field that leaves a shared schema behind is its own cause', async (t) => {
  const schemas = [Text({ $id: 'Name' })]
  const Name = Type.Ref('Name')
  const between = (before, after) =>
    changesBetween(t, answering({ a: before }), answering({ a: after }), { schemas })
  t.strictSame(await between(Name, Integer()), ['a: it was string, and is now integer'])
  t.strictSame(await between(Name, { anyOf: [Name, Type.Null()] }),
    ['a: it was string, and is now string | null'])
})

t.test('a response is judged by what its serializer sends', async (t) => {
  const between = (before, after) =>
    changesBetween(t, answering({ a: before }), answering({ a: after }))
  const filtered = ['a: undeclared keys are no longer sent']
  t.strictSame(await between(Type.Record(Text(), Text()), Fields({})), filtered)
  t.strictSame(await between(Type.Unknown(), Fields({ b: Text() })), filtered)
  t.strictSame(await between(Fields({}), Fields({}, { additionalProperties: true })), [])
  t.strictSame(await changesBetween(t, posting({}), answering({ id: Text() })),
    ['undeclared keys are no longer sent'], 'a first schema filters too')

  const filled = (value) => Optional(Integer({ default: value }))
  t.strictSame(await between(Integer(), filled(1)), [], 'a default is always sent')
  t.strictSame(await between(filled(1), Optional(Integer())), ['a: it is now optional'])
  t.strictSame(await between(filled(1), filled(2)), ['a: the default was 1, and is now 2'])
  t.strictSame(await between(filled(1), Integer()), [])
})

t.test('readOnly and writeOnly alone change nothing on the wire', async (t) => {
  const both = (more) => {
    const schema = Fields({ id: Text(more), by: { allOf: [Type.Ref('User')], ...more } })
    return posting({ body: schema, response: { 200: schema } })
  }
  const options = { schemas: [Fields({ name: Text() }, { $id: 'User' })] }
  for (const flag of [{ readOnly: true }, { writeOnly: true }]) {
    t.strictSame(await changesBetween(t, both({}), both(flag), options), [])
    t.strictSame(await changesBetween(t, both(flag), both({}), options), [])
  }
})

t.test('a schema without an end is named, and not printed', async (t) => {
  const schemas = [Fields({ next: Optional(Type.Ref('Chain')) }, { $id: 'Chain' })]
  t.match(await findingsBetween(t, sending({ a: Type.Ref('Chain') }), sending({}), { schemas }),
    [{ fix: "removed(oldSchema, { in: 'v2' })" }])
})

t.test('an alias that loses its own name for a key gets that back', async (t) => {
  const schema = { querystring: Fields({ limit: Optional(Integer()) }) }
  const api = (rename) => (router) => router.get(['/a', { path: '/b', rename }], { schema }, ok)
  t.hasStrict(await findingsBetween(t, api({ query: { max: 'limit' } }), api()),
    [{ url: '/v1/b', fix: 'Restore the "rename" or "query" of that entry.' }])
})
