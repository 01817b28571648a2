import { Type } from '@sinclair/typebox'
import t from 'tap'
import { createApp, json } from '../support/app.js'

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
  t.same(await Promise.all(paths.map((url) => json(app, url))), paths.map(() => ['name']))
  t.equal(compiled, 2, 'the first route and one for the other seven')
})

t.test('a compiler that looks at the route is asked for each', async (t) => {
  const app = await createApp(t)
  app.setSerializerCompiler(({ url }) => () => JSON.stringify([url]))
  app.aliasRoute(paths, 'GET', responding(Named), value)
  t.same((await Promise.all(paths.map((url) => json(app, url)))).flat(), paths)
})

t.test("each scope's shared schemas and the server's options apply", async (t) => {
  const app = await createApp(t, {}, { serializerOpts: { rounding: 'ceil' } })
  const options = responding(Type.Ref('Item'))
  app.aliasRoute(paths, 'GET', responding(Type.Object({ cents: Type.Integer() })), value)
  for (const field of ['id', 'name']) {
    app.register(async (scope) => scope.aliasRoute(paths, 'GET', options, value).addSchema(Type.Object({ [field]: Type.Any() }, { $id: 'Item' })), { prefix: `/${field}` })
  }
  t.same([await json(app, '/d'), await json(app, '/id/d'), await json(app, '/name/d')], [{ cents: 2 }, { id: 1 }, { name: 'x' }])
})

t.test('a compiler that a route or a plugin sets is kept, and so is a plugin\'s change to one route', async (t) => {
  const app = await createApp(t)
  app.addHook('onRoute', (route) => {
    if (route.url === '/a' || route.url === '/c') route.serializerCompiler ??= () => () => '["plugin"]'
    if (route.url === '/d') route.schema.response[200] = true
  })
  app.aliasRoute([...paths, { path: '/e', serializerCompiler: () => () => '["own"]' }], 'GET', responding(Named), value)
  t.same(await Promise.all([...paths, '/e'].map((url) => json(app, url))), [['plugin'], { name: 'x' }, ['plugin'], await value(), ['own']])
})
