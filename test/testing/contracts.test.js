import { Type } from '@sinclair/typebox'
import { added, changed, converted, removed, renamed } from 'fastify-alias-router'
import { checkContracts, freezeContract } from 'fastify-alias-router/testing'
import t from 'tap'
import { ok } from '../support/app.js'
import {
  answering, appWith, errorBetween, findingsBetween, posting, sending
} from '../support/contracts.js'

const { String: Text, Integer, Optional, Object: Fields } = Type
const changesOf = (findings) => findings.map(({ field, change }) => `${field} ${change}`.trim())
const oneOf = (...values) => Type.Union(values.map((value) => Type.Literal(value)))

t.test('the annotation that a finding offers mends the break', async (t) => {
  // The text of the fix is run, with what it leaves open filled in.
  const cases = [
    [answering, { name: Text() }, { title: Text() }, 'title', 'renamed', []],
    [sending, { name: Text() }, { title: Text(), note: Optional(Text()) }, 'title', 'renamed', []],
    [answering, { fax: Text() }, {}, 'fax', 'removed', ['() => ""']],
    [sending, { fax: Optional(Text()) }, {}, 'fax', 'removed', []],
    [sending, {}, { size: Integer() }, 'size', 'added', ['1']],
    [sending, { size: Optional(Integer()) }, { size: Integer() }, 'size', 'changed', ['1']],
    [sending, { text: Text() }, { text: Text({ maxLength: 3 }) }, 'text', 'changed', []],
    [
      sending,
      { kind: oneOf('a', 'b') },
      { kind: oneOf('a') },
      'kind',
      'converted',
      ['() => "a"', 'String']
    ],
    [
      sending,
      { size: Optional(Integer({ default: 1 })) },
      { size: Optional(Integer({ default: 2 })) },
      'size',
      'changed',
      []
    ],
    [
      sending,
      { tags: Type.Array(Text()) },
      { tags: Type.Array(Text({ minLength: 1 })) },
      'tags',
      'changed',
      []
    ],
    [answering, { id: Integer() }, { id: Text() }, 'id', 'converted', ['String', 'Number']],
    [
      answering,
      { kind: oneOf('a', 'b') },
      { kind: oneOf('a', 'b', 'c') },
      'kind',
      'converted',
      ['String', '() => "a"']
    ]
  ]
  for (const [route, before, after, name, helper, blanks] of cases) {
    const [{ fix }, ...others] = await findingsBetween(t, route(before), route(after))
    t.match([fix, others.length], [new RegExp(`^${helper}\\(.*in: 'v2'`), 0], fix)
    const code = fix.replace('(…', '(field').replace(/…/g, () => blanks.shift())
    // eslint-disable-next-line no-new-func
    const mended = new Function(
      '{ Type, field, added, changed, converted, removed, renamed }',
      `return ${code}`
    )({ Type, field: after[name], added, changed, converted, removed, renamed })
    t.strictSame(
      await findingsBetween(t, route(before), route({ ...after, [name]: mended })),
      [],
      code
    )
  }

  const created = (schema) => posting({ response: { 201: schema } }, { statusCode: 201 })
  t.hasStrict(await findingsBetween(t, answering({}), created(Fields({}))), [
    { field: 'response[201]', fix: "renamed(…, { in: 'v2', from: '200' })" }
  ])
  t.strictSame(
    await findingsBetween(
      t,
      answering({}),
      created(renamed(Fields({}), { in: 'v2', from: '200' }))
    ),
    []
  )
})

