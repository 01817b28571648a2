import { readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { aliasRouter, createRouter, Fastify } from './libraries.js'

// GitHub's REST API, from its description in @octokit/openapi (MIT).

const DESCRIPTION = createRequire(import.meta.url).resolve(
  '@octokit/openapi/generated/api.github.com.json'
)
const KEYWORDS = [
  'type',
  'enum',
  'required',
  'nullable',
  'description',
  'minimum',
  'maximum',
  'minLength',
  'maxLength',
  'minItems',
  'maxItems',
  'minProperties',
  'maxProperties',
  'uniqueItems'
]
const PARTS = { path: 'params', query: 'querystring' }
const handler = async () => ({})

const mapValues = (object, map) =>
  Object.fromEntries(Object.entries(object).map(([key, value]) => [key, map(value)]))
const toName = (name) => name.replaceAll('-', '_')

/** Every nth operation as route options, and the shared schemas that they use. */
function readApi (nth) {
  const { paths, components } = JSON.parse(readFileSync(DESCRIPTION))
  const shared = new Map()
  const follow = (value) =>
    value?.$ref
      ?.split('/')
      .slice(2)
      .reduce((parent, key) => parent[key], components) ?? value

  function toSchema (given) {
    if (typeof given !== 'object') return given
    if (given.$ref !== undefined) {
      const $id = given.$ref.split('/').at(-1)
      if (!shared.has($id)) shared.set($id, {}).set($id, { $id, ...toSchema(follow(given)) })
      return { $ref: $id }
    }
    const schema = Object.fromEntries(
      KEYWORDS.filter((key) => key in given).map((key) => [key, given[key]])
    )
    if (schema.type === undefined) delete schema.nullable
    if (given.properties) schema.properties = mapValues(given.properties, toSchema)
    for (const key of ['items', 'additionalProperties']) {
      if (key in given) schema[key] = toSchema(given[key])
    }
    for (const key of ['allOf', 'anyOf', 'oneOf']) {
      if (key in given) schema[key] = given[key].map(toSchema)
    }
    return schema
  }
  const jsonOf = (described) => toSchema(follow(described)?.content?.['application/json']?.schema)

  function toRoute ([path, method, { parameters = [], requestBody, responses }]) {
    const schema = { response: {} }
    for (const { name, in: place, required, schema: rules } of parameters.map(follow)) {
      if (!(place in PARTS)) continue
      const part = (schema[PARTS[place]] ??= { type: 'object', properties: {}, required: [] })
      part.properties[toName(name)] = toSchema(rules)
      if (required) part.required.push(toName(name))
    }
    if (method !== 'get' && jsonOf(requestBody)) schema.body = jsonOf(requestBody)
    for (const [status, response] of Object.entries(responses)) {
      if (jsonOf(response)) schema.response[status] = jsonOf(response)
    }
    return {
      method: method.toUpperCase(),
      url: path.replace(/\{(.+?)\}/g, (_, name) => `:${toName(name)}`),
      schema
    }
  }

  // Paths that differ only in a parameter's name are one route to Fastify.
  const operations = new Map(
    Object.entries(paths).flatMap(([path, item]) =>
      Object.entries(item).map(([method, operation]) => [
        `${method} ${path.replace(/\{.+?\}/g, '{}')}`,
        [path, method, operation]
      ])
    )
  )
  const routes = [...operations.values()].filter((_, at) => at % nth === 0).map(toRoute)
  return { routes, schemas: [...shared.values()] }
}

function appWith (schemas) {
  const app = Fastify({ ajv: { customOptions: { strictTypes: false } } })
  for (const schema of schemas) app.addSchema(schema)
  return app
}

const addPlain = (scope, routes) => routes.forEach((route) => scope.route({ ...route, handler }))
const versioning = { versions: ['v1', 'v2', 'v3'] }

function plainCopy ({ routes, schemas }) {
  const app = appWith(schemas)
  addPlain(app, routes)
  return app.ready()
}

async function aliased ({ routes, schemas }, options) {
  const app = await appWith(schemas).register(aliasRouter, options)
  const router = createRouter()
  for (const { method, url, ...route } of routes) {
    router.aliasRoute([url, `/legacy${url}`], method, route, handler)
  }
  return app.register(router, { versioning }).ready()
}

async function included ({ routes, schemas }) {
  const app = await appWith(schemas).register(aliasRouter)
  return app
    .register(
      createRouter().include(async (scope) => addPlain(scope, routes)),
      { versioning }
    )
    .ready()
}

// An existing app has a scope for each route file, and often a schema for its headers.
const inFiles = (routes) => async (api) => {
  const headers = () => ({ type: 'object', properties: { authorization: { type: 'string' } } })
  for (let at = 0; at < routes.length; at += 10) {
    const file = routes
      .slice(at, at + 10)
      .map((route) => ({ ...route, schema: { ...route.schema, headers: headers() } }))
    await api.register(async (scope) => addPlain(scope, file))
  }
}

async function includedFiles ({ routes, schemas }) {
  const app = await appWith(schemas).register(aliasRouter)
  return app.register(createRouter().include(inFiles(routes)), { versioning }).ready()
}

async function withOwnSwagger ({ routes, schemas }) {
  const swagger = createRequire(new URL('../package.json', import.meta.url))('@fastify/swagger')
  const app = await appWith(schemas).register(swagger, { openapi: { openapi: '3.1.0' } })
  addPlain(app, routes)
  return app.ready()
}

// Only the documents are timed in that case, so its apps compile nothing.
const uncompiled = ({ routes, schemas }) => ({
  schemas,
  routes: routes.map((route) => ({
    ...route,
    validatorCompiler: () => () => true,
    serializerCompiler: () => String
  }))
})

const startUp = (nth, subject) => ({ prepare: () => readApi(nth), subject, baseline: plainCopy })

export const githubCases = {
  github: {
    title: "GitHub's API under 6 URLs an operation",
    against: 'one plain copy',
    targets: { time: 0.25, heap: 1.2 },
    rounds: 3,
    ...startUp(1, aliased)
  },
  fifth: {
    title: 'every fifth operation of it',
    against: 'one plain copy of those',
    targets: { time: 0.4, heap: 1.2 },
    rounds: 4,
    ...startUp(5, aliased)
  },
  'fifth-included': {
    title: 'every fifth operation, as an included plugin in 3 versions',
    against: 'one plain copy of those',
    rounds: 4,
    ...startUp(5, included)
  },
  'fifth-files': {
    title: 'the same in scopes of 10 routes, each with a headers schema',
    against: 'one plain copy of those scopes',
    rounds: 4,
    ...startUp(5, includedFiles),
    baseline: ({ routes, schemas }) => appWith(schemas).register(inFiles(routes)).ready()
  },
  'github-documents': {
    title: "building all 4 documents of GitHub's API, under 6 URLs an operation",
    against: "@fastify/swagger's one document of a plain copy",
    rounds: 2,
    prepare: (side) =>
      side === 'subject'
        ? aliased(uncompiled(readApi(1)), { docs: true })
        : withOwnSwagger(uncompiled(readApi(1))),
    subject (app) {
      for (const version of [undefined, ...versioning.versions]) app.apiDocument(version)
      return app
    },
    baseline (app) {
      app.swagger()
      return app
    }
  }
}
