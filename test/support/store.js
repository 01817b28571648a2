import { Type } from '@sinclair/typebox'
import { converted, createRouter } from 'fastify-alias-router'
import { createApp, ok } from './app.js'

/** The app of the frozen files in `fixtures/format-1-optional-keys`. Each option is an edit. */
export async function storeApp (t, {
  aliases = ['stable'],
  sunset = '2099-01-01',
  maximum = 1e12,
  down = (cents) => cents / 100,
  status = { isUp: Type.Boolean() }
} = {}) {
  const price = converted(Type.Integer({ minimum: 0, maximum, examples: [1250] }),
    { in: 'v2', from: Type.Number(), up: (euros) => Math.round(euros * 100), down })
  const Item = Type.Object({ price })
  const api = createRouter()
    .post('/items', { schema: { body: Item, response: { 200: Item } } }, ok)
    .get([{ path: '/status', absolute: true }],
      { schema: { response: { 200: Type.Object(status) } } }, ok)

  const app = await createApp(t, { docs: { ui: false } })
  app.aliasRoute(['/health', '/healthz'], 'GET', ok)
  const versions = [{ name: 'v1', aliases, deprecated: { sunset } }, 'v2']
  return app.register(api, { versioning: { versions, path: true, header: 'v', default: 'v1' } })
}
