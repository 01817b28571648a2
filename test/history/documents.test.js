import swagger from '@fastify/swagger'
import { added, converted, createRouter, removed, renamed } from 'fastify-alias-router'
import t from 'tap'
import { createApp, documentOf, ok, valid } from '../support/app.js'
import { cents, historyApp, title, Titled, VERSIONS } from '../support/history.js'
import { Type } from '../support/typebox.js'

const fax = (version = 'v2') => removed(Type.String(), { in: version, value: () => '' })
const both = (schema) => ({ schema: { body: schema, response: { 200: schema } } })
const responseOf = (document, path) =>
  document.paths[path].post.responses[200].content['application/json'].schema
const requestOf = (document, path) =>
  document.paths[path].post.requestBody.content['application/json'].schema

t.test("each version's document has its own shapes, and no trace of annotations", async (t) => {
  const Product = Type.Object(
    { fax: fax(), title: title(Type.String({ $comment: 'own' })), cents: cents() },
    { examples: [{ title: 'Lamp', cents: 150 }] }
  )
  const app = await historyApp(t, createRouter().post('/a', both(Product), ok), (app) =>
    app.post('/plain', both(Titled), ok)
  )

  const v1 = await documentOf(app, 'v1')
  const properties = {
    fax: { type: 'string' },
    name: { type: 'string', $comment: 'own' },
    cents: { type: 'number' }
  }
  t.strictSame(responseOf(v1, '/v1/a'), {
    type: 'object',
    properties,
    required: ['fax', 'name', 'cents']
  })
  t.strictSame(requestOf(v1, '/v1/a').required, ['name', 'cents'])
  t.strictSame(v1.paths['/v1/a'].post.requestBody.content['application/json'].example, {
    fax: '',
    name: 'Lamp',
    cents: 1.5
  })
  t.strictSame(Object.keys(responseOf(await documentOf(app, 'v3'), '/v3/a').properties), [
    'title',
    'cents'
  ])
  for (const version of [undefined, ...VERSIONS]) {
    t.notMatch(JSON.stringify(app.apiDocument(version)), /alias-router|__shape/)
  }
})

t.test('a shared schema keeps its name, and its second shape gets a suffix', async (t) => {
  const router = createRouter().post('/a', both(Type.Ref('User')), ok)
  const app = await historyApp(t, router, (app) =>
    app
      .addSchema(Type.Object({ title: title(), fax: fax() }, { $id: 'User' }))
      .addSchema(Type.Object({}, { $id: 'Unused' }))
      .aliasRoute('/unversioned', 'POST', both(Type.Ref('User')), ok)
  )
  const schemasOf = (version) =>
    Object.entries(app.apiDocument(version).components.schemas)
      .map(([name, { required = [] }]) => `${name}: ${required}`)
      .sort()

  t.strictSame(schemasOf('v1'), ['User: name,fax', 'UserInput: name', 'User_newest: title'])
  t.strictSame(schemasOf('v2'), ['User: title'])
  t.strictSame(schemasOf(), ['Unused: ', 'User: title', 'User_v1: name,fax', 'User_v1Input: name'])
  t.strictSame(requestOf(app.apiDocument('v1'), '/v1/a'), {
    $ref: '#/components/schemas/UserInput'
  })
})

t.test("a suffix never takes another schema's name", async (t) => {
  const app = await historyApp(t, createRouter().post('/a', both(Type.Ref('User')), ok), (app) =>
    app
      .addSchema(Type.Object({ fax: fax() }, { $id: 'User' }))
      .addSchema(Type.String({ $id: 'UserInput' }))
  )
  const {
    components: { schemas },
    ...document
  } = app.apiDocument('v1')
  t.strictSame(schemas[requestOf(document, '/v1/a').$ref.split('/').at(-1)], {
    type: 'object',
    properties: { fax: { type: 'string' } }
  })
})

t.test("a discriminator follows its field's name", async (t) => {
  const branch = (kind) =>
    Type.Object({ kind: renamed(Type.Literal(kind), { in: 'v2', from: 'type' }) })
  for (const keyword of ['oneOf', 'anyOf']) {
    const response = {
      200: {
        type: 'object',
        discriminator: { propertyName: 'kind' },
        [keyword]: [branch('a'), branch('b')]
      }
    }
    const app = await historyApp(t, createRouter().post('/a', { schema: { response } }, ok))
    t.strictSame(responseOf(app.apiDocument('v1'), '/v1/a').discriminator, { propertyName: 'type' })
  }
})

