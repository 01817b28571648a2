import { Type } from '@sinclair/typebox'
import { createRouter } from 'fastify-alias-router'
import { checkContracts, freezeContract } from 'fastify-alias-router/testing'
import { createApp, ok } from './app.js'

/** An app in v1 and v2, whose routes `declare` adds to a router. */
export async function appWith (t, declare, { versioning, docs, schemas = [], ...options } = {}) {
  const app = await createApp(t, { docs: { ui: false, ...docs }, ...options })
  for (const schema of schemas) app.addSchema(schema)
  await app.register(declare(createRouter()), {
    versioning: { versions: ['v1', 'v2'], ...versioning }
  })
  return app
}

export const posting = (schema, more) => (router) => router.post('/a', { schema, ...more }, ok)
export const sending = (fields) => posting({ body: Type.Object(fields) })
export const answering = (fields) => posting({ response: { 200: Type.Object(fields) } })

/** Freezes v1 of one app, and resolves with the error that another then gets, if any. */
export async function errorBetween (t, before, after) {
  const directory = t.testdir()
  await freezeContract(await before, 'v1', { directory })
  return checkContracts(await after, { directory }).catch((error) =>
    error.findings ? error : Promise.reject(error)
  )
}

export async function findingsBetween (
  t,
  before,
  after,
  beforeOptions,
  afterOptions = beforeOptions
) {
  const error = await errorBetween(
    t,
    appWith(t, before, beforeOptions),
    appWith(t, after, afterOptions)
  )
  return error?.findings ?? []
}

export async function changesBetween (t, ...appsAndOptions) {
  return (await findingsBetween(t, ...appsAndOptions)).map(({ change }) => change)
}