t.test('the report says once what broke, for whom, and what mends it', async (t) => {
  const api = (name) => (router) => {
    const User = Fields({ [name]: Text() })
    return router
      .get(
        ['/users/:id', '/people/:id', { path: '/me', params: { id: 1 } }],
        { schema: { response: { 200: User } } },
        ok
      )
      .post(
        ['/users', '/people'],
        { schema: { body: User, response: { 200: Fields({ users: Type.Array(User) }) } } },
        ok
      )
  }
  const directory = t.testdir()
  for (const version of ['v1', 'v2']) {
    await freezeContract(await appWith(t, api('name')), version, { directory })
  }
  const errorWith = async (versions) =>
    checkContracts(await appWith(t, api('fullName'), { versioning: { versions } }), {
      directory
    }).catch((error) => error)

  const { code, message, findings } = await errorWith(['v1', 'v2', 'v3'])
  t.equal(code, 'FST_ALIAS_CONTRACT_BROKEN')
  t.equal(
    message,
    `checkContracts(): 1 change breaks clients of frozen versions.

1. For v1, v2: name is gone, and seems to be called fullName now.
     v1  GET /v1/users/{id} and 2 aliases  response[200].name
     v1  POST /v1/users and 1 alias  body.name
     v1  POST /v1/users and 1 alias  response[200].users[].name
     v2  GET /v2/users/{id} and 2 aliases  response[200].name
     v2  POST /v2/users and 1 alias  body.name
     v2  POST /v2/users and 1 alias  response[200].users[].name
   Fix: renamed(…, { in: 'v3', from: 'name' })
   Or, if it is not the same field: removed(Type.String(), { in: 'v3', value: … })`
  )
  t.hasStrict(findings[0], {
    version: 'v1',
    method: 'GET',
    url: '/v1/users/{id}',
    aliases: ['/v1/me', '/v1/people/{id}']
  })
  t.strictSame(findings, JSON.parse(JSON.stringify(findings)))
  t.match(
    (await errorWith(['v1', 'v2'])).message,
    "in: 'v3', from: 'name' }), after adding 'v3' to \"versions\""
  )
})

t.test('what only adds or explains is no break', async (t) => {
  const before = (router) =>
    router.post('/a/:id', {
      deprecated: true,
      schema: {
        params: Fields({ id: Integer() }),
        querystring: Fields({ q: Text({ maxLength: 3 }) }),
        body: Type.Ref('Old'),
        response: { 200: Type.Ref('Old'), 404: Fields({}) }
      }
    }, ok)
  const after = (router) =>
    router.get('/new', ok).post(['/a/:key', '/b/:key'], {
      schema: {
        description: 'Now explained',
        params: Fields({ key: Text() }),
        querystring: Fields({ page: Integer({ default: 1 }), q: Optional(Text()) }),
        body: Type.Ref('New'),
        response: { 200: Type.Ref('New'), 409: Fields({}) }
      }
    }, ok)
  const Old = Fields({ a: Text(), b: Integer() }, { $id: 'Old', additionalProperties: false })
  const New = Fields(
    { c: Optional(Text()), b: Integer({ examples: [1] }), a: Text() },
    { $id: 'New', additionalProperties: false }
  )
  t.strictSame(
    await findingsBetween(
      t,
      before,
      after,
      { schemas: [Old] },
      { schemas: [New], basePath: '/shop', versioning: { versions: ['v1', 'v2', 'v3'] } }
    ),
    []
  )
})

t.test('an operation or version may go only after its sunset', async (t) => {
  const at = (day) => ({ clock: () => Date.parse(day) })
  const deprecated = { sunset: '2027-06-30' }
  const both = (old) => (router) => router.get(['/a', { path: '/old', ...old }], ok)
  const one = (router) => router.get('/a', ok)

  t.hasStrict(await findingsBetween(t, both(), one), [
    {
      url: '/v1/old',
      change: 'GET /v1/old is gone without a sunset',
      fix: "Keep it with until: 'v1'. To end it, give it a sunset and freeze again."
    }
  ])
  t.match(await findingsBetween(t, both({ deprecated }), one, at('2027-06-29')), [
    { change: /before its sunset, 2027-06-30/ }
  ])
  t.match(
    await findingsBetween(
      t,
      both({ deprecated }),
      both({ deprecated: { sunset: '2027-01-01', enforce: true } }),
      at('2027-06-29')
    ),
    [{ change: /before its sunset/ }]
  )
  t.strictSame(await findingsBetween(t, both({ deprecated }), one, at('2027-06-30')), [])

  const withoutV1 = (day, v1) =>
    findingsBetween(
      t,
      both(),
      one,
      { versioning: { versions: [v1, 'v2'], default: 'v1' } },
      { ...at(day), versioning: { versions: ['v2'] } }
    )
  t.match(await withoutV1('2027-06-29', { name: 'v1', deprecated }), [
    { url: '/v1/a', aliases: ['/v1/old'], change: /the version is gone before/ }
  ])
  t.match(await withoutV1('2030-01-01', 'v1'), [{ change: /the version is gone without/ }])
  t.strictSame(await withoutV1('2027-06-30', { name: 'v1', deprecated }), [])
})

