import { added, createRouter } from 'fastify-alias-router'
import t from 'tap'
import { createApp, documentOf, ok } from '../support/app.js'
import { sending, title, Titled, VERSIONS } from '../support/history.js'
import { Type } from '../support/typebox.js'

const Event = Type.Object({
  title: title(),
  status: added(Type.Optional(Type.String()), { in: 'v2' }),
  owner: Type.Optional(Type.Ref('Owner')),
  key: Type.Optional(Type.Ref('Key'))
})
const addShared = (app) =>
  app
    .addSchema({ ...Titled, $id: 'Owner' })
    .addSchema(Type.Object({ n: Type.Integer() }, { $id: 'Key' }))

t.test('apiSerializer gives what a route sends, with or without such a route', async (t) => {
  const event = {
    title: 'x',
    status: 'new',
    owner: { title: 'y', secret: 1 },
    key: { n: 1.5 },
    secret: 1
  }
  const routed = await createApp(t, { docs: true }, { serializerOpts: { rounding: 'ceil' } })
  const plugin = async (scope) =>
    scope.get('/a', { schema: { response: { 200: Event } } }, async () => event)
  await addShared(routed).register(createRouter().include(plugin), {
    versioning: { versions: VERSIONS }
  })
  t.throws(() => routed.apiSerializer(Event, 'v1'), {
    code: 'FST_ALIAS_INVALID_OPTION',
    message: /not ready/
  })
  await routed.ready()
  for (const version of [...VERSIONS, undefined]) {
    t.equal(
      routed.apiSerializer(Event, version)(event),
      (await routed.inject(`/${version ?? 'v3'}/a`)).body
    )
  }
  t.equal(
    routed.apiSerializer(Event, 'v1'),
    routed.apiSerializer(Event, 'V1'),
    'it is compiled once'
  )
  t.throws(() => routed.apiSerializer(Event, 'v9'), {
    code: 'FST_ALIAS_VERSION_UNKNOWN',
    statusCode: 500
  })
  t.throws(() => routed.apiSerializer('Event', 'v1'), { code: 'FST_ALIAS_INVALID_OPTION' })

  const bare = await createApp(t)
  await addShared(bare)
    .register(createRouter().get('/a', ok), { prefix: '/x', versioning: { versions: ['v1'] } })
    .register(createRouter().get('/a', ok), { versioning: { versions: VERSIONS } })
    .ready()
  t.equal(bare.apiSerializer(Event, 'v1')(event), '{"name":"x","owner":{"name":"y"},"key":{"n":1}}')
})

t.test('apiSerializer borrows the options of a scope that has a serializer', async (t) => {
  const app = await createApp(t, {}, { serializerOpts: { rounding: 'ceil' } })
  await app.register(createRouter().get('/first', ok).include(sending(Type.String(), ''))).ready()
  t.equal(app.apiSerializer(Type.Integer())(1.2), '2')
})

t.test('callbacks and webhooks have the shape of their version', async (t) => {
  const sends = (schema) => ({
    post: {
      requestBody: { content: { 'application/json': { schema, example: { title: 'x' } } } },
      responses: {
        200: { description: 'Done', content: { 'application/json': { schema: Titled } } }
      }
    }
  })
  const component = (name) => ({ $ref: `#/components/schemas/${name}` })
  const webhooks = {
    inline: sends(Titled),
    shared: sends(component('Owner')),
    written: sends(component('Written')),
    plain: sends(component('Key'))
  }
  for (const source of [{}, { header: 'api-version' }]) {
    const app = await createApp(t, {
      docs: { openapi: { webhooks, components: { schemas: { Written: Titled } } } }
    })
    const callbacks = { done: { '{$request.body#/url}': sends(Type.Ref('Owner')) } }
    await addShared(app).register(createRouter().post('/a', { schema: { callbacks } }, ok), {
      versioning: { versions: VERSIONS, ...source }
    })

    for (const [version, name] of [
      ['v1', 'name'],
      ['v2', 'title'],
      [undefined, 'title']
    ]) {
      const document = await documentOf(app, version)
      const [callback] = Object.values(Object.values(document.paths).at(-1).post.callbacks.done)
      const namesIn = ({
        content: {
          'application/json': { schema, example = { [name]: 1 } }
        }
      }) => [
        ...Object.keys(
          (schema.$ref ? document.components.schemas[schema.$ref.split('/').at(-1)] : schema)
            .properties
        ),
        ...Object.keys(example)
      ]
      const { inline, shared, written } = document.webhooks
      t.strictSame(
        [inline, shared, written, callback]
          .flatMap(({ post }) => [post.requestBody, post.responses[200]])
          .flatMap(namesIn),
        Array(16).fill(name),
        String(version)
      )
      t.notMatch(JSON.stringify(document), /alias-router|__shape/)
    }
  }
})

t.test("a webhook's references are followed, and a plain callback stays", async (t) => {
  const content = (schema) => ({ content: { 'application/json': { schema } } })
  const call = (requestBody) => ({
    post: { tags: ['hooks'], requestBody, responses: { 200: { description: 'OK' } } }
  })
  const openapi = {
    components: {
      requestBodies: {
        Paid: content(
          Type.Object({
            order: { $ref: '#/components/schemas/Order' },
            plain: { $ref: '#/components/schemas/Plain' },
            key: { $ref: '#/components/headers/Key/schema' }
          })
        )
      },
      headers: { Key: { schema: Type.String() } },
      schemas: { Plain: Type.Object({ item: { $ref: '#/components/schemas/Item' } }) }
    },
    webhooks: { paid: call({ $ref: '#/components/requestBodies/Paid' }) }
  }
  const app = await createApp(t, { docs: { openapi } })
  app
    .addSchema({ ...Titled, $id: 'Item' })
    .addSchema(
      Type.Object(
        { item: { $ref: 'Item' }, text: { $ref: '#/definitions/text' } },
        { $id: 'Order', definitions: { text: Type.String() } }
      )
    )
  const callbacks = { done: { '{$request.query.url}': call(content(Type.String())) } }
  await app.register(createRouter().post('/a', { schema: { body: Titled, callbacks } }, ok), {
    versioning: { versions: VERSIONS }
  })
  const { components, paths } = await documentOf(app, 'v1')
  t.strictSame(Object.keys(components.schemas.Item.properties), ['name'])
  t.match(JSON.stringify(paths['/v1/a'].post.callbacks), '"schema":{"type":"string"}')
})
