import { changed, converted } from 'fastify-alias-router'
import t from 'tap'
import { createApp, json, statuses, warningsOf } from '../support/app.js'
import {
  historyApp, inEach, received, receiving, sending, unchanged, VERSIONS
} from '../support/history.js'
import { Type } from '../support/typebox.js'

const oneOf = (...members) => Type.Union(members.map((member) => Type.Literal(member)))
const nullable = (schema) => Type.Union([schema, Type.Null()])
const upTo = (maxLength) => Type.String({ maxLength })
const note = changed(changed(upTo(3), { in: 'v3', from: upTo(6) }), { in: 'v2', from: upTo(1) })
const Note = nullable(Type.Object({ note }))

t.test("what any version's rules allow is sent in every version, under a union too", async (t) => {
  const app = await historyApp(t, sending(Note, { note: 'abcdef' }))
  t.strictSame(await inEach(app), Array(3).fill({ note: 'abcdef' }))
  t.equal(app.apiSerializer(Note, 'v1')({ note: 'abcdef' }), '{"note":"abcdef"}')

  const broken = await historyApp(t, sending(Note, { note: 'abcdefg' }))
  t.strictSame(await statuses(broken, ['/v1/a']), [500], 'what none allows is still an error')
})

t.test('down gets such a value too', async (t) => {
  const from = Type.Object({ state: Type.String() })
  const state = changed(oneOf('open', 'done'), { in: 'v3', from: oneOf('open', 'done', 'lost') })
  const schema = converted(Type.Object({ state }), { in: 'v2', from, ...unchanged })
  await warningsOf(async () => {
    const app = await historyApp(t, sending(schema, { state: 'lost' }))
    t.strictSame(await inEach(app), Array(3).fill({ state: 'lost' }))
  })
})

t.test('older rules do not reach across a conversion', async (t) => {
  const asText = { in: 'v3', to: Type.String(), up: String, down: Number }
  const size = converted(
    changed(Type.Integer({ maximum: 1 }), { in: 'v2', from: Type.Integer({ maximum: 9 }) }), asText)
  const app =
    await historyApp(t, sending(nullable(Type.Object({ size, note })), { size: 5, note: 'abcd' }))
  t.strictSame(await inEach(app), [5, 5, '5'].map((size) => ({ size, note: 'abcd' })))
})

t.test('a schema that a hook has edited has no other rules to fall back on', async (t) => {
  const Account = nullable(Type.Object({ note, secret: Type.Optional(Type.String()) }))
  const app = await createApp(t)
  app.addHook('onRoute', ({ schema }) => { delete schema.response[200].anyOf[0].properties.secret })
  await app.register(sending(Account, { note: 'abcdef', secret: 's' }),
    { versioning: { versions: VERSIONS } })
  t.equal((await app.inject('/v1/a')).statusCode, 500)
  t.strictSame(await json(app, '/v2/a'), { note: 'abcdef' })
})

t.test('changed warns where a response may carry a member that a version lacks', async (t) => {
  const [before, now] = [oneOf('open', 'done'), oneOf('open', 'done', 'paused')]
  const warned = async (route, state) => {
    const warnings = await warningsOf(() => historyApp(t, route(Type.Object({ state }))))
    return warnings.map(({ message }) => message.replace(/.*: (.*), which.*/, '$1'))
  }
  const change = (schema, from) => changed(schema, { in: 'v2', from })
  const listOf = (one) => Type.Array(Type.Object({ one: nullable(one) }))

  t.strictSame(await warned(sending, change(now, before)),
    ["response[200].state may be sent as 'paused'"])
  t.strictSame(await warned(sending, change(listOf(now), listOf(before))),
    ["response[200].state[].one may be sent as 'paused'"])
  t.strictSame(await warned(sending, change(Type.String(), before)),
    ['response[200].state may be sent as any value'])
  t.strictSame(await warned(sending, change(before, now)), [])
  t.strictSame(await warned(receiving, change(now, before)), [])
})

t.test('converted serves an enum that gained one member and lost another', async (t) => {
  const state = converted(oneOf('open', 'done', 'paused'), {
    in: 'v2',
    from: oneOf('open', 'done', 'failed'),
    up: (old) => old === 'failed' ? 'done' : old,
    down: (value) => value === 'paused' ? 'open' : value
  })
  const Job = Type.Object({ state })
  t.strictSame(await inEach(await historyApp(t, sending(Job, { state: 'paused' }))),
    [{ state: 'open' }, { state: 'paused' }, { state: 'paused' }])
  const app = await historyApp(t, receiving(Job))
  t.strictSame(await received(app, 'v1', { state: 'failed' }), { state: 'done' })
  t.equal(await received(app, 'v1', { state: 'paused' }), 400)
})
