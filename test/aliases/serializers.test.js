import { Type } from '@sinclair/typebox'
import Ajv from 'ajv'
import t from 'tap'
import { createApp, json, statuses } from '../support/app.js'

const paths = ['/a', '/b', '/c', '/d']
const value = async () => ({ id: 1, name: 'x', cents: 1.6 })
const responding = (schema) => ({ schema: { response: { 200: schema } } })
const Named = Type.Object({ name: Type.String() })

t.test("aliases share a serializer, made by the scope's own compiler", async (t) => {
  const app = await createApp(t)
  let compiled = 0
  app.aliasRoute(paths, 'GET', responding(Named), value)
  app.setSerializerCompiler(({ schema }) => {
    compiled++
    return () => JSON.stringify(Object.keys(schema.properties))
  })
  t.strictSame(
    await Promise.all(paths.map((url) => json(app, url))),
    paths.map(() => ['name'])
  )
  t.equal(compiled, 2, 'the first route and one for the other seven')
})

t.test('a compiler that looks at the route is asked for each', async (t) => {
  const app = await createApp(t)
  app.setSerializerCompiler(
    ({ url }) =>
      () =>
        JSON.stringify([url])
  )
  app.aliasRoute(paths, 'GET', responding(Named), value)
  t.strictSame((await Promise.all(paths.map((url) => json(app, url)))).flat(), paths)
})

t.test("each scope's shared schemas and the server's options apply", async (t) => {
  const app = await createApp(t, {}, { serializerOpts: { rounding: 'ceil' } })
  const options = responding(Type.Ref('Item'))
  app.aliasRoute(paths, 'GET', responding(Type.Object({ cents: Type.Integer() })), value)
  for (const field of ['id', 'name']) {
    app.register(
      async (scope) =>
        scope
          .aliasRoute(paths, 'GET', options, value)
          .addSchema(Type.Object({ [field]: Type.Any() }, { $id: 'Item' })),
      { prefix: `/${field}` }
    )
  }
  t.strictSame(
    [await json(app, '/d'), await json(app, '/id/d'), await json(app, '/name/d')],
    [{ cents: 2 }, { id: 1 }, { name: 'x' }]
  )
})

t.test("a route's or plugin's compiler is kept, as is a change to one route", async (t) => {
  const app = await createApp(t)
  app.addHook('onRoute', (route) => {
    if (route.url === '/a' || route.url === '/c') {
      route.serializerCompiler ??= () => () => '["plugin"]'
    }
    if (route.url === '/d') route.schema.response[200] = true
  })
  app.aliasRoute(
    [...paths, { path: '/e', serializerCompiler: () => () => '["own"]' }],
    'GET',
    responding(Named),
    value
  )
  t.strictSame(await Promise.all([...paths, '/e'].map((url) => json(app, url))), [
    ['plugin'],
    { name: 'x' },
    ['plugin'],
    await value(),
    ['own']
  ])
})

t.test('equal schemas are compiled once in a scope, whichever routes have them', async (t) => {
  const built = { factories: 0, validators: 0 }
  const buildValidator = () => {
    built.factories++
    return ({ schema }) => {
      built.validators++
      return (value) =>
        schema.required.every((name) => name in value) || { error: new Error('lacks') }
    }
  }
  const app = await createApp(t, {}, { schemaController: { compilersFactory: { buildValidator } } })
  app.addSchema({ $id: 'Shared' })
  for (const [at, name] of ['a', 'a', 'a', 'b'].entries()) {
    app.aliasRoute(
      [`/${at}`, `/old/${at}`],
      'GET',
      { schema: { querystring: Type.Object({ [name]: Type.String() }) } },
      value
    )
  }
  t.strictSame(
    await statuses(app, ['/old/2?a', '/old/2?b', '/old/3?a', '/old/3?b']),
    [200, 400, 400, 200]
  )
  t.strictSame(
    built,
    { factories: 1, validators: 3 },
    'the first route, and one for each other schema'
  )
})

t.test('schemas that differ only in what JSON cannot show are not shared', async (t) => {
  const app = await createApp(t)
  const tag = Symbol('tag')
  app.setSerializerCompiler(
    ({ schema }) =>
      () =>
        JSON.stringify([schema[tag]?.() ?? schema.hidden ?? false])
  )
  const schemas = [
    {},
    { [tag]: () => 1 },
    { [tag]: () => 2 },
    Object.defineProperty({}, 'hidden', { value: 3 }),
    {}
  ]
  for (const [at, schema] of schemas.entries()) {
    app.aliasRoute(`/${at}`, 'GET', responding(schema), value)
  }
  t.strictSame((await Promise.all(schemas.map((_, at) => json(app, `/${at}`)))).flat(), [
    false,
    1,
    2,
    3,
    false
  ])
})

