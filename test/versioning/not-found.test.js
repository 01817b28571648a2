import { createRouter, isBefore } from 'fastify-alias-router'
import t from 'tap'
import { createApp, json, routing } from '../support/app.js'

const versions = ['v1', { name: 'v2', aliases: ['latest'] }]
const miss = (_request, reply) => reply.callNotFound()

function tellVersion (request, reply) {
  const isOld = isBefore(request, 'v2')
  reply.code(404).send([request.apiVersion ?? null, isOld, isBefore(request, 'unheard-of')])
}
const [V1, V2, NONE] = [['v1', true, false], ['v2', false, false], [null, false, false]]

async function answers (t, app, expected) {
  for (const [request, answer] of expected) {
    t.strictSame(await json(app, request), answer, JSON.stringify(request))
  }
}

t.test("a 404 has the version in its path, or the default of the URL's router", async (t) => {
  const app = await createApp(t, {}, routing({ caseSensitive: false }))
  app.setNotFoundHandler(tellVersion)
  const absolute = (path) => ({ path, absolute: true })
  const api = createRouter().get(['/a', absolute('/old/:id'), absolute('/files/*')], miss)
  await app.register(api, { prefix: '/api/:org', versioning: { versions } })
  await app.register(createRouter().get('/b', miss),
    { prefix: '/shop', versioning: { versions, default: 'v1' } })

  await answers(t, app, [
    ['/api/acme/v1/a', V1],
    ['/API/acme/V1/nothing?x=1', V1],
    ['/api/acme/latest/nothing', V2],
    ['/api/acme/v9/a', NONE],
    ['/old/7', V1],
    ['/old/7/more', NONE],
    ['/files/a/b', V1],
    ['/shop/b', V1],
    ['/shop/nothing', V1],
    ['/v1/nothing', NONE]
  ])
})

t.test('a 404 has the version that another source names', async (t) => {
  const app = await createApp(t)
  app.setNotFoundHandler(tellVersion)
  await app.register(createRouter().get(['/a', { path: '/old', absolute: true }], miss),
    { prefix: '/api', versioning: { versions, header: 'v', query: 'v' } })
  const asking = (url, v) => ({ url, headers: { v } })

  await answers(t, app, [
    [asking('/api/a', 'v1'), V1],
    [asking('/old', 'v2'), V2],
    [asking('/api/nothing', '1'), V1],
    ['/api/nothing?v=v2', V2],
    [asking('/api/nothing', 'v9'), NONE],
    [asking('/elsewhere', 'v1'), NONE]
  ])
})

t.test('a hidden segment counts, after rewriteUrl too', async (t) => {
  const rewriteUrl = ({ url }) => url.replace(/^\/edge/, '')
  const versioning = { prefix: '/api', versions, default: 'v1' }
  for (const [serverOptions, front] of [[{}, ''], [{ rewriteUrl }, '/edge']]) {
    const app = await createApp(t, { versioning }, serverOptions)
    app.register(async (scope) => {
      scope.setNotFoundHandler(tellVersion).get('/:id', miss)
    }, { prefix: '/api/tasks' })

    await answers(t, app, [
      [`${front}/api/v2/tasks/7`, V2],
      [`${front}/api/v2/tasks/7/nothing`, V2],
      [`${front}/api/tasks/7`, V1]
    ])
  }
})
