import { Type } from '@sinclair/typebox'
import Ajv from 'ajv'
import fc from 'fast-check'
import Fastify from 'fastify'
import aliasRouter, { createRouter, renamed } from 'fastify-alias-router'
import t from 'tap'
import {
  HANDLERS, recipe, routeOptionsOf, serverOptionsOf, SET_UP, watcher
} from '../support/differential.js'

const PREFIX = '/api/v1'
const inScope = (declare) => (app, route) =>
  app.register(async (scope) => {
    declare(scope, route)
  }, { prefix: PREFIX })
const routerOf = ({ path, method, options, handler }) =>
  createRouter().aliasRoute(path, method, options, handler)
const versions = ['v1', 'v2']

const plain = inScope((scope, { path, method, options, handler }) =>
  scope.route({ ...options, method, url: path, handler })
)

// Each serves the same URL as the plain route.
const WAYS = {
  first: inScope((scope, { path, method, options, handler }) =>
    scope.aliasRoute([path, `/other/place${path}`], method, options, handler)
  ),
  alias: inScope((scope, { path, method, options, handler }) =>
    scope.aliasRoute([`/other/place${path}`, path], method, options, handler)
  ),
  // Another scope, and an earlier route of this one, have equal schemas compiled for them first.
  shared: async (app, route) => {
    const {
      method,
      options: { schema },
      handler
    } = route
    await app.register(async (other) => {
      other.setValidatorCompiler(() => () => false).setSerializerCompiler(() => () => 'other scope')
      other.aliasRoute(
        ['/other/a', '/other/b', '/other/c'].map((path) => `${path}/:id`),
        method,
        { schema },
        handler
      )
    })
    await inScope((scope) =>
      scope
        .aliasRoute(
          ['/earlier/a/:id', '/earlier/b/:id'],
          method,
          { schema: route.equalSchema },
          handler
        )
        .aliasRoute(route.path, method, route.options, handler)
    )(app)
  },
  router: (app, route) =>
    app.register(createRouter().include(routerOf(route), { prefix: '/v1' }), { prefix: '/api' }),
  path: (app, route) => app.register(routerOf(route), { prefix: '/api', versioning: { versions } }),
  history: (app, route) => WAYS.path(app, route),
  header: (app, route) =>
    app.register(routerOf(route), {
      prefix: PREFIX,
      versioning: { versions, header: 'v', default: 'v1' }
    })
}

// The manual's "Differences from a plain route" lists the same.
const INTENDED = {
  'a header version is echoed and named in Vary': ({ headers }) => {
    delete headers.v
    headers.vary = headers.vary?.replace(/(^|, )v$/, '') || undefined
  },
  "the slash twin of a prefix has the prefix as its URL also for Fastify's generated HEAD": (
    response,
    { path, route }
  ) => {
    if (path === '/' && !route.includes('slash')) {
      response.hooks = response.hooks.map((seen) => seen.replace(`"${PREFIX}/"`, `"${PREFIX}"`))
    }
  },
  'a converted response is cut to its schema, even by a serializer that ignores schemas': (
    response,
    { setUp, route, schema },
    way
  ) => {
    const ignoresSchema = setUp.includes('replySerializer') || route.includes('serializer')
    if (way === 'history' && ignoresSchema && schema.includes('response')) {
      response.body = response.headers['content-length'] = undefined
    }
  }
}

async function observe (model, way, declare, extra) {
  const log = []
  const app = Fastify(serverOptionsOf(model))
  for (const name of model.setUp) SET_UP[name](app)
  if (declare !== plain) await app.register(aliasRouter)

  const options = routeOptionsOf(model, extra)
  for (const hook of model.hooks) {
    if (hook.level === 'app') app.addHook(hook.name, watcher(log, hook))
    else (options[hook.name] ??= []).push(watcher(log, hook))
  }
  await declare(app, {
    ...model,
    options,
    equalSchema: routeOptionsOf(model, extra).schema,
    handler: HANDLERS[model.handler]
  })

  const observed = []
  for (const { isHead, tail, search, headers, payload } of model.requests) {
    const request = {
      method: isHead ? 'HEAD' : model.method,
      url: PREFIX + tail + search,
      headers: { host: 'api.test', ...headers },
      payload
    }
    const {
      statusCode,
      body,
      headers: { date, ...sent }
    } = await app.inject(request)
    const response = { statusCode, body, headers: sent, hooks: log.splice(0) }
    for (const discount of Object.values(INTENDED)) discount(response, model, way)
    observed.push(response)
  }
  await app.close()
  return observed
}

const fieldOf = (way) =>
  way === 'history'
    ? { newer: renamed(Type.Optional(Type.String()), { in: 'v2', from: 'older' }) }
    : { older: Type.Optional(Type.String()) }

t.test('a route of ours answers as the plain route does, and its hooks see the same', async (t) => {
  const seenStatuses = new Set()
  await fc.assert(
    fc.asyncProperty(recipe, fc.constantFrom(...Object.keys(WAYS)), async (model, way) => {
      const expected = await observe(model, way, plain, fieldOf('plain'))
      for (const { statusCode } of expected) seenStatuses.add(statusCode)
      return t.strictSame(await observe(model, way, WAYS[way], fieldOf(way)), expected, way)
    }),
    {
      seed: Number(process.env.SEED ?? 512),
      numRuns: Number(process.env.RUNS ?? 100),
      endOnFailure: true
    }
  )
  t.strictSame(
    [200, 400, 403, 404, 409, 500].filter((status) => !seenStatuses.has(status)),
    [],
    'the requests reach every outcome'
  )
})

