import { Type } from '@sinclair/typebox'
import fc from 'fast-check'
import qs from 'qs'
import { routing } from './app.js'

// Each choice is a name, so that a counterexample reads as a recipe. Every app gets fresh objects.

const failure = (statusCode) => Object.assign(new Error('failed'), { statusCode })

const SERVER = {
  semicolon: () => ({ routerOptions: { useSemicolonDelimiter: true } }),
  qs: () => ({ routerOptions: { querystringParser: (text) => qs.parse(text) } }),
  shortParams: () => ({ routerOptions: { maxParamLength: 4 } }),
  trailingSlash: () => ({ routerOptions: { ignoreTrailingSlash: true } }),
  duplicateSlashes: () => ({ routerOptions: { ignoreDuplicateSlashes: true } }),
  anyCase: () => ({ routerOptions: { caseSensitive: false } }),
  noHead: () => ({ exposeHeadRoutes: false }),
  strictAjv: () => ({
    ajv: { customOptions: { coerceTypes: false, removeAdditional: false, allErrors: true } }
  }),
  formatter: () => ({
    schemaErrorFormatter: (errors, part) => new Error(`${part}: ${errors.length}`)
  }),
  controller: () => ({
    schemaController: {
      compilersFactory: {
        buildValidator:
          () =>
            ({ schema }) =>
              (value) =>
                schema.required?.every((name) => name in Object(value)) === false
                  ? { error: new Error('lacks') }
                  : true
      }
    }
  })
}

export const SET_UP = {
  errorHandler: (app) =>
    app.setErrorHandler(async (error, _request, reply) => ({
      seen: reply.statusCode,
      code: error.code,
      validation: error.validationContext
    })),
  notFound: (app) =>
    app.setNotFoundHandler(async (_request, reply) => reply.code(404).send('nothing')),
  deleteWithoutBody: (app) => app.addHttpMethod('DELETE', { overrideExisting: true }),
  sharedSchema: (app) => app.addSchema({ $id: 'Unused', type: 'string' }),
  valueCompiler: (app) =>
    app.setValidatorCompiler(
      ({ httpPart }) =>
        (value) =>
          httpPart === 'body' ? { value: { ...value, seen: true } } : true
    ),
  replySerializer: (app) =>
    app.setReplySerializer((payload, status) => JSON.stringify({ status, payload })),
  cloningPlugin: (app) =>
    app.addHook('onRoute', (route) => {
      route.config = structuredClone(route.config ?? {})
    }),
  wrappingPlugin: (app) =>
    app.addHook('onRoute', (route) => {
      route.preHandler = [
        async (_request, reply) => {
          reply.header('x-plugin', route.method)
        },
        route.preHandler ?? []
      ].flat()
    })
}

/** `extra` is a field that no request or response has: with history, it makes a route convert. */
const SCHEMA = {
  params: () => ({ params: Type.Object({ id: Type.Optional(Type.Integer()) }) }),
  query: (extra) => ({ querystring: Type.Object({ n: Type.Integer({ default: 1 }), ...extra }) }),
  headers: () => ({
    headers: {
      type: 'object',
      properties: { 'X-Key': { type: 'string', maxLength: 3 } },
      dependencies: { 'X-Key': ['X-Other'] },
      propertyNames: { not: { const: 'X-Banned' } }
    }
  }),
  lowerCaseHeaders: () => ({
    headers: Type.Object({ 'x-key': Type.Optional(Type.String({ maxLength: 3 })) })
  }),
  body: (extra) => ({
    body: Type.Object({ a: Type.Integer(), ...extra }, { additionalProperties: false })
  }),
  response: (extra) => ({
    response: {
      200: Type.Object({ params: Type.Any(), query: Type.Any(), ...extra }),
      '4xx': Type.Object({ message: Type.String(), ...extra })
    }
  })
}

