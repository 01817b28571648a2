import { createRouter } from 'fastify-alias-router'
import { createApp } from './app.js'

const versions = ['v1', 'v2']
export const PREFIXES = ['/api', '/api/v1', '/api/v2']
export const everywhere = (path) => PREFIXES.map((prefix) => prefix + path)

/** An app that includes `plugin` under each of `PREFIXES`. */
export async function including (t, plugin, { versioning, setUp, mount, ...options } = {}) {
  const app = await createApp(t, { docs: true })
  await setUp?.(app)
  await app.register(createRouter().include(plugin, mount), {
    prefix: '/api',
    versioning: { versions, default: 'v1', ...versioning },
    ...options
  })
  return app
}
