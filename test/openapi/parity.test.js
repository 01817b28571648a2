import swagger from '@fastify/swagger'
import { Type } from '@sinclair/typebox'
import fc from 'fast-check'
import Fastify from 'fastify'
import aliasRouter, { createRouter } from 'fastify-alias-router'
import t from 'tap'
import { ok, valid } from '../support/app.js'
import { recipe, routeOptionsOf } from '../support/differential.js'

// The documents' half of the differential test.

const DOCUMENT = {
  server: () => ({ openapi: { servers: [{ url: 'https://api.test/api' }] } }),
  older: () => ({ openapi: { openapi: '3.0.3' } }),
  security: () => ({
    openapi: {
      security: [{ key: [] }],
      components: { securitySchemes: { key: { type: 'apiKey', in: 'header', name: 'X-Key' } } }
    }
  }),
  keepBase: () => ({ stripBasePath: false }),
  untagged: () => ({ hideUntagged: true }),
  transform: () => ({
    transform: ({ schema, url }) => ({ schema: { ...schema, summary: `Seen at ${url}` }, url })
  })
}

const DESCRIPTION = {
  text: () => ({
    summary: 'Read',
    description: 'Reads.',
    externalDocs: { url: 'https://api.test' },
    'x-team': 'a'
  }),
  tags: () => ({ tags: ['things'] }),
  deprecated: () => ({ deprecated: true }),
  hidden: () => ({ tags: ['X-HIDDEN'] }),
  open: () => ({ security: [] }),
  consumes: () => ({ consumes: ['text/plain'], produces: ['text/plain'] })
}

const WAYS = {
  plain: (scope, { path, method, options }) =>
    scope.route({ ...options, method, url: path, handler: ok }),
  aliasRoute: (scope, { path, method, options }) => scope.aliasRoute(path, method, options, ok),
  router: (scope, { path, method, options }) =>
    scope.register(createRouter().aliasRoute(path, method, options, ok)),
  included: (scope, route) =>
    scope.register(
      createRouter().include(async (inner) => {
        WAYS.plain(inner, route)
      })
    )
}

// Differences that mean nothing, and that users' snapshots and transforms already have.
function discount (key, value, way) {
  if (key === 'parameters') {
    return value.toSorted((first, second) => first.in.localeCompare(second.in))
  }
  if (key === 'summary' && way !== 'included') return value.replace('{id}', ':id')
  return way === 'router' && key === 'tags' && value.length === 0 ? undefined : value
}

async function documentWith (model, way, isOurs) {
  const chosen = model.document.map((name) => DOCUMENT[name]())
  const openapi = Object.assign(
    { openapi: '3.1.0', info: { title: 'API', version: '1' } },
    ...chosen.map((one) => one.openapi)
  )
  const { openapi: _, ...others } = Object.assign({}, ...chosen)
  const app = Fastify()
  if (!isOurs) await app.register(swagger, { ...others, openapi })
  if (way !== 'plain') {
    await app.register(aliasRouter, { docs: isOurs && { openapi, swagger: others, ui: false } })
  }

  const options = routeOptionsOf({ ...model, setUp: [], route: [] }, {})
  if (options.schema.params) {
    options.schema.params = model.path === '/' ? undefined : Type.Object({ id: Type.Integer() })
  }
  if (options.schema.params === undefined) delete options.schema.params
  Object.assign(
    options.schema,
    { operationId: 'read' },
    ...model.description.map((name) => DESCRIPTION[name]())
  )
  if (model.hasLinks) options.links = { 200: { again: { operationId: 'read' } } }

  const path = model.path === '/' ? '/all' : '/:id'
  await app
    .register(async (scope) => {
      WAYS[way](scope, { ...model, path, options })
    }, { prefix: '/api/things' })
    .ready()
  const document = await valid(
    JSON.parse(JSON.stringify(app.swagger(), (key, value) => discount(key, value, way)))
  )
  await app.close()
  return document
}

t.test('a route of ours with one path is documented as the plain route is', async (t) => {
  const described = fc.record({
    document: fc.subarray(Object.keys(DOCUMENT), { maxLength: 3 }),
    description: fc.subarray(Object.keys(DESCRIPTION), { maxLength: 3 }),
    hasLinks: fc.boolean()
  })
  const ways = fc.constantFrom('aliasRoute', 'router', 'included')
  await fc.assert(
    fc.asyncProperty(recipe, described, ways, fc.boolean(), async (route, more, way, isOurs) => {
      const model = { ...route, ...more }
      return t.strictSame(
        await documentWith(model, way, isOurs),
        await documentWith(model, 'plain', false),
        way
      )
    }),
    {
      seed: Number(process.env.SEED ?? 16),
      numRuns: Number(process.env.RUNS ?? 40),
      endOnFailure: true
    }
  )
})
