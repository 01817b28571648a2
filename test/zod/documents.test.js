import swagger from '@fastify/swagger'
import { toStandardJsonSchema } from '@valibot/to-json-schema'
import { type } from 'arktype'
import Fastify from 'fastify'
import aliasRouter, { changed, removed, renamed } from 'fastify-alias-router'
import { jsonSchemaTransform, jsonSchemaTransformObject } from 'fastify-type-provider-zod'
import { fastifyZodOpenApiPlugin, fastifyZodOpenApiTransformers } from 'fastify-zod-openapi'
import t from 'tap'
import * as valibot from 'valibot'
import { z } from 'zod'
import * as mini from 'zod/mini'
import { z as three } from 'zod/v3'
import { documentOf, ok, valid } from '../support/app.js'
import { VERSIONS } from '../support/history.js'
import { Day, PROVIDERS, zodApp } from '../support/zod.js'

const anything = { validatorCompiler: () => () => true, serializerCompiler: () => JSON.stringify }
const schemaIn = ({ content }) => content['application/json'].schema
const reference = (name) => ({ $ref: `#/components/schemas/${name}` })

async function operationFor (t, schema, options) {
  const app = await zodApp(t, anything, options)
  const document = await documentOf(app.post('/a', { schema }, ok), 'v1')
  return { ...document.paths['/v1/a'].post, schemas: document.components.schemas }
}

const Address = z.object({ city: z.string() }).meta({ id: 'Address' })
const User = z.object({
  fullName: renamed(z.string().max(50).describe('As printed'), { in: 'v2', from: 'name' }),
  note: changed(z.string().max(5), { in: 'v2', from: z.string().max(500) }),
  fax: removed(z.string(), { in: 'v2', value: () => '' }),
  address: Address
}).meta({ id: 'User', examples: [{ fullName: 'A', note: '', address: { city: 'B' } }] })
const Tree = z.object({
  title: renamed(z.string(), { in: 'v2', from: 'name' }),
  get kids () { return z.array(Tree) }
}).meta({ id: 'Tree' })

function addRoutes (app) {
  const params = z.object({ id: z.coerce.number() })
  app.put('/users/:id', { schema: { params, body: User, response: { 200: User } } }, ok)
  app.get('/tree', { schema: { response: { 200: Tree } } }, ok)
  const querystring = z.object({ text: renamed(z.string(), { in: 'v2', from: 'q' }) })
  const owner = renamed(User, { in: 'v2', from: 'user' })
  app.aliasRoute(['/search', '/find'], 'GET',
    { schema: { querystring, response: { 200: z.object({ owner }) } } }, ok)
  return app
}

async function assertVersions (t, app) {
  const [oldest, newer] = [await documentOf(app, 'v1'), await documentOf(app, 'v2')]
  await documentOf(app)
  const { schemas } = oldest.components
  t.strictSame(Object.keys(schemas).sort(),
    ['Address', 'AddressInput', 'Tree', 'User', 'UserInput'])
  t.strictSame(schemas.User.properties, {
    name: { type: 'string', maxLength: 50, description: 'As printed' },
    note: { type: 'string', maxLength: 500 },
    fax: { type: 'string' },
    address: reference('Address')
  })
  t.strictSame(schemas.User.required, ['name', 'note', 'fax', 'address'])
  t.strictSame(schemas.User.examples, [{ name: 'A', note: '', fax: '', address: { city: 'B' } }])
  t.strictSame(schemas.UserInput.required, ['name', 'note', 'address'])
  t.strictSame(schemas.Tree.properties,
    { name: { type: 'string' }, kids: { type: 'array', items: reference('Tree') } })

  const { parameters, responses } = oldest.paths['/v1/find'].get
  t.strictSame(parameters.map(({ name }) => name), ['q'])
  t.strictSame(schemaIn(responses[200]).properties, { user: reference('User') })
  t.strictSame(newer.components.schemas.User.required, ['fullName', 'note', 'address'])
  t.match(newer.info.description, '`name` is renamed to `fullName`')
  t.notMatch(JSON.stringify([oldest, newer]), /_zod|"def"|__shape|__serial|\$schema/)
}

