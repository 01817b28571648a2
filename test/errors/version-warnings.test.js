import { createRouter, renamed } from 'fastify-alias-router'
import t from 'tap'
import { createApp, ok, warningsOf } from '../support/app.js'

/** The codes of the warnings for two mounts of one route. */
async function warned (t, versions, schema = { response: { 200: {} } }) {
  const warnings = await warningsOf(async () => {
    const app = await createApp(t)
    for (const prefix of ['/a', '/b']) {
      await app.register(createRouter().get('/', { schema }, ok),
        { prefix, versioning: { versions } })
    }
    await app.ready()
  })
  return warnings.map(({ code }) => code.replace('FSTWRN_ALIAS_', ''))
}

const sending = (a) => ({ response: { 200: { type: 'object', properties: { a } } } })
const text = { type: 'string' }

t.test('versions that look newest first warn once', async (t) => {
  const backwards =
    [['v3', 'v2', 'v1'], ['v10', 'v9'], ['1.10', '1.2'], ['2026-03-01', '2025-12-31']]
  for (const versions of backwards) t.strictSame(await warned(t, versions), ['VERSION_ORDER'])

  const forwards = [['v9', 'v10'], ['2026-03-01', 'v1'], ['legacy', 'beta'], ['v2beta', 'v2']]
  for (const versions of forwards) t.strictSame(await warned(t, versions), [])
})

t.test('a change in the first version warns once, unless it has "to"', async (t) => {
  const warnedOf = (schema) => warned(t, ['v1', 'v2'], schema)
  t.strictSame(await warnedOf(sending(renamed(text, { in: 'v1', from: 'b' }))), ['FIRST_VERSION'])
  t.strictSame(await warnedOf(sending(renamed(text, { in: 'v1', to: 'b' }))), [])
  t.strictSame(await warnedOf({ response: { 200: renamed(text, { in: 'v1', from: '201' }) } }),
    ['FIRST_VERSION'])
  t.strictSame(await warned(t, [{ name: 'v1', renameKeys: { from: String } }]), ['FIRST_VERSION'])
})

t.test("history on a response's header warns once", async (t) => {
  const withHeader = (total) => ({ response: { 200: { ...text, headers: { total } } } })
  const total = renamed(text, { in: 'v2', from: 'x-total' })
  t.strictSame(await warned(t, ['v1', 'v2'], withHeader(total)), ['HEADER_HISTORY'])
  t.strictSame(await warned(t, ['v1', 'v2'], withHeader(text)), [])
})