t.test('a request that names no version must still get the same', async (t) => {
  const route = (router) => router.get('/a/:id?', ok)
  const between = (before, after, more) =>
    findingsBetween(t, route, route, { versioning: before }, { versioning: after, ...more })
  t.match(await between({ default: 'v1' }, { default: 'v2' }), [
    { url: '/a', change: /names no version now gets v2/ },
    { url: '/a/{id}' }
  ])
  t.match(await between({ default: 'v1' }, {}), [{ change: /now gets none/ }])
  t.match(
    changesOf(
      await between({ default: 'v1', mediaType: 'shop' }, { default: 'v2', mediaType: 'shop' })
    ),
    [/now gets v2/, /now gets v2/]
  )
  t.strictSame(await between({ default: 'v1', header: 'v' }, { default: 'v1', header: 'v' }), [])
  t.strictSame(await between({ header: 'v' }, { default: 'v2', header: 'v' }), [])
  t.strictSame(
    await between({ default: { name: 'v1', deprecated: { sunset: '2020-01-01' } } }, {}),
    []
  )

  const legacy = (router) => router.get(['/a', { path: '/legacy', absolute: true }], ok)
  t.strictSame(changesOf(await findingsBetween(t, legacy, (router) => router.get('/a', ok))), [
    'GET /legacy is gone without a sunset'
  ])
  t.strictSame(
    changesOf(
      await findingsBetween(t, route, (router) => router.get('/a', ok), {
        versioning: { default: 'v1' }
      })
    ),
    ['GET /v1/a/{id} is gone without a sunset']
  )
})

t.test('parameters, bodies, statuses, headers and media types', async (t) => {
  const content = (...types) => ({
    content: Object.fromEntries(types.map((type) => [type, { schema: Fields({}) }]))
  })
  const anyKeyword = { validatorCompiler: () => () => true }
  const withHeaders = (headers) => ({ response: { 200: Fields({}, { headers }) } })
  const cases = [
    [
      { querystring: Fields({ q: Optional(Text()) }) },
      { querystring: Fields({ q: Text() }) },
      'querystring.q q: it is now required'
    ],
    [{ querystring: Fields({ q: Optional(Integer()) }) }, {}, 'querystring.q q is gone'],
    [
      { querystring: Fields({ q: Type.Array(Text()) }) },
      { querystring: Fields({ q: Type.Array(Text()) }, { style: 'pipeDelimited' }) },
      'querystring.q q is encoded in another way'
    ],
    [
      { querystring: Fields({ q: Fields({ a: Text() }, { 'x-consume': 'application/json' }) }) },
      { querystring: Fields({ q: Fields({}, { 'x-consume': 'application/json' }) }) },
      'querystring.q.a a is gone'
    ],
    [
      { headers: Fields({ 'X-A': Text() }) },
      { headers: Fields({ 'x-a': Text(), 'X-B': Text() }) },
      'headers.x-b x-b is new, and required'
    ],
    [{}, { body: Fields({}) }, 'body a body is now required'],
    [
      { body: content('application/json', 'text/json') },
      { body: content('application/json') },
      'body the media type text/json is gone'
    ],
    [
      { response: { 200: content('application/json', 'text/csv') } },
      { response: { 200: content('text/csv') } },
      'response[200] the media type application/json is gone'
    ],
    [
      { response: { 200: Text() } },
      { response: { 200: Text(), 202: Text() } },
      'response[202] 202 is a new success status'
    ],
    [
      { response: { 200: Text(), 202: Text() } },
      { response: { 200: Text() } },
      'the success status 202 is gone'
    ],
    [
      { response: { '2xx': Text() } },
      { response: { 200: Integer() } },
      'response[200] it was string, and is now integer'
    ],
    [
      { response: { 404: Fields({ code: Text() }) } },
      { response: { 404: Fields({}) } },
      'response[404].code code is gone'
    ],
    [withHeaders({ etag: Text() }), withHeaders({}), 'response[200] headers.etag etag is gone']
  ]
  for (const [before, after, expected] of cases) {
    t.strictSame(
      changesOf(await findingsBetween(t, posting(before, anyKeyword), posting(after, anyKeyword))),
      [expected]
    )
  }
  t.match(await findingsBetween(t, posting({}), posting({ headers: Fields({ key: Text() }) })), [
    { fix: /^Restore it, .* since: 'v2'$/ }
  ])
})