t.test('each version has its shapes and components, with no set-up', async (t) => {
  await assertVersions(t, addRoutes(await zodApp(t)))
})

const OWN_SWAGGERS = {
  'fastify-type-provider-zod': (app) => app.register(swagger, {
    openapi: { openapi: '3.1.0' },
    transform: jsonSchemaTransform,
    transformObject: jsonSchemaTransformObject
  }),
  'fastify-zod-openapi': (app) => app.register(fastifyZodOpenApiPlugin)
    .register(swagger, { openapi: { openapi: '3.1.0' }, ...fastifyZodOpenApiTransformers })
}

for (const [name, addSwagger] of Object.entries(OWN_SWAGGERS)) {
  t.test(`and beside the app's own swagger, with ${name}`, async (t) => {
    const app = Fastify()
    t.teardown(() => app.close())
    const { validatorCompiler, serializerCompiler } = PROVIDERS[name]
    app.setValidatorCompiler(validatorCompiler).setSerializerCompiler(serializerCompiler)
    await addSwagger(app)
    const versioning = { versions: VERSIONS, default: 'v1' }
    await app.register(aliasRouter, { docs: true, versioning })
    await assertVersions(t, addRoutes(app))

    const { paths } = await valid(app.swagger())
    const { properties } = schemaIn(paths['/users/{id}'].put.requestBody)
    t.strictSame(Object.keys(properties), ['name', 'note', 'fax', 'address'])
  })
}

t.test('and with a provider\'s transform, which leaves work for later', async (t) => {
  const transforms = [{ transform: jsonSchemaTransform }, fastifyZodOpenApiTransformers]
  for (const options of transforms) {
    const app = await zodApp(t, anything, { docs: { swagger: options } })
    await app.register(fastifyZodOpenApiPlugin)
    const querystring = z.object({ text: z.string().max(5) })
    const body = z.object({ address: Address })
    app.put('/a', { schema: { querystring, body, response: { 204: z.void() }, tags: ['a'] } }, ok)
    const { paths, components } = await documentOf(app, 'v1')
    const { parameters, requestBody } = paths['/v1/a'].put
    t.strictSame(parameters[0].schema, { type: 'string', maxLength: 5 })
    t.strictSame(schemaIn(requestBody).properties, { address: reference('Address') })
    t.strictSame(components.schemas.Address.required, ['city'])
  }
})

t.test('a default around a field with history is in the version\'s shape', async (t) => {
  const Item = z.object({ title: renamed(z.string(), { in: 'v2', from: 'name' }) })
  const schema = z.object({
    list: z.array(Item).default([]),
    first: Item.default({ title: 'a' }),
    caught: Item.catch({ title: 'b' })
  })
  const { requestBody, responses } =
    await operationFor(t, { body: schema, response: { 200: schema } })
  for (const { properties } of [requestBody, responses[200]].map(schemaIn)) {
    t.strictSame(Object.values(properties).map((field) => field.default),
      [[], { name: 'a' }, { name: 'b' }])
  }
  t.strictSame(schemaIn(responses[200]).required, ['list', 'first', 'caught'])
})

t.test('a second app adds no further ids to Zod\'s registry', async (t) => {
  const ids = () =>
    Object.keys(z.toJSONSchema(z.globalRegistry, { unrepresentable: 'any' }).schemas)
  addRoutes(await zodApp(t))
  const before = ids()
  addRoutes(await zodApp(t))
  t.ok(before.includes('Tree_v1'))
  t.strictSame(ids(), before)
})

t.test('a request is described as it is sent, and a response too', async (t) => {
  const schema = z.object({
    day: Day.describe('A day'),
    since: Day.default(() => new Date()),
    id: z.string().default(() => crypto.randomUUID()),
    size: z.string().transform(Number).pipe(z.number())
  })
  const { requestBody, responses } =
    await operationFor(t, { body: schema, response: { 200: schema } })
  const outline = ({ properties }) => Object.values(properties).map((field) =>
    [field.type, field.format, field.default, field.description].filter(Boolean).join(' '))
  t.strictSame(outline(schemaIn(requestBody)),
    ['string date A day', 'string date', 'string', 'string'])
  t.strictSame(outline(schemaIn(responses[200])),
    ['string date A day', 'string date', 'string', 'number'])
})

