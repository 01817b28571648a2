import t from 'tap'
import { EXPECTED, IMPORTS, JOB, REQUIRES } from './support/consumer.js'
import { install, LONG, project, run, writeFiles } from './support/install.js'

t.setTimeout(900_000)

const expecting = (expected) => `
test('the job', async () => {
  expect(await main()).toStrictEqual(${JSON.stringify(expected)})
}, 60_000)
`

// Jest gives each test file its own `Object`, which is not that of Node's `structuredClone`.
const SANDBOXED = `${REQUIRES}
const { added } = aliasRouter
const versioning = { versions: ['v1', 'v2'] }

test('a webhook is documented in the shape of its version', async () => {
  const schema = Type.Object({ title: renamed(Type.String(), { in: 'v2', from: 'name' }) })
  const requestBody = { content: { 'application/json': { schema } } }
  const webhooks = { paid: { post: { requestBody } } }
  const app = Fastify()
  await app.register(aliasRouter, { docs: { openapi: { webhooks } } })
  await app.register(createRouter().get('/a', async () => 1), { versioning }).ready()

  const { content } = app.apiDocument('v1').webhooks.paid.post.requestBody
  expect(content['application/json'].schema.required).toStrictEqual(['name'])
}, 60_000)

test('a default that the handler gets equals the one in the test', async () => {
  const tags = added(Type.Array(Type.Any()), { in: 'v2', default: [{ id: 1 }] })
  const handler = jest.fn(async () => 1)
  const app = Fastify()
  await app.register(aliasRouter, { docs: true })
  const router = createRouter().post('/a', { schema: { body: Type.Object({ tags }) } }, handler)
  await app.register(router, { versioning })

  await app.inject({ method: 'POST', url: '/v1/a', payload: {} })
  expect(handler.mock.calls[0][0].body).toStrictEqual({ tags: [{ id: 1 }] })
}, 60_000)
`

async function assertJestPasses (t, folder, page) {
  await writeFiles(folder, {
    'job.test.js': REQUIRES + JOB + expecting({ ...EXPECTED, page }),
    'sandboxed.test.js': SANDBOXED
  })
  const report = JSON.parse(await run(folder, 'npx', 'jest', '--json'))
  t.strictSame([report.numPassedTests, report.numFailedTests], [3, 0], `/docs answers ${page}`)
}

for (const jest of ['jest@29', 'jest@30']) {
  t.test(`${jest} in its default mode, with each of the manual's remedies`, LONG, async (t) => {
    const overrides = { 'light-my-request': '6.6.0' }
    const files = { 'package.json': JSON.stringify({ overrides }) }
    const folder = await project(t, { files, packages: [jest, '@fastify/swagger-ui@6.1.5'] })
    await assertJestPasses(t, folder, 500)

    await install(folder, '@fastify/swagger-ui@5')
    await assertJestPasses(t, folder, 200)
  })
}

t.test('vitest', LONG, async (t) => {
  const program = `import { expect, test } from 'vitest'${IMPORTS}${JOB}${expecting(EXPECTED)}`
  const folder = await project(t, { files: { 'job.test.mjs': program }, packages: ['vitest@3'] })
  t.match(await run(folder, 'npx', 'vitest', 'run', '--no-color'), /Tests +1 passed/)
})
