import { Readable } from 'node:stream'
import cors from '@fastify/cors'
import sse from '@fastify/sse'
import { Type } from '@sinclair/typebox'
import { createRouter } from 'fastify-alias-router'
import t from 'tap'
import { createApp, ok } from '../support/app.js'

const versions = [{ name: 'v1', deprecated: { sunset: '2099-01-01' } }, 'v2']
const SUNSET = 'Thu, 01 Jan 2099 00:00:00 GMT'

function hijack (_request, reply) {
  reply.hijack()
  reply.raw.writeHead(200, reply.getHeaders()).end('raw')
}

const WAYS = {
  'a handler that hijacks': [{}, hijack],
  'a hook that hijacks': [{ preValidation: hijack }, ok],
  'server-sent events': [{ sse: true }, async (_request, reply) => reply.sse.send({ data: 'x' })],
  'a stream': [{}, async (_request, reply) => reply.send(Readable.from(['x']))]
}

async function headersOf (t, [options, handler], versioning, url) {
  const app = await createApp(t)
  await app.register(cors, { origin: true })
  await app.register(sse.default ?? sse)
  await app.register(createRouter().get('/events', options, handler), { versioning })
  const headers = { accept: 'text/event-stream', origin: 'https://a.test', 'api-version': 'v1' }
  return (await app.inject({ url, headers })).headers
}

for (const [name, way] of Object.entries(WAYS)) {
  t.test(`${name} sends the headers of its version, beside those of CORS`, async (t) => {
    t.hasStrict(await headersOf(t, way, { versions, header: 'api-version' }, '/events'), {
      'access-control-allow-origin': 'https://a.test',
      'api-version': 'v1',
      vary: 'Origin, api-version',
      deprecation: '@0',
      sunset: SUNSET
    })
    t.hasStrict(await headersOf(t, way, { versions, report: true }, '/v1/events'), {
      'api-supported-versions': 'v2',
      sunset: SUNSET,
      link: '</v2/events>; rel="successor-version"'
    })
  })
}

t.test('a link is sent once, also if validation changes a parameter', async (t) => {
  const app = await createApp(t)
  const options = { schema: { params: Type.Object({ id: Type.Integer() }) } }
  app.aliasRoute(['/new/:id', { path: '/old/:id', deprecated: true }], 'GET', options, ok)
  t.equal((await app.inject('/old/007')).headers.link, '</new/007>; rel="successor-version"')
})

t.test("a link that needs the app's function is made after the app's hooks", async (t) => {
  const app = await createApp(t, { basePath: (request) => request.user.home })
  app.addHook('preValidation', async (request) => { request.user = { home: '/ann' } })
  app.aliasRoute(['/new', { path: '/old', deprecated: true }], 'GET', hijack)
  t.equal((await app.inject('/old')).headers.link, '</ann/new>; rel="successor-version"')
})