t.test('each version lists what changed in it, in its own names', async (t) => {
  const Address = converted(Type.Object({}), {
    in: 'v3',
    from: Type.Object({ zip: renamed(Type.String(), { in: 'v2', from: 'code' }) }),
    up: (a) => a,
    down: (a) => a
  })
  const Product = Type.Object({
    label: renamed(title(), { in: 'v3', from: 'title' }),
    fax: fax(),
    status: added(Type.Optional(Titled), { in: 'v3' }),
    prices: Type.Array(cents('v2')),
    address: Address,
    parent: Type.Optional(Type.Ref('Product'))
  }, { $id: 'Product' })
  const router = createRouter()
    .post(['/a', '/b'], both(Type.Ref('Product')), ok)
    .get('/old', { until: 'v1' }, ok)
    .get('/new', { since: 'v2' }, ok)
    .get('/same', ok)
    .get('/redone', ok)
    .get('/redone', { since: 'v3' }, ok)
  const app = await historyApp(t, router, (app) => app.addSchema(Product))
  const changesIn = (version) =>
    app.apiDocument(version).info.description?.split(/\n+/)

  t.equal(changesIn('v1'), undefined)
  t.strictSame(changesIn('v2'), [
    '## Changes in v2',
    '### Operations',
    '- `GET /v1/old` is removed.',
    '- `GET /v2/new` is added.',
    '### Product',
    'In `POST /v2/a`.',
    '- `name` is renamed to `title`.',
    '- `fax` is removed. It was a string.',
    '- `prices[]` has a new format: it was a number, and is now an integer (minimum `0`).',
    '- `address.code` is renamed to `zip`.'
  ])
  t.strictSame(changesIn('v3'), [
    '## Changes in v3',
    '### Operations',
    '- `GET /v3/redone` is replaced.',
    '### Product',
    'In `POST /v3/a`.',
    '- `title` is renamed to `label`.',
    '- `status` is added. It is an object with `title` (a string), and optional.',
    '- `address` has a new format: it was an object with `zip` (a string), and is now ' +
      'an object.'
  ])
})

t.test('new history in a new version leaves the older documents unchanged', async (t) => {
  const Address = Type.Object({ city: Type.String() }, { $id: 'Address' })
  const treeOf = (fields) =>
    Type.Recursive((Self) => Type.Object({ ...fields, children: Type.Array(Self) }), {
      $id: 'Tree'
    })
  const today = {
    versions: ['v1', 'v2'],
    User: Type.Object(
      { fax: Type.String(), title: title(), price: Type.Number(), address: Address },
      { $id: 'User' }
    ),
    Tree: treeOf({ label: Type.String() }),
    Input: Type.Object({ title: title() })
  }
  const tomorrow = {
    versions: VERSIONS,
    User: Type.Object({
      fax: fax('v3'),
      label: renamed(title(), { in: 'v3', from: 'title' }),
      price: cents(),
      status: added(Type.String(), { in: 'v3' }),
      home: renamed(Address, { in: 'v3', from: 'address' })
    }, { $id: 'User' }),
    Tree: treeOf({ text: renamed(Type.String(), { in: 'v3', from: 'label' }) }),
    Input: Type.Object({ title: title(), status: added(Type.String(), { in: 'v3', default: '' }) })
  }

  for (const source of [{}, { header: 'api-version' }]) {
    const [before, after] = await Promise.all(
      [today, tomorrow].map(async ({ versions, User, Tree, Input }) => {
        const app = await createApp(t, { docs: true })
        const router = createRouter()
          .post(
            ['/users', '/people'],
            { schema: { body: Input, response: { 200: Type.Ref('User'), 201: Tree } } },
            ok
          )
          .get('/address', { schema: { response: { 200: Type.Array(Address) } } }, ok)
        await app.addSchema(User).register(router, { versioning: { versions, ...source } })
        return [await documentOf(app, 'v1'), await documentOf(app, 'v2')]
      })
    )
    t.strictSame(after, before)
  }
})

t.test("an app's own OpenAPI 3.0 document stays valid", async (t) => {
  const app = await createApp(t)
  await app.register(swagger, { openapi: {} })
  app.addSchema(
    Type.Object({
      title: title(),
      note: Type.Optional(Type.Union([Type.String(), Type.Null()], { default: null }))
    }, { $id: 'User' })
  )
  await app.register(createRouter().post('/a', both(Type.Ref('User')), ok), {
    versioning: { versions: VERSIONS }
  })
  await app.ready()
  t.equal(Object.keys((await valid(app.swagger())).paths).length, 3)
})
