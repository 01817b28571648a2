import swagger from '@fastify/swagger'
import swaggerUi from '@fastify/swagger-ui'
import { Type } from '@sinclair/typebox'
import Fastify from 'fastify'
import aliasRouter from 'fastify-alias-router'
import t from 'tap'
import { documentOf, ok, operationsOf, valid } from '../support/app.js'
import { including } from '../support/include.js'
import { VERSIONING, wholeApp } from '../support/whole-app.js'

const info = { title: 'Tasks', version: '1' }
const tags = ['tasks']

async function routes (app) {
  app.addSchema({ $id: 'Task', type: 'object', properties: { name: { type: 'string' } } })
  app.get('/health', { schema: { tags } }, ok)
  await app.register(async (tasks) => {
    tasks.get('/', { schema: { tags, operationId: 'listTasks' } }, ok)
    tasks.get('/:id', { schema: { tags, response: { 200: { $ref: 'Task' } } } }, ok)
    tasks.get('/untagged', ok)
    tasks.get('/hidden', { schema: { hide: true } }, ok)
    const schema = { tags, body: Type.Object({ name: Type.String() }) }
    tasks.route({ method: ['PUT', 'PATCH'], url: '/:id', schema, handler: ok })
  }, { prefix: '/api/tasks' })
  app.get('/api/v1/users', { schema: { tags, summary: 'one' } }, ok)
  app.get('/api/v2/users', { schema: { tags, summary: 'two' } }, ok)
  app.get('/api/files/*', { schema: { tags } }, ok)
  app.aliasRoute(['/api/notes/:id', { path: '/api/memos/:memo', deprecated: true }, '/old/:id'],
    'GET', { schema: { tags } }, ok)
  app.aliasRoute(['/api/v2/items', '/api/v1/items'], 'POST', { schema: { tags } }, ok)
}

async function start (t, swaggerOptions, options) {
  const app = Fastify()
  t.teardown(() => app.close())
  await app.register(swagger, swaggerOptions)
  await app.register(aliasRouter, options)
  await routes(app)
  return app.ready()
}

function summarizing ({ schema, url }) {
  const hide = schema?.hide || url.includes('files')
  return { url, schema: { ...schema, summary: `At ${url}`, hide } }
}

const SWAGGERS = {
  'OpenAPI 3': { openapi: { info } },
  'Swagger 2': { swagger: { info } },
  hideUntagged: { openapi: { info }, hideUntagged: true },
  'a transform': { openapi: { info }, transform: summarizing }
}
const VERSIONINGS = {
  path: VERSIONING,
  header: { ...VERSIONING, header: 'api-version' },
  root: { ...VERSIONING, prefix: undefined, versions: ['a', 'b'], default: 'a' }
}

for (const [name, options] of Object.entries(SWAGGERS)) {
  t.test(`the app's own document stays the same, with ${name}`, async (t) => {
    const before = (await start(t, options)).swagger()
    if (options.openapi) await valid(before)
    for (const [source, versioning] of Object.entries(VERSIONINGS)) {
      const after = (await start(t, options, { versioning, docs: true })).swagger()
      t.equal(JSON.stringify(after, null, 1), JSON.stringify(before, null, 1), source)
    }
  })
}

t.test('so do its HEAD routes, optional parameters and slashes', async (t) => {
  const pathsWith = async (options) => {
    const app = Fastify()
    t.teardown(() => app.close())
    await app.register(swagger, { openapi: { info }, exposeHeadRoutes: true })
    await app.register(aliasRouter, options)
    app.get('/api/optional/:id?', ok).get('/api/named', { schema: { operationId: 'named' } }, ok)
    for (const prefix of ['/api/bare', '/api/slashed/']) {
      app.register(async (scope) => scope.get('/', ok), { prefix })
    }
    return JSON.stringify((await app.ready()).swagger().paths, null, 1)
  }
  t.equal(await pathsWith({ versioning: VERSIONING }), await pathsWith({}))
})

t.test('our documents have the versions, and follow what the app\'s does', async (t) => {
  const options = { ...SWAGGERS['a transform'], hideUntagged: true }
  const app = await start(t, options, { versioning: VERSIONING, docs: true })
  const operations = operationsOf(await documentOf(app, 'v3'))
  const listed = operations.filter(({ method }) => method === 'get')
  t.strictSame(listed.map(({ path, summary }) => `${path}: ${summary}`), [
    '/health: At /health',
    '/api/v3/tasks: At /api/tasks/',
    '/api/v3/tasks/{id}: At /api/tasks/:id',
    '/api/v3/users: two',
    '/api/v3/notes/{id}: At /api/notes/{id}',
    '/api/v3/memos/{memo}: At /api/memos/{memo}'
  ])
})

t.test('where the old URLs are not served, the app\'s document lists the new', async (t) => {
  const versioning = { ...VERSIONING, default: undefined }
  const app = await start(t, SWAGGERS['OpenAPI 3'], { versioning })
  const paths = Object.keys((await valid(app.swagger())).paths)
  t.strictSame(paths.filter((path) => path.endsWith('/untagged')),
    ['/api/v1/tasks/untagged', '/api/v2/tasks/untagged', '/api/v3/tasks/untagged'])
})

t.test('another UI at our prefix is refused, and a hidden route near it is not', async (t) => {
  const start = async (declare) => {
    const app = await wholeApp(t, { docs: true, versioning: { prefix: '' } })
    await app.register(swagger, { openapi: { info } })
    return declare(app).ready()
  }
  await t.rejects(start((app) => app.register(swaggerUi, { routePrefix: '/docs' })),
    { code: 'FST_ALIAS_DOCS_UNAVAILABLE' })
  await t.resolves(start((app) => app.get('/docs-old', { schema: { hide: true } }, ok)))
})

t.test('an included route keeps its path and its id in the app\'s document', async (t) => {
  const app = await including(t, async (scope) => {
    scope.register(async (tasks) => {
      tasks.get('/', { schema: { operationId: 'listTasks' } }, ok).post('/', ok)
    }, { prefix: '/tasks' })
  }, { setUp: (app) => app.register(swagger, { openapi: { info } }) })
  const operations = operationsOf(await valid((await app.ready()).swagger()))
  t.strictSame(operations.map(({ path, operationId }) => [path, operationId]), [
    ['/api/v1/tasks', 'listTasks_getApiV1Tasks'],
    ['/api/v1/tasks', 'postApiTasks'],
    ['/api/v2/tasks', 'listTasks_getApiV2Tasks'],
    ['/api/v2/tasks', 'postApiTasks_postApiV2Tasks'],
    ['/api/tasks/', 'listTasks'],
    ['/api/tasks/', undefined]
  ])
})
