import { converted, createRouter, renamed } from 'fastify-alias-router'
import { serializerCompiler, validatorCompiler } from 'fastify-type-provider-zod'
import t from 'tap'
import { z } from 'zod'
import * as mini from 'zod/mini'
import { json, warningsOf } from '../support/app.js'
import { historyApp, keysApp, post, received, receiving, roundTrip } from '../support/history.js'

const useZod = (app) =>
  app.setValidatorCompiler(validatorCompiler).setSerializerCompiler(serializerCompiler)

t.test("under renameKeys Zod judges the code's names, and reports the client's", async (t) => {
  const body = z.strictObject({ first_name: z.string(), last_name: z.string() })
    .refine((user) => user.first_name !== user.last_name, { path: ['last_name'], error: 'Same' })
    .transform((user) => ({ full_name: `${user.first_name} ${user.last_name}` }))
  const app = await keysApp(t, receiving(body), useZod)
  const messageFor = async (user) => (await json(app, post('/v2/a', user))).message

  t.strictSame(await received(app, 'v2', { firstName: 'A', lastName: 'B' }), { full_name: 'A B' })
  t.equal(await messageFor({ firstName: 'A', lastName: 'A' }), 'body/lastName Same')
  t.match(await messageFor({ firstName: 'A', lastName: 'B', last_name: 'C' }), /last_name/)
})

t.test('what travels is renamed, and not what a codec makes of it', async (t) => {
  const size = z.codec(z.string(), z.object({ in_bytes: z.number() }), {
    decode: (text) => ({ in_bytes: Number(text) }),
    encode: (value) => String(value.in_bytes)
  })
  const Kind = z.discriminatedUnion('file_kind', [
    z.object({ file_kind: z.literal('a') }),
    z.object({ file_kind: z.literal('b') })
  ])
  await roundTrip(t, Kind, { file_kind: 'b' }, { fileKind: 'b' }, useZod)
  const byId = z.map(z.string(), z.object({ a_b: z.string() })).optional().meta({ type: 'object' })
  const app = await keysApp(t, receiving(z.object({ file_size: size, byId })), useZod)
  t.strictSame(await received(app, 'v2', { fileSize: '5' }), { file_size: { in_bytes: 5 } })
})

t.test('a schema that renameKeys cannot read stops start-up', async (t) => {
  const refused = (body, message) => t.rejects(keysApp(t, receiving(body), useZod),
    { code: 'FST_ALIAS_INVALID_HISTORY', message })
  await refused(mini.object({ a_b: mini.string() }), /"renameKeys" cannot read/)
  await refused(z.preprocess((value) => value, z.object({ a_b: z.string() })), /z\.preprocess/)
  await refused(z.lazy(() => { throw new ReferenceError('later') }), /cannot be read yet/)
})

t.test('an overwrite that both schemas share runs once', async (t) => {
  const data = z.string().overwrite((text) => text.replaceAll('&', '&amp;'))
  const wrapping = { up: (value) => ({ data: value }), down: (envelope) => envelope.data }
  const text = converted(data, { in: 'v2', to: z.object({ data }), ...wrapping })
  const app = await historyApp(t, receiving(z.object({ text })), useZod)
  t.strictSame(await received(app, 'v2', { text: { data: 'a&b' } }), { text: 'a&amp;b' })
})

t.test('z.void() stands for a status without content', async (t) => {
  const from = z.object({ ok: z.boolean() })
  const Gone = converted(z.void(), { in: 'v2', from, up: () => {}, down: () => ({ ok: true }) })
  const schema = { response: { 204: renamed(Gone, { in: 'v2', from: '200' }) } }
  const router = createRouter().get('/a', { schema }, (_request, reply) => reply.code(204).send())
  t.strictSame(await json(await historyApp(t, router, useZod), '/v1/a'), { ok: true })
})

t.test("history on a response's header warns", async (t) => {
  const headers = z.object({ total: renamed(z.string(), { in: 'v2', from: 'x-total' }) })
  const content = { 'application/json': { schema: z.string() } }
  const schema = { response: { 200: { description: 'OK', headers, content } } }
  const router = createRouter().get('/a', { schema }, async () => '')
  t.match(await warningsOf(() => historyApp(t, router, useZod)),
    [{ code: 'FSTWRN_ALIAS_HEADER_HISTORY' }])
})