t.test('a date is text in a URL and in a response; other parts can say their type', async (t) => {
  const dateTime = { type: 'string', format: 'date-time' }
  const { parameters, requestBody, responses } = await operationFor(t, {
    querystring: z.object({ since: z.coerce.date(), n: z.preprocess(Number, z.number()) }),
    body: z.object({ at: z.coerce.date().meta(dateTime) }),
    response: { 200: z.object({ at: z.date() }), 204: z.void() }
  })
  t.strictSame(parameters.map(({ schema }) => schema), [dateTime, { type: 'number' }])
  t.strictSame([requestBody, responses[200]].map((one) => schemaIn(one).properties.at),
    [dateTime, dateTime])
  t.equal(responses[204].content, undefined)
})

t.test('a document of OpenAPI 3.0 has that version\'s keywords', async (t) => {
  const docs = { openapi: { openapi: '3.0.3' } }
  const body = z.object({ note: z.string().nullable() }).meta({ id: 'Note' })
  const { schemas } = await operationFor(t, { body }, { docs })
  t.strictSame(schemas.Note.properties.note, { nullable: true, type: 'string' })
})

t.test('a recursive schema without a name gets one', async (t) => {
  const Chain = z.object({ get next () { return Chain.optional() } })
  const { schemas } = await operationFor(t, { body: Chain, response: { 200: z.array(Chain) } })
  t.strictSame(Object.keys(schemas).map((name) => /^Schema_\w{6}$/.test(name)), [true, true])
})

t.test('headers of a response, and callbacks, are translated too', async (t) => {
  const content = { 'application/json': { schema: z.object({ id: z.string() }) } }
  const post = { requestBody: { content }, responses: { 200: { description: 'Taken' } } }
  const { responses, callbacks } = await operationFor(t, {
    response: { 200: { description: 'Made', content, headers: z.object({ etag: z.string() }) } },
    callbacks: { done: { '{$request.body#/url}': { post } } }
  })
  t.strictSame(responses[200].headers.etag.schema, { type: 'string' })
  t.notMatch(JSON.stringify(callbacks), /_zod|"def"/)
})

t.test('Valibot, ArkType and zod/mini describe themselves', async (t) => {
  const text = valibot.pipe(valibot.string(), valibot.maxLength(5))
  const schemas = [
    toStandardJsonSchema(valibot.object({ text })),
    type({ text: 'string <= 5' }),
    mini.object({ text: mini.string().check(mini.maxLength(5)) })
  ]
  for (const schema of schemas) {
    const { parameters, requestBody, responses } =
      await operationFor(t, { querystring: schema, body: schema, response: { 200: schema } })
    const inBodies = [requestBody, responses[200]].map((one) => schemaIn(one).properties.text)
    for (const field of [parameters[0].schema, ...inBodies]) {
      t.strictSame({ ...field }, { type: 'string', maxLength: 5 })
    }
  }
})

t.test('the error for a part without a JSON form names its field', async (t) => {
  await t.rejects(operationFor(t, { body: z.object({ task: z.object({ due: z.date() }) }) }),
    { message: 'Zod cannot describe the date in "due". Give that part a "type" with .meta()' })
})

t.test('a schema that cannot describe itself is an error, unless it is hidden', async (t) => {
  const joiLike = new (class { validate () {} })()
  const schemas = [valibot.object({}), three.object({}), joiLike, z.custom()]
  for (const body of schemas) {
    await t.rejects(operationFor(t, { body }), {
      code: 'FST_ALIAS_DOCS_UNAVAILABLE',
      message: /^POST \/v1\/a: schema\.body has no JSON Schema: .* docs\.swagger\.transform/
    })
    const app = await zodApp(t, anything)
    t.strictSame((await documentOf(app.post('/a', { schema: { body, hide: true } }, ok))).paths, {})
  }
})