t.test('each scope validates by its own shared schemas, also after a refusal', async (t) => {
  const app = await createApp(t)
  const options = { schema: { querystring: { $ref: 'Query' } } }
  app.get('/b/taken', { schema: { querystring: Type.Object({}) } }, value)
  for (const name of ['a', 'b']) {
    app.register(async (scope) => {
      scope.addSchema(Type.Object({ [name]: Type.String() }, { $id: 'Query' }))
      if (name === 'b') {
        t.throws(() => scope.aliasRoute('/taken', 'GET', options, value), {
          code: 'FST_ALIAS_ROUTE_CLASH'
        })
      }
      scope.aliasRoute(paths, 'GET', options, value)
    }, { prefix: `/${name}` })
  }
  t.strictSame(await statuses(app, ['/a/d?a', '/a/d?b', '/b/a?a', '/b/d?b']), [200, 400, 400, 200])
})

t.test('lower-case header names share a validator, and others are lower-cased', async (t) => {
  const short = Type.Optional(Type.String({ maxLength: 3 }))
  const schemas = {
    lower: () => Type.Object({ 'x-key': short }, { additionalProperties: true }),
    upper: () => Type.Object({ 'X-Key': short }),
    nested: () => ({ type: 'object', allOf: [Type.Object({ 'X-Key': short })] }),
    bare: () => ({ type: 'object' })
  }
  const compiled = []
  const counting = (ajv) => {
    const compile = ajv.compile.bind(ajv)
    ajv.compile = (schema) => compiled.push(schema) && compile(schema)
  }
  const app = await createApp(t, {}, { ajv: { plugins: [counting] } })
  app.aliasRoute('/first', 'POST', { schema: { querystring: Named } }, value)
  for (const [name, headers] of Object.entries(schemas)) {
    for (const path of paths) {
      app.aliasRoute(`/${name}${path}`, 'POST', { schema: { headers: headers() } }, value)
    }
  }

  // Early releases of Fastify leave nested names as they are.
  app.post('/plain/d', { schema: { headers: schemas.nested() } }, value)

  const requests = [...Object.keys(schemas), 'plain'].map((name) => ({
    method: 'POST',
    url: `/${name}/d`,
    headers: { 'x-key': 'long' }
  }))
  const [lower, upper, nested, bare, plain] = await statuses(app, requests)
  t.strictSame([lower, upper, nested, bare], [400, 400, plain, 200])
  t.equal(compiled.filter(({ additionalProperties }) => additionalProperties).length, 1)
})

t.test('a header name in capitals that is added after the route stops the start', async (t) => {
  const app = await createApp(t)
  const headers = Type.Object({})
  app.aliasRoute(paths, 'POST', { schema: { headers } }, value)
  headers.properties['X-Key'] = Type.String({ maxLength: 3 })
  await t.rejects(app.ready(), {
    code: 'FST_ALIAS_NOT_ATTACHED',
    message: /^POST \/b: its headers schema changed/
  })
})

t.test('a bad schema still stops the start, and names its route', async (t) => {
  for (const schema of [
    { querystring: { type: 'nonsense' } },
    { response: { 200: { type: 'nonsense' } } }
  ]) {
    const app = await createApp(t)
    app
      .aliasRoute(paths, 'GET', { schema: { querystring: Named, response: { 200: Named } } }, value)
      .aliasRoute('/bad', 'GET', { schema }, value)
    await t.rejects(app.ready(), { code: /^FST_ERR_SCH_\w+_BUILD$/, message: /GET: \/bad/ })
  }
})

t.test('a response that is a shared schema leaves it there for a later $ref', async (t) => {
  const User = { ...Named, $id: 'User' }
  const list = responding(Type.Array(Type.Ref('User')))
  const ways = [
    (app) => app.aliasRoute(paths, 'GET', responding(User), value),
    (app) => app.get('/plain', responding(User), value),
    (app) => app.aliasRoute('/media', 'GET', responding({
      content: { 'application/json': { schema: User } }
    }), value)
  ]
  for (const declare of ways) {
    const app = await createApp(t)
    app.aliasRoute(['/before', '/earlier'], 'GET', list, async () => [await value()])
    declare(app)
    app.aliasRoute(['/after', '/later'], 'GET', list, async () => [await value()])
    app.addSchema(User)
    for (const url of ['/earlier', '/after', '/later']) {
      t.strictSame(await json(app, url), [{ name: 'x' }])
    }
  }
})

t.test('two schemas with one $id get a compiler each, where plain routes do', async (t) => {
  const buildValidator = () => {
    const ajv = new Ajv()
    return ({ schema }) => ajv.compile(schema)
  }
  const app = await createApp(t, {}, { schemaController: { compilersFactory: { buildValidator } } })
  app.addSchema({ $id: 'Shared' })
  for (const name of ['a', 'b']) {
    const filter = Type.Object({ [name]: Type.String() }, { $id: 'Filter' })
    const schema = { querystring: { allOf: [filter] } }
    app.aliasRoute([`/${name}`, `/old/${name}`], 'GET', { schema }, value)
  }
  t.strictSame(
    await statuses(app, ['/old/a?a', '/old/a?b', '/old/b?a', '/old/b?b']),
    [200, 400, 400, 200]
  )
})
