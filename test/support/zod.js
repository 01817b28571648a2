import { createRouter, renamed } from 'fastify-alias-router'
import * as typeProvider from 'fastify-type-provider-zod'
import * as zodOpenApi from 'fastify-zod-openapi'
import { z } from 'zod'
import { createApp } from './app.js'
import { post, VERSIONS } from './history.js'

export const PROVIDERS = {
  'fastify-type-provider-zod': typeProvider,
  'fastify-zod-openapi': zodOpenApi
}

export const was = (schema, from) => renamed(schema, { in: 'v2', from })

export const Day = z.codec(z.iso.date(), z.date(), {
  decode: (text) => new Date(text),
  encode: (date) => date.toISOString().slice(0, 10)
})

/** An app on a provider, whose routes are all under /v1, /v2 and /v3. */
export async function zodApp (t, provider = typeProvider, options = {}) {
  const app = await createApp(t, { docs: true, versioning: { versions: VERSIONS }, ...options })
  app.setValidatorCompiler(provider.validatorCompiler)
  return app.setSerializerCompiler(provider.serializerCompiler)
}

/** Returns `(version, payload) =>` the body that the handler got, or else the error's message. */
export async function receiverOf (t, body, provider) {
  const app = await zodApp(t, provider)
  let received
  app.register(createRouter().post('/a', { schema: { body } }, async (request) => {
    received = request.body
    return 'ok'
  }))
  await app.ready()
  return async (version, payload) => {
    const response = await app.inject(post(`/${version}/a`, payload))
    const { statusCode } = response
    return statusCode === 200 ? received : `${statusCode} ${response.json().message}`
  }
}

/** What each version gets from a handler that returns `value`: a body, or else a status. */
export async function sentInEach (t, schema, value, provider) {
  const app = await zodApp(t, provider)
  app.get('/a', { schema: { response: { 200: schema } } }, async () => value)
  const responses = await Promise.all(VERSIONS.map((version) => app.inject(`/${version}/a`)))
  return responses.map((one) => one.statusCode === 200 ? one.json() : one.statusCode)
}