// Scopes whose routes have equal schemas, which mean something else in each.
const SCOPE_SET_UP = {
  none () {},
  strictAjv: (scope) =>
    scope.setValidatorCompiler(({ schema }) =>
      new Ajv({ schemas: Object.values(scope.getSchemas()), allErrors: true }).compile(schema)
    ),
  coercingAjv: (scope) =>
    scope.setValidatorCompiler(({ schema }) =>
      new Ajv({ schemas: Object.values(scope.getSchemas()), coerceTypes: true }).compile(schema)
    ),
  factory: (scope) =>
    scope.setSchemaController({
      compilersFactory: {
        buildValidator: () => () => () => true,
        buildSerializer: () => () => () => '"factory"'
      }
    }),
  byUrl: (scope) =>
    scope.setSerializerCompiler(
      ({ url }) =>
        () =>
          JSON.stringify(url)
    )
}
const ITEMS = [
  { a: { type: 'integer' } },
  { a: { type: 'string', maxLength: 1 } },
  { b: { type: 'boolean', default: true } }
]
const SCHEMAS = {
  item: () => ({ body: { $ref: 'Item' }, response: { 200: { $ref: 'Item' } } }),
  inline: () => ({
    body: { type: 'object', properties: { a: { type: 'integer' } }, required: ['a'] },
    response: { 200: { $ref: 'Item' } }
  }),
  headers: () => ({
    headers: { type: 'object', properties: { 'x-key': { type: 'string', maxLength: 1 } } },
    body: { $ref: 'Item' }
  }),
  badBody: () => ({ body: { $ref: 'Missing' } }),
  badResponse: () => ({ response: { 200: { $ref: 'Missing' } } })
}
const scopeRecipe = fc.record({
  setUp: fc.constantFrom(...Object.keys(SCOPE_SET_UP), 'none'),
  item: fc.constantFrom(...ITEMS),
  isNested: fc.boolean(),
  routes: fc.array(
    fc.oneof(
      { weight: 20, arbitrary: fc.constantFrom('item', 'inline', 'headers') },
      { weight: 1, arbitrary: fc.constantFrom('badBody', 'badResponse') }
    ),
    { minLength: 2, maxLength: 4 }
  )
})

const addPlainly = (scope, paths, schema, handler) =>
  paths.forEach((path) => scope.post(path, { schema }, handler))
const SHARING_WAYS = {
  aliases: (app, plugin) =>
    app.register(
      plugin((scope, paths, schema, handler) =>
        scope.aliasRoute(paths, 'POST', { schema }, handler)
      )
    ),
  included: (app, plugin) => app.register(createRouter().include(plugin(addPlainly)))
}

async function observeScopes (scopes, mount) {
  const urls = []
  const plugin = (add) => async (api) => {
    for (const [at, { setUp, item, isNested, routes }] of scopes.entries()) {
      const addRoutes = async (scope) =>
        routes.forEach((name, index) => {
          const paths = [`/${at}/${index}/new`, `/${at}/${index}/old`]
          urls.push(...paths)
          add(scope, paths, SCHEMAS[name](), async ({ body }) => body)
        })
      await api.register(async (scope) => {
        SCOPE_SET_UP[setUp](scope)
        scope.addSchema({ $id: 'Item', type: 'object', properties: item })
        await (isNested ? scope.register(addRoutes) : addRoutes(scope))
      })
    }
  }

  const app = await Fastify().register(aliasRouter)
  try {
    await mount(app, plugin).ready()
  } catch ({ code, message }) {
    return [{ code, message }]
  }
  const requests = urls.flatMap((url) =>
    [
      [{ a: '12' }, 'k'],
      [{ a: 1, b: 'x' }, 'k'],
      [{}, 'long']
    ].map(([payload, key]) => ({ method: 'POST', url, payload, headers: { 'x-key': key } }))
  )
  const responses = await Promise.all(requests.map((request) => app.inject(request)))
  await app.close()
  return responses.map(({ statusCode, body }) => ({ code: statusCode, body }))
}

t.test('sharing compiled schemas changes no answer or error, in any scopes', async (t) => {
  const seen = new Set()
  await fc.assert(
    fc.asyncProperty(
      fc.array(scopeRecipe, { minLength: 2, maxLength: 3 }),
      fc.constantFrom(...Object.keys(SHARING_WAYS)),
      async (scopes, way) => {
        const expected = await observeScopes(scopes, (app, plugin) =>
          app.register(plugin(addPlainly))
        )
        for (const { code } of expected) seen.add(code)
        return t.strictSame(await observeScopes(scopes, SHARING_WAYS[way]), expected, way)
      }
    ),
    {
      seed: Number(process.env.SEED ?? 512),
      numRuns: Number(process.env.RUNS ?? 40),
      endOnFailure: true
    }
  )
  t.strictSame(
    [200, 400, 'FST_ERR_SCH_VALIDATION_BUILD', 'FST_ERR_SCH_SERIALIZATION_BUILD'].filter(
      (code) => !seen.has(code)
    ),
    [],
    'the apps reach every outcome'
  )
})