const ROUTE = {
  attach: () => ({ attachValidation: true }),
  bodyLimit: () => ({ bodyLimit: 12 }),
  noHead: () => ({ exposeHeadRoute: false }),
  slash: () => ({ prefixTrailingSlash: 'slash' }),
  config: () => ({ config: { role: 'admin' } }),
  host: () => ({ constraints: { host: 'api.test' } }),
  errorHandler: () => ({
    errorHandler: (error, _request, reply) => reply.code(418).send({ message: error.message })
  }),
  serializer: () => ({
    serializerCompiler:
      ({ httpStatus }) =>
        (value) =>
          JSON.stringify([httpStatus, value.message])
  })
}

export const HANDLERS = {
  echo: async ({ params, query, body, validationError }) => ({
    params,
    query,
    body,
    invalid: validationError?.message
  }),
  sends: (_request, reply) => {
    reply.code(202).header('vary', 'cookie').send('text')
  },
  throws: async () => {
    throw failure(409)
  },
  crashes: () => {
    throw failure()
  },
  redirects: async (_request, reply) => reply.redirect('/elsewhere'),
  notFound: async (_request, reply) => reply.callNotFound(),
  validates: async (request) => ({
    params: Boolean(request.validateInput({ a: 'x' }, Type.Object({ a: Type.Integer() }))),
    query: {}
  })
}

const some = (choices) => fc.subarray(Object.keys(choices))
const few = (choices) => fc.subarray(Object.keys(choices), { maxLength: 3 })

export const recipe = fc.record({
  server: few(SERVER),
  setUp: few(SET_UP),
  schema: some(SCHEMA),
  route: few(ROUTE),
  method: fc.constantFrom('GET', 'POST', 'POST', 'DELETE'),
  path: fc.constantFrom('/:id', '/:id', '/', '/:id(^\\w+$)'),
  handler: fc.constantFrom('echo', 'echo', ...Object.keys(HANDLERS)),
  hooks: fc.array(
    fc.record({
      level: fc.constantFrom('app', 'route'),
      name: fc.constantFrom(
        'onRequest',
        'preParsing',
        'preValidation',
        'preHandler',
        'preSerialization',
        'onSend',
        'onError'
      ),
      fails: fc.integer({ min: 0, max: 11 }).map((roll) => roll === 5)
    }),
    { maxLength: 5 }
  ),
  requests: fc.array(
    fc.record({
      isHead: fc.integer({ min: 0, max: 7 }).map((roll) => roll === 3),
      tail: fc.constantFrom('/7', '/7', '/7', '/x', '/123456', '/7/', '//7', '', '/', '/%20'),
      search: fc.constantFrom('', '', '?n=2', '?n=x', ';n=3', '?n=1&n=2', '?o[k]=1'),
      headers: fc.constantFrom(
        {},
        {},
        { 'x-key': 'abc' },
        { 'x-key': 'abc', 'x-other': '1' },
        { 'x-key': 'long', 'x-other': '1' },
        { 'x-banned': '1' },
        { host: 'other.test' }
      ),
      payload: fc.constantFrom(
        { a: 1 },
        { a: 1 },
        { a: '2', b: 'unknown key' },
        {},
        undefined,
        'text'
      )
    }),
    { minLength: 6, maxLength: 6 }
  )
})

const merged = (choices, names, ...args) =>
  Object.assign({}, ...names.map((name) => choices[name](...args)))

export function serverOptionsOf ({ server }) {
  const routerOptions = Object.assign({}, ...server.map((name) => SERVER[name]().routerOptions))
  const { routerOptions: _, ...others } = merged(SERVER, server)
  return { ...others, ...routing(routerOptions) }
}

export function routeOptionsOf ({ schema, route, method, setUp }, extra) {
  const hasBody = method === 'POST' || (method === 'DELETE' && !setUp.includes('deleteWithoutBody'))
  return {
    ...merged(ROUTE, route),
    schema: merged(
      SCHEMA,
      schema.filter((part) => hasBody || part !== 'body'),
      extra
    )
  }
}

/** A hook that writes down what it saw. */
export const watcher =
  (log, { level, name, fails }) =>
    async (request, reply) => {
      const { params, query, body, routeOptions } = request
      log.push(
        JSON.stringify([
          level,
          name,
          params,
          query,
          body,
          reply.statusCode,
          routeOptions.url,
          routeOptions.config.role,
          routeOptions.bodyLimit
        ])
      )
      if (fails && name !== 'onError') throw failure(403)
    }
