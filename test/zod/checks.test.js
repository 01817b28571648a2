import { changed, renamed } from 'fastify-alias-router'
import { checkContracts, checkGuards, freezeContract } from 'fastify-alias-router/testing'
import t from 'tap'
import { z } from 'zod'
import { ok } from '../support/app.js'
import { zodApp } from '../support/zod.js'

/** The fixes that `checkContracts` proposes for going from one body to another. */
async function fixesFor (t, before, after) {
  const directory = t.testdir()
  const build = async (fields) =>
    (await zodApp(t)).post('/a', { schema: { body: z.object(fields).meta({ id: 'Body' }) } }, ok)
  await freezeContract(await build(before), 'v1', { directory })
  return checkContracts(await build(after), { directory })
    .then(() => [], ({ findings }) => findings.map(({ fix }) => fix))
}

t.test('a narrower limit is caught, and the proposed fix mends it', async (t) => {
  const before = { text: z.string().max(500) }
  t.strictSame(await fixesFor(t, before, { text: z.string().max(5) }),
    ["changed(…, { in: 'v2', from: z.string().max(500) })"])
  const text = changed(z.string().max(5), { in: 'v2', from: z.string().max(500) })
  t.strictSame(await fixesFor(t, before, { text }), [])
})

t.test('so is a new name', async (t) => {
  const before = { name: z.string() }
  t.strictSame(await fixesFor(t, before, { title: z.string() }),
    ["renamed(…, { in: 'v2', from: 'name' }) // If it is not the same field: " +
      "removed(z.string(), { in: 'v2' })"])
  const title = renamed(z.string(), { in: 'v2', from: 'name' })
  t.strictSame(await fixesFor(t, before, { title }), [])
})

t.test('a fix is written in Zod, or names the old schema', async (t) => {
  const cases = [
    [z.int().min(1).optional(), z.int().min(2).optional(), 'z.int().min(1).optional()'],
    [z.number().gt(0).default(3), z.number().gt(1).default(3), 'z.number().gt(0).default(3)'],
    [z.array(z.boolean()).max(9), z.array(z.boolean()).max(1), 'z.array(z.boolean()).max(9)'],
    [z.string().optional(), z.string(), 'z.string().default(…)'],
    [z.email().max(50), z.email().max(9), 'z.email().max(50)'],
    [z.string().meta({ not: {} }), z.string().max(9).meta({ not: {} }), 'oldSchema'],
    [
      z.string().meta({ nullable: true }),
      z.string().max(9).meta({ nullable: true }),
      'z.union([z.string(), z.null()])'
    ],
    [z.ipv4().max(50), z.ipv4().max(9), 'oldSchema']
  ]
  for (const [before, after, from] of cases) {
    const [fix] = await fixesFor(t, { a: before }, { a: after })
    t.equal(fix, `changed(…, { in: 'v2', from: ${from} })`)
  }
})

t.test('checkGuards makes up a request that passes each version\'s schemas', async (t) => {
  const app = await zodApp(t)
  const schema = {
    params: z.object({ id: z.uuid() }),
    querystring: z.object({ since: z.coerce.date() }),
    body: z.object({ owner: renamed(z.email(), { in: 'v2', from: 'mail' }) }).meta({ id: 'Owned' })
  }
  app.post('/a/:id', { schema }, ok)
  app.post('/b', { schema: { body: z.custom(() => false) } }, ok)
  t.strictSame(await checkGuards(app), { checked: 3, unchecked: ['/v1/b', '/v2/b', '/v3/b'] })
})
