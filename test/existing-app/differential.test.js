import { once } from 'node:events'
import { fileURLToPath } from 'node:url'
import autoload from '@fastify/autoload'
import proxy from '@fastify/http-proxy'
import middie from '@fastify/middie'
import sse from '@fastify/sse'
import fastifyStatic from '@fastify/static'
import websocket from '@fastify/websocket'
import fc from 'fast-check'
import Fastify from 'fastify'
import aliasRouter from 'fastify-alias-router'
import t from 'tap'
import { deny } from '../support/app.js'
import {
  HANDLERS, recipe, routeOptionsOf, serverOptionsOf, SET_UP, watcher
} from '../support/differential.js'

// Each app is built with and without the plugin's `versioning`. Under any version's segment, it
// must answer as the app without the option does at its declared URL.

const versions = ['v1', { name: 'v2', aliases: ['next'] }]
const versioning = { prefix: '/api', versions, default: 'v1' }
const SEGMENTS = ['', '/v1', '/v2', '/next', '/%762']

const answerOf = ({ statusCode, body, headers: { date, ...headers } }) =>
  ({ statusCode, body, headers })

/** @param segment undefined for the app without the option */
async function observe (model, declared, segment) {
  const log = []
  const app = Fastify(serverOptionsOf(model))
  for (const name of model.setUp) SET_UP[name](app)
  const options = routeOptionsOf(model)
  app.addHook('onRequest', async ({ url, raw }) => { log.push(url, raw.url) })
  for (const hook of model.hooks) {
    if (hook.level === 'app') app.addHook(hook.name, watcher(log, hook))
    else (options[hook.name] ??= []).push(watcher(log, hook))
  }
  if (segment !== undefined) await app.register(aliasRouter, { versioning })
  await app.register(async (scope) => {
    const { method, path: url, handler } = model
    scope.route({ ...options, method, url, handler: HANDLERS[handler] })
  }, { prefix: `/api${declared}/tasks` })

  const observed = []
  for (const { isHead, tail, search, headers, payload } of model.requests) {
    const response = await app.inject({
      method: isHead ? 'HEAD' : model.method,
      url: `/api${segment ?? declared}/tasks${tail}${search}`,
      headers: { host: 'api.test', ...headers },
      payload
    })
    // The manual names this difference: `/tasks/` always has the `routeOptions.url` of `/tasks`.
    const hooks = log.splice(0).map((seen) => seen.replace('/tasks/"', '/tasks"'))
    // The router's own refusal runs no hook, and quotes the URL as it was sent.
    observed.push(response.statusCode === 414 ? 414 : { ...answerOf(response), hooks })
  }
  await app.close()
  return observed
}

t.test('a generated app answers the same, and its hooks see the same', async (t) => {
  const places = fc.constantFrom(
    ...SEGMENTS.map((segment) => ['', segment]),
    ...SEGMENTS.slice(1).map((segment) => ['/v1', segment]))
  const seenStatuses = new Set()
  await fc.assert(fc.asyncProperty(recipe, places, async (model, [declared, segment]) => {
    const expected = await observe(model, declared)
    for (const { statusCode } of expected) seenStatuses.add(statusCode)
    return t.strictSame(await observe(model, declared, segment), expected, segment)
  }), {
    seed: Number(process.env.SEED ?? 512),
    numRuns: Number(process.env.RUNS ?? 100),
    endOnFailure: true
  })
  t.strictSame([200, 400, 403, 404, 409].filter((status) => !seenStatuses.has(status)), [])
})

async function withRealPlugins (t, upstream, root, options) {
  const app = Fastify()
  t.teardown(() => app.close())
  await app.register(middie)
  app.use('/api/admin', (_request, response) => response.writeHead(401).end())
  app.addHook('onRequest', async (request, reply) => {
    if (request.url.startsWith('/api/files/private')) await deny(request, reply)
  })
  if (options) await app.register(aliasRouter, options)

  await app.register(websocket)
  await app.register(sse)
  await app.register(autoload, {
    dir: fileURLToPath(new URL('../support/hooked', import.meta.url)),
    options: { prefix: '/api' },
    autoHooks: true,
    cascadeHooks: true,
    routeParams: true
  })
  await app.register(proxy, { upstream, prefix: '/api/proxied', rewritePrefix: '/inner' })
  await app.register(fastifyStatic, { root, prefix: '/api/files', redirect: true })
  app.get('/api/admin/users', async () => 'secret')
  app.get('/api/socket', { websocket: true }, (socket, { url }) => socket.send(url))
  app.get('/api/events', { sse: true }, async ({ url }, reply) => {
    await reply.sse.send({ data: url })
  })
  return app.ready()
}

t.test('an app on real plugins answers the same in every version', async (t) => {
  const inner = Fastify().all('/*', async ({ method, url }) => ({ method, url }))
  t.teardown(() => inner.close())
  const upstream = await inner.listen({ port: 0, host: '127.0.0.1' })
  const root = t.testdir({ 'a.txt': 'a', 'private.txt': 'b', folder: { 'index.html': 'c' } })
  const plain = await withRealPlugins(t, upstream, root)
  const versioned = await withRealPlugins(t, upstream, root, { versioning })

  const statuses = {
    '/open': 200,
    '/tasks/7': 401,
    '/admin/users': 401,
    '/admin/nothing': 401,
    '/proxied/a?b=1': 200,
    '/proxied': 200,
    '/files/a.txt': 200,
    '/files/folder': 301,
    '/files/folder/': 200,
    '/files/private.txt': 401,
    '/files/nothing': 404,
    '/events': 200,
    '/nothing': 404
  }
  const headers = { accept: 'text/event-stream, */*' }
  for (const [path, status] of Object.entries(statuses)) {
    const expected = answerOf(await plain.inject({ url: `/api${path}`, headers }))
    t.equal(expected.statusCode, status, path)
    for (const segment of SEGMENTS) {
      const answer = answerOf(await versioned.inject({ url: `/api${segment}${path}`, headers }))
      const location = expected.headers.location?.replace('/api', `/api${decodeURI(segment)}`)
      const sent = { ...expected.headers, ...location && { location } }
      t.strictSame(answer, { ...expected, headers: sent }, segment + path)
    }
  }

  for (const segment of SEGMENTS) {
    let message
    const onInit = (socket) => { message = once(socket, 'message') }
    const upgrade = { headers: { host: 'api.test' } }
    const socket = await versioned.injectWS(`/api${segment}/socket`, upgrade, { onInit })
    t.equal(String((await message)[0]), '/api/socket')
    socket.terminate()
  }
})
