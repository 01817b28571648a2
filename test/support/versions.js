import { createRouter } from 'fastify-alias-router'
import { createApp } from './app.js'

export const served = async (request) => [request.apiVersion]
export const says = (name) => async (request) => [name, request.apiVersion]
export const header = (version, url = '/a', more) => ({
  url,
  headers: { 'api-version': version, ...more }
})

/** A router constraint of the app's own, which reads the `tenant` header. */
export const tenant = {
  name: 'tenant',
  storage: () => new Map(),
  validate () {},
  deriveConstraint: ({ headers }) => headers.tenant
}

/** An app with docs and one versioned router, by default with `GET /a` in v1, v2 and v3. */
export async function versionedApp (
  t,
  versioning,
  router = createRouter().get('/a', served),
  options
) {
  const app = await createApp(t, { docs: true, ...options })
  await app.register(router, { versioning: { versions: ['v1', 'v2', 'v3'], ...versioning } })
  return app
}

/** For each request: the body as one string, or else the error's code or the status. */
export async function answers (app, requests) {
  const responses = await Promise.all(requests.map((request) => app.inject(request)))
  return responses.map((response) =>
    response.statusCode === 200
      ? response.json().join(' ').trim()
      : (response.json().code?.replace('FST_ALIAS_', '') ?? response.statusCode)
  )
}