t.test('credentials that were enough must still be, whatever their scheme is called', async (t) => {
  const key = { type: 'apiKey', in: 'header', name: 'X-Key' }
  const securitySchemes = {
    key,
    same: { ...key, name: 'x-key' },
    token: { type: 'http', scheme: 'bearer' }
  }
  const options = { docs: { openapi: { components: { securitySchemes } } } }
  const breaks = async (before, after) =>
    (await findingsBetween(t, posting({ security: before }), posting({ security: after }), options))
      .length
  t.strictSame([
    await breaks(undefined, [{ key: [] }]),
    await breaks([{ key: [] }], [{ key: [], token: [] }]),
    await breaks([{ key: [] }, { token: [] }], [{ key: [] }]),
    await breaks([{ token: ['read'] }], [{ token: ['read', 'write'] }]),
    await breaks([{ key: [] }], [{ same: [] }, { token: [] }]),
    await breaks([{ token: ['read'] }], [])
  ], [1, 1, 1, 1, 0, 0])
})

t.test('a client reads the request of a webhook or callback', async (t) => {
  const call = (fields) => ({
    post: {
      requestBody: { content: { 'application/json': { schema: Fields(fields) } } },
      responses: { 200: { description: 'OK' } }
    }
  })
  const hook = (fields) => ({ docs: { openapi: { webhooks: { paid: call(fields) } } } })
  const back = (fields) =>
    posting({ callbacks: { paid: { '{$request.body#/url}': call(fields) } } })
  const [few, many] = [{ id: Text() }, { id: Text(), sum: Integer() }]
  t.strictSame(await findingsBetween(t, back(few), back(many), hook(few), hook(many)), [])
  t.strictSame(changesOf(await findingsBetween(t, back(many), back(few), hook(many), hook(few))), [
    'callback[POST {$request.body#/url}].payload.sum sum is gone',
    'payload.sum sum is gone'
  ])
  t.strictSame(changesOf(await findingsBetween(t, back(few), posting({}))), [
    'the callback POST {$request.body#/url} is gone'
  ])
})

t.test("a server's base path is part of every URL, and a long report is cut", async (t) => {
  const routes = (prefix) => (router) =>
    [...'abcdefghij'].reduce(
      (all, name) => all.get(`/${name}`, { schema: { response: { 200: prefix } } }, ok),
      router
    )
  const { message, findings } = await errorBetween(
    t,
    appWith(t, routes(Text())),
    appWith(t, routes(Integer()))
  )
  t.match(
    [message, findings.length],
    [/and 2 more\n {3}Fix: converted\(…, \{ in: 'v2', from: …/, 10]
  )

  const under = (path) =>
    appWith(t, (router) => router.get(`${path}/a`, ok), {
      versioning: { versions: ['v1'], header: 'v' },
      docs: { openapi: { servers: [{ url: path }] } }
    })
  t.match(await errorBetween(t, under('/old'), under('/new')), { message: /GET \/a is gone/ })
})
