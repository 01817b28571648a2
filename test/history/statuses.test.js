import { converted, createRouter, renamed } from 'fastify-alias-router'
import t from 'tap'
import { createApp, documentOf, json, ok, refuses, statuses } from '../support/app.js'
import { historyApp, sending, Titled, VERSIONS } from '../support/history.js'
import { Type } from '../support/typebox.js'
import { header } from '../support/versions.js'

t.test('a renamed status, for replies, thrown errors and documents', async (t) => {
  const Problem = Type.Object({
    statusCode: Type.Optional(Type.Integer()),
    error: Type.Optional(Type.String()),
    message: renamed(Type.String(), { in: 'v2', from: 'reason' })
  })
  const response = {
    201: renamed(Titled, { in: 'v3', from: '200' }),
    403: Type.Object({ own: Type.Boolean() }),
    451: renamed(renamed(Problem, { in: 'v2', from: '403', note: 'For legal reasons.' }), {
      in: 'v3',
      from: '404'
    })
  }
  const router = createRouter().get(
    '/a',
    { statusCode: 201, schema: { response } },
    async ({ query: { how } }, reply) => {
      if (how === 'thrown') throw Object.assign(new Error('no'), { statusCode: 451 })
      if (how === 'sent') return reply.code(451).send({ message: 'no' })
      if (how === 'own') return reply.code(403).send({ own: true })
      return how === 'response' ? new Response('no', { status: 451 }) : { title: 'x' }
    }
  )
  for (const source of [{}, { header: 'api-version' }]) {
    const app = await createApp(t, { docs: true })
    await app.register(router, { versioning: { versions: VERSIONS, ...source } })
    const ask = (version, how) =>
      source.header ? header(version, `/a?how=${how}`) : `/${version}/a?how=${how}`
    for (const how of ['thrown', 'sent', 'response']) {
      t.strictSame(
        await statuses(
          app,
          VERSIONS.map((version) => ask(version, how))
        ),
        [403, 404, 451],
        how
      )
    }
    t.strictSame(
      await statuses(app, [...VERSIONS.map((version) => ask(version)), ask('v1', 'own')]),
      [200, 200, 201, 403]
    )
    t.strictSame(
      [await json(app, ask('v1', 'thrown')), await json(app, ask('v1', 'own'))],
      [{ statusCode: 403, error: 'Forbidden', reason: 'no' }, { own: true }]
    )

    const responsesIn = async (version) =>
      Object.values((await documentOf(app, version)).paths)[0].get.responses
    t.strictSame(
      await Promise.all(VERSIONS.map(async (version) => Object.keys(await responsesIn(version)))),
      [
        ['200', '403'],
        ['200', '403', '404'],
        ['201', '403', '451']
      ]
    )
    t.equal((await responsesIn('v1'))[403].content['application/json'].schema.anyOf.length, 2)
    t.match(
      app.apiDocument('v2').info.description,
      /### GET (\/v2)?\/a\n[^#]*- Status 403 is now 404\. For legal reasons\./
    )
  }
  await refuses(
    t,
    (app) =>
      app.aliasRoute(
        '/a',
        'GET',
        { schema: { response: { '4xx': renamed(Problem, { in: 'v2', from: '403' }) } } },
        ok
      ),
    'FST_ALIAS_INVALID_HISTORY',
    /name single ones/
  )
})

t.test('two statuses that were one keep all their media types', async (t) => {
  const csv = { content: { 'text/csv': { schema: Type.String() } } }
  const was = (schema) => renamed(schema, { in: 'v2', from: '400' })
  const router = createRouter().get('/a', {
    schema: {
      response: { 400: Titled, 409: was(Titled), 422: was(csv), 423: was(Type.String()) }
    }
  }, ok)
  const { content } = (await historyApp(t, router)).apiDocument('v1').paths['/v1/a'].get
    .responses[400]
  t.strictSame(
    [Object.keys(content), content['application/json'].schema.anyOf.map(({ type }) => type)],
    [
      ['application/json', 'text/csv'],
      ['object', 'string']
    ]
  )
})

