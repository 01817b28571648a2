import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { githubCases } from './github-cases.js'
import { aliasRouter, createRouter, Fastify, testing, Type, versionNames } from './libraries.js'

const handler = async () => ({})
const times = (count, make) => Array.from({ length: count }, (_, at) => make(at))

// Every route has schemas of its own.
// What sharing serializers saves depends on the response, so there are two sizes.
const RESPONSES = {
  small: () => ({}),
  typical: () => ({
    createdAt: Type.String({ format: 'date-time' }),
    cents: Type.Integer(),
    isActive: Type.Boolean(),
    note: Type.Union([Type.String(), Type.Null()]),
    address: Type.Object({ street: Type.String(), city: Type.String(), zip: Type.String() }),
    lines: Type.Array(Type.Object({ sku: Type.String(), quantity: Type.Integer() }))
  })
}
const schemaOf = (route, size = 'small') => ({
  params: Type.Object({ id: Type.Integer() }),
  querystring: Type.Object({ [`filter${route}`]: Type.Optional(Type.String()) }),
  response: {
    200: Type.Object({
      id: Type.Integer(),
      [`name${route}`]: Type.String(),
      tags: Type.Array(Type.String()),
      ...RESPONSES[size]()
    })
  }
})
const pathsOf = (route, count) => times(count, (alias) => `/a${alias}/r${route}/:id`)

async function aliases (routes, count, { size, docs }) {
  const app = Fastify()
  await app.register(aliasRouter, { docs })
  times(routes, (route) =>
    app.aliasRoute(pathsOf(route, count), 'GET', { schema: schemaOf(route, size) }, handler)
  )
  return app.ready()
}

async function byHand (variantsOf, size) {
  const app = Fastify()
  times(200, (route) => {
    const schema = schemaOf(route, size)
    for (const variant of variantsOf(route)) {
      app.route({ method: 'GET', schema, handler, ...variant })
    }
  })
  return app.ready()
}

async function headerVersions (count) {
  const app = Fastify()
  await app.register(aliasRouter)
  const router = createRouter({
    versioning: { versions: versionNames(count), header: 'api-version' }
  })
  times(200, (route) => router.get(pathsOf(route, 1), { schema: schemaOf(route) }, handler))
  return app.register(router).ready()
}

async function documented (routes) {
  const app = await aliases(routes, 2, { docs: true })
  app.apiDocument()
  return app
}

async function versioned (routes, size) {
  const app = await Fastify().register(aliasRouter, { docs: true })
  const router = createRouter({ versioning: { versions: versionNames(2) } })
  times(routes, (route) =>
    router.get(pathsOf(route, 2), { schema: schemaOf(route, size) }, handler)
  )
  return app.register(router).ready()
}

// Every response has gained fields since it was frozen, so that each is compared in full.
async function checked ([released, app]) {
  const directory = mkdtempSync(join(tmpdir(), 'contracts-'))
  await testing.freezeContract(released, 'v1', { directory })
  await testing.checkContracts(app, { directory })
  await testing.checkGuards(app)
  rmSync(directory, { recursive: true })
  return app
}

const plainLoop = (size) => byHand((route) => pathsOf(route, 9).map((url) => ({ url })), size)

// The most that sharing can save: no declarations to plan, and the caller knows
// which schemas are equal.
async function sharedByHand () {
  const app = Fastify()
  const compiled = new Map()
  const once = (compiler) => (definition) => {
    const key = definition.httpPart === 'params' ? 'params' : definition.schema
    if (!compiled.has(key)) compiled.set(key, app[compiler](definition))
    return compiled.get(key)
  }
  const compilers = {
    validatorCompiler: once('validatorCompiler'),
    serializerCompiler: once('serializerCompiler')
  }
  times(200, (route) => {
    const schema = schemaOf(route)
    // The first route has Fastify prepare its own compilers.
    for (const url of pathsOf(route, 9)) {
      app.route({ method: 'GET', url, schema, handler, ...(route > 0 && compilers) })
    }
  })
  return app.ready()
}

// These cases take about a second, and single pairs differ by more than their target's margin.
const LOOP_ROUNDS = 24

export const startupCases = {
  control: {
    title: 'control: a plain loop',
    against: 'the same code',
    rounds: LOOP_ROUNDS,
    subject: plainLoop,
    baseline: plainLoop
  },
  ...Object.fromEntries(
    Object.keys(RESPONSES).map((size) => [
      size,
      {
        title: `200 routes x 9 aliases, ${size} response`,
        against: 'a plain loop',
        targets: { time: 0.8, heap: 1 },
        rounds: LOOP_ROUNDS,
        subject: () => aliases(200, 9, { size }),
        baseline: () => plainLoop(size)
      }
    ])
  ),
  floor: {
    title: '200 routes x 9 aliases, small response, with compilers shared by hand and no plugin',
    against: 'a plain loop',
    rounds: LOOP_ROUNDS,
    subject: sharedByHand,
    baseline: () => plainLoop('small')
  },
  versions: {
    title: '200 routes x 30 header versions',
    against: "Fastify's version constraint",
    targets: { time: 0.3, heap: 0.4 },
    subject: () => headerVersions(30),
    baseline: () =>
      byHand((route) =>
        times(30, (at) => ({
          url: pathsOf(route, 1)[0],
          constraints: { version: `${at + 1}.0.0` }
        }))
      )
  },
  hundred: {
    title: '200 routes x 100 header versions',
    against: '1 version',
    targets: { time: 1.3 },
    subject: () => headerVersions(100),
    baseline: () => headerVersions(1)
  },
  scale: {
    title: '2,000 routes x 2 paths, with the document',
    against: '200 routes',
    targets: { time: 12, heap: 12 },
    subject: () => documented(2000),
    baseline: () => documented(200)
  },
  checks: {
    title: 'freezeContract, checkContracts and checkGuards on 2,000 routes',
    against: '200 routes',
    targets: { time: 12, heap: 12 },
    rounds: 4,
    prepare: (side) =>
      Promise.all(
        ['small', 'typical'].map((size) => versioned(side === 'subject' ? 2000 : 200, size))
      ),
    subject: checked,
    baseline: checked
  },
  ...githubCases
}
