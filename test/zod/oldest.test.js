import Fastify from 'fastify'
import aliasRouter, { removed, renamed } from 'fastify-alias-router'
import { checkContracts, checkGuards, freezeContract } from 'fastify-alias-router/testing'
import t from 'tap'
import { z } from 'zod/v4'
import { documentOf, json } from '../support/app.js'

// `.ci/matrix` also runs this file on the oldest Zods, so it uses nothing that they lack.

const validatorCompiler = ({ schema }) => (value) => {
  const { data, error } = schema.safeParse(value)
  return error ? { error } : { value: data }
}
const serializerCompiler = ({ schema }) => (value) => JSON.stringify(schema.parse(value))

const Tag = z.object({ label: z.string() }).meta({ id: 'Tag' })

async function build (t, max) {
  const Note = z.object({
    text: renamed(z.string().max(max).describe('The text'), { in: 'v2', from: 'body' }),
    fax: removed(z.string(), { in: 'v2', value: () => 'none' }),
    tag: Tag.optional(),
    get replies () { return z.array(Note).optional() }
  })
  const app = Fastify()
  t.teardown(() => app.close())
  app.setValidatorCompiler(validatorCompiler).setSerializerCompiler(serializerCompiler)
  await app.register(aliasRouter, { docs: true, versioning: { versions: ['v1', 'v2'] } })
  const schema = { params: z.object({ id: z.uuid() }), body: Note, response: { 200: Note } }
  return app.put('/notes/:id', { schema }, async ({ body }) => body)
}

t.test('history, documents and both checks work', async (t) => {
  const app = await build(t, 500)
  const url = `/v1/notes/${crypto.randomUUID()}`
  const payload = { body: 'a', replies: [{ body: 'b' }] }
  t.strictSame(await json(app, { method: 'PUT', url, payload }),
    { body: 'a', fax: 'none', replies: [{ body: 'b', fax: 'none' }] })

  const text = JSON.stringify(await documentOf(app, 'v1'))
  t.match(text, /"body":\{[^}]*"maxLength":500/)
  t.match(text, '"description":"The text"')
  t.match(text, '"#/components/schemas/Tag"')
  t.notMatch(text, /"text":|_zod|"def"|__serial/)
  t.strictSame(await checkGuards(app), { checked: 2, unchecked: [] })

  const directory = t.testdir()
  await freezeContract(app, 'v1', { directory })
  await t.resolves(checkContracts(await build(t, 500), { directory }))
  await t.rejects(checkContracts(await build(t, 5), { directory }),
    { code: 'FST_ALIAS_CONTRACT_BROKEN' })
})
