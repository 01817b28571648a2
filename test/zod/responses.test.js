import { added, changed, converted, removed } from 'fastify-alias-router'
import t from 'tap'
import { z } from 'zod'
import * as mini from 'zod/mini'
import { createApp, json } from '../support/app.js'
import { VERSIONS } from '../support/history.js'
import { Day, PROVIDERS, sentInEach, was, zodApp } from '../support/zod.js'

const fields = {
  title: was(z.string(), 'name'),
  status: added(z.string(), { in: 'v3', default: '' }),
  city: removed(z.string(), { in: 'v2', value: ({ address }) => address.city }),
  cents: converted(z.int(), { in: 'v3', from: z.number(), up: Number, down: (n) => n / 100 })
}
const stored = { title: 'Lamp', status: 'sold', cents: 1250, address: { city: 'Oslo' } }
const inEach = [
  { name: 'Lamp', city: 'Oslo', cents: 12.5 },
  { title: 'Lamp', cents: 12.5 },
  { title: 'Lamp', status: 'sold', cents: 1250 }
]

for (const [name, provider] of Object.entries(PROVIDERS)) {
  t.test(`each version gets its shape, and no key that Zod strips, with ${name}`, async (t) => {
    const sent = (schema, value) => sentInEach(t, schema, value, provider)
    t.strictSame(await sent(z.object(fields), stored), inEach)
    t.strictSame(await sent(z.array(z.object(fields).nullable()), [stored, null]),
      inEach.map((one) => [one, null]))

    const { address, ...declared } = { ...stored, city: 'Oslo' }
    t.strictSame(await sent(z.strictObject(fields), declared), inEach)
    t.strictSame(await sent(z.looseObject(fields), { ...declared, name: 'stale', other: 1 }),
      inEach.map((one) => ({ ...one, other: 1 })))
  })

  t.test(`a response is checked before it is converted, with ${name}`, async (t) => {
    const sent = (value) => sentInEach(t, z.object(fields), { ...stored, ...value }, provider)
    t.strictSame(await sent({ cents: 1.5 }), [500, 500, 500])
    t.strictSame(await sent({ address: { city: 7 } }), [500, ...inEach.slice(1)])
  })

  t.test(`errors are converted, and a status is renamed, with ${name}`, async (t) => {
    const Problem = z.object({ message: was(z.string(), 'reason') })
    const app = await zodApp(t, provider)
    const response = { 409: Problem, 451: was(z.object({ message: z.string() }), '403') }
    app.get('/:status', { schema: { response } }, async ({ params }) => {
      throw Object.assign(new Error('no'), { statusCode: Number(params.status) })
    })
    t.strictSame(await json(app, '/v1/409'), { reason: 'no' })
    const { statusCode, body } = await app.inject('/v1/451')
    t.strictSame([statusCode, body], [403, '{"message":"no"}'])
  })
}

t.test('down gets the encoded value, and value returns a decoded one', async (t) => {
  const day = new Date('2026-01-02')
  const schema = z.object({
    day: converted(Day, { in: 'v2', from: z.int(), up: String, down: (text) => text.length }),
    since: removed(Day, { in: 'v2', value: () => day })
  })
  const [oldest, newer] = await sentInEach(t, schema, { day })
  t.strictSame([oldest, newer], [{ day: 10, since: '2026-01-02' }, { day: '2026-01-02' }])
})

t.test('down cannot pass on a key that only the newer object has', async (t) => {
  const schema = converted(z.object({ a: z.int(), secret: z.int() }), {
    in: 'v2',
    from: z.object({ a: z.int() }),
    up: String,
    down: (value) => value
  })
  t.strictSame((await sentInEach(t, schema, { a: 1, secret: 2 }))[0], { a: 1 })
})

t.test('every client gets back what only the old rules allow', async (t) => {
  const note = changed(z.string().max(2), { in: 'v2', from: z.string().max(4) })
  const schema = z.object({ note })
  t.strictSame(await sentInEach(t, schema, { note: 'abcd' }), Array(3).fill({ note: 'abcd' }))
  t.strictSame(await sentInEach(t, schema, { note: 'abcde' }), [500, 500, 500])
})

t.test('a response may be given by media type, or under "properties"', async (t) => {
  const schema = z.object(fields)
  const content = { 'application/json': { schema } }
  for (const response of [{ content }, { description: 'Found', properties: schema }]) {
    t.strictSame(await sentInEach(t, response, stored), inEach)
  }
})

t.test('the newest version, and a route without history, have the app\'s own schema', async (t) => {
  const schemas = [z.object({ title: was(z.string(), 'name') }), z.object({ title: z.string() })]
  for (const schema of schemas) {
    const app = await zodApp(t)
    app.post('/a', { schema: { body: schema, response: { 200: schema } } }, async (request) => {
      const { body, response } = request.routeOptions.schema
      return { title: String(body === schema && response[200] === schema) }
    })
    const answer = await json(app, { method: 'POST', url: '/v3/a', payload: { title: '' } })
    t.strictSame(answer, { title: 'true' })
  }
})

t.test('apiSerializer takes a Zod schema, with or without a provider', async (t) => {
  const withProvider = await zodApp(t)
  withProvider.get('/a', { schema: { response: { 200: z.string() } } }, async () => '')
  const without = await createApp(t, { versioning: { versions: VERSIONS } })
  without.get('/a', async () => '')
  for (const app of [withProvider, without]) {
    await app.ready()
    const sent = (schema, version) => JSON.parse(app.apiSerializer(schema, version)(stored))
    t.strictSame(VERSIONS.map((version) => sent(z.object(fields), version)), inEach)
    t.strictSame(sent(mini.object({ title: mini.string() }), 'v1'), { title: 'Lamp' })
  }
})
