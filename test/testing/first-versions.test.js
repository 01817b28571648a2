import { Type } from '@sinclair/typebox'
import { converted, renamed } from 'fastify-alias-router'
import { checkContracts, freezeContract } from 'fastify-alias-router/testing'
import t from 'tap'
import { createApp, ok } from '../support/app.js'

const VERSIONS = { prefix: '/api', versions: ['v1', 'v2'], default: 'v1' }

async function build (t, { versioning, name = Type.String(), ...options } = {}) {
  const app = await createApp(t, { docs: { ui: false }, versioning })
  const schema = { body: Type.Object({ name }) }
  const paths = ['/api/tasks/:id', '/api/todos/:key', '/legacy/:id']
  app.aliasRoute(paths, 'PUT', { schema, ...options }, ok)
  app.register(async (scope) => scope.get('/', ok), { prefix: '/api/plain' })
  app.get('/api/v1/users', ok)
  app.head('/api/undocumented', ok)
  app.get('/health', ok)
  return app
}

/** Freezes the app without versions, and checks it as `edit` makes it. */
async function findingsAfter (t, edit) {
  const directory = t.testdir()
  await freezeContract(await build(t), undefined, { directory })
  const error = await checkContracts(await build(t, edit), { directory }).catch(Object)
  return error?.findings.map(({ url, change }) => `${url}: ${change}`) ?? []
}

t.test('routes that were frozen without versions may get some', async (t) => {
  const name = renamed(Type.String(), { in: 'v2', to: 'title' })
  for (const sources of [{}, { header: 'api-version' }, { path: true, query: 'v' }]) {
    t.strictSame(await findingsAfter(t, { versioning: { ...VERSIONS, ...sources }, name }), [])
  }
})

t.test('their clients are judged by the version that they now get', async (t) => {
  const name = renamed(Type.String(), { in: 'v2', to: 'title' })
  t.match(await findingsAfter(t, { versioning: { ...VERSIONS, default: 'v2' }, name }),
    [/^\/api\/tasks\/\{id\}: name is gone/])

  t.strictSame(await findingsAfter(t, { versioning: { ...VERSIONS, default: undefined } }), [
    '/api/plain/: GET /api/plain/ is gone without a sunset',
    '/api/tasks/{id}: PUT /api/tasks/{id} is gone without a sunset',
    '/api/todos/{key}: PUT /api/todos/{key} is gone without a sunset'
  ])
})

t.test('and by what no document shows', async (t) => {
  t.strictSame(await findingsAfter(t, { versioning: VERSIONS, bodyLimit: 10 }),
    ['/api/tasks/{id}: bodyLimit was 1048576, and is now 10'])

  const same = (text) => text
  const name = converted(Type.String({ maxLength: 500 }),
    { in: 'v2', from: Type.String(), up: same, down: same })
  t.match(await findingsAfter(t, { versioning: VERSIONS, name }),
    [/^\/api\/tasks\/\{id\}: a request with a text of 10000 characters is no longer accepted/])
})
