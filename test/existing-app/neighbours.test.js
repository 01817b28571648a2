import { once } from 'node:events'
import { fileURLToPath } from 'node:url'
import auth from '@fastify/auth'
import autoload from '@fastify/autoload'
import rateLimit from '@fastify/rate-limit'
import fastifyStatic from '@fastify/static'
import websocket from '@fastify/websocket'
import t from 'tap'
import { ok, statuses } from '../support/app.js'
import { everywhere, including, PREFIXES } from '../support/include.js'
import { answers } from '../support/versions.js'

t.test('@fastify/autoload, with autohooks and parameters', async (t) => {
  const dir = fileURLToPath(new URL('../support/hooked', import.meta.url))
  const options = { dir, autoHooks: true, cascadeHooks: true, routeParams: true }
  for (const app of [
    await including(t, async (scope) => scope.register(autoload, options)),
    await including(t, autoload, { mount: options })
  ]) {
    t.strictSame(
      await statuses(app, [...everywhere('/open'), ...everywhere('/tasks/7')]),
      [200, 200, 200, 401, 401, 401]
    )
    t.strictSame(
      await answers(
        app,
        everywhere('/tasks/7').map((url) => ({ url, headers: { token: 'x' } }))
      ),
      ['7 v1', '7 v1', '7 v2']
    )
  }
})

t.test('@fastify/rate-limit counts versions together; @fastify/auth guards them', async (t) => {
  const app = await including(t, async (scope) => {
    await scope.register(rateLimit, { max: 2 }).register(auth)
    scope.get('/own', { config: { rateLimit: { max: 1 } } }, ok).get('/global', ok)
    scope.get('/private', {
      config: { rateLimit: false },
      onRequest: scope.auth([
        async () => {
          throw new Error('no')
        }
      ])
    }, ok)
  })
  t.strictSame(
    await statuses(app, ['/own', '/global', '/private'].flatMap(everywhere)),
    [200, 429, 429, 200, 200, 429, 401, 401, 401]
  )
})

t.test('@fastify/static', async (t) => {
  const root = t.testdir({ 'a.txt': 'file', folder: { 'index.html': 'index' } })
  for (const wildcard of [true, false]) {
    const app = await including(t, async (scope) =>
      scope.register(fastifyStatic, { root, prefix: '/files', wildcard, redirect: true })
    )
    for (const prefix of PREFIXES) {
      t.strictSame([
        (await app.inject(`${prefix}/files/a.txt?x=1`)).body,
        (await app.inject(`${prefix}/files/folder/`)).body
      ], ['file', 'index'])
      t.equal(
        (await app.inject(`${prefix}/files/folder`)).headers.location,
        `${prefix}/files/folder/`
      )
    }
  }
})

t.test('@fastify/websocket', async (t) => {
  const plugin = async (scope) =>
    scope.get('/live', { websocket: true }, (socket, request) =>
      socket.on('message', (text) => socket.send(`${text} ${request.apiVersion}`))
    )
  const app = await including(t, plugin, { setUp: (app) => app.register(websocket) })
  await app.ready()
  const replies = []
  for (const url of everywhere('/live')) {
    const socket = await app.injectWS(url)
    socket.send('hello')
    replies.push(String(await once(socket, 'message').then(([data]) => data)))
    socket.terminate()
  }
  t.strictSame(replies, ['hello v1', 'hello v1', 'hello v2'])
})