const wasNoContent = () =>
  createRouter().get('/a', {
    schema: {
      response: { 200: renamed(Type.String(), { in: 'v2', from: '204' }), '4xx': Type.Object({}) }
    }
  }, async () => new Response('text'))

t.test('a status that was 204 has no body for old clients', async (t) => {
  const app = await historyApp(t, wasNoContent())
  t.hasStrict(await app.inject('/v1/a'), { statusCode: 204, body: '' })
  t.hasStrict(await app.inject('/v2/a'), { statusCode: 200, body: 'text' })
})

t.test('a class of statuses is documented beside a renamed one', async (t) => {
  const app = await historyApp(t, wasNoContent())
  t.strictSame(Object.keys(app.apiDocument('v1').paths['/v1/a'].get.responses), ['204', '4XX'])
})

t.test('outside a versioned router the newest status is sent', async (t) => {
  const app = await createApp(t)
  await app.register(wasNoContent())
  t.equal((await app.inject('/a')).statusCode, 200)
})

t.test('a response can change its status and its shape at once', async (t) => {
  const list = converted(Type.Array(Type.String()), {
    in: 'v2',
    from: Type.Object({ text: Type.String() }),
    up: ({ text }) => [text],
    down: ([text]) => ({ text })
  })
  const schema = renamed(list, { in: 'v2', from: '201' })
  const app = await historyApp(t, sending(schema, ['a']))

  t.hasStrict(await app.inject('/v1/a'), { statusCode: 201, body: '{"text":"a"}' })
  t.hasStrict(await app.inject('/v2/a'), { statusCode: 200, body: '["a"]' })
  t.equal(app.apiSerializer(schema, 'v1')(['a']), '{"text":"a"}')
})

t.test('a status without content gets the body that it had', async (t) => {
  const from = Type.Object({ ok: Type.Boolean() })
  const Gone =
    converted(Type.Null(), { in: 'v2', from, up: () => null, down: () => ({ ok: true }) })
  const schema = { response: { 204: renamed(Gone, { in: 'v2', from: '200' }) } }
  const app = await historyApp(t, createRouter({ schema })
    .delete('/send', (_request, reply) => { reply.code(204).send() })
    .delete('/nothing', { statusCode: 204 }, async () => {})
    .delete('/null', { statusCode: 204 }, async () => null)
    .delete('/fetch', async () => new Response(null, { status: 204, headers: { etag: 'e' } }))
    .delete('/sized', async () =>
      new Response(null, { status: 204, headers: { 'content-length': '0' } }))
    .delete('/other', (_request, reply) => { reply.code(202).send() }))
  const answer = async (url) => {
    const { statusCode, body, headers } = await app.inject({ method: 'DELETE', url })
    return [statusCode, body, headers['content-type']]
  }

  for (const path of ['/send', '/nothing', '/null', '/fetch']) {
    t.strictSame(await answer(`/v1${path}`),
      [200, '{"ok":true}', 'application/json; charset=utf-8'], path)
    t.strictSame(await answer(`/v2${path}`), [204, '', undefined], path)
  }
  const { headers, body } = await app.inject({ method: 'DELETE', url: '/v1/sized' })
  t.strictSame([headers['content-length'], body], ['11', '{"ok":true}'])
  t.strictSame(await answer('/v1/other'), [202, '', undefined])
})

t.test('a version whose status is 204 gets no body, and is promised none', async (t) => {
  const Saved = renamed(Type.Object({ id: Type.Integer() }), { in: 'v2', from: '204' })
  const app = await historyApp(t, sending(Saved, { id: 1 }))
  const { statusCode, body } = await app.inject('/v1/a')
  t.strictSame([statusCode, body], [204, ''])
  t.equal(app.apiDocument('v1').paths['/v1/a'].get.responses[204].content, undefined)
})
