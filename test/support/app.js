import Fastify from 'fastify'
import aliasRouter from 'fastify-alias-router'
import { valid } from './openapi.js'

export { valid }

/** For the run of the history tests on Zod, whose `Type.Ref` needs no shared schema. */
async function useZod (app) {
  const { validatorCompiler, serializerCompiler } = await import('fastify-zod-openapi')
  app.setValidatorCompiler(validatorCompiler).setSerializerCompiler(serializerCompiler)
  app.addSchema = () => app
}

/** A Fastify app with the plugin, closed when the test ends. */
export async function createApp (t, options, serverOptions) {
  const app = Fastify(serverOptions)
  t.teardown(() => app.close())
  if (process.env.TYPEBOX === 'zod') await useZod(app)
  await app.register(aliasRouter, options)
  return app
}

/** Server options for the router. Early releases of Fastify 5 take them at the top level. */
export const routing = (routerOptions) =>
  'routerOptions' in Fastify({ routerOptions }).initialConfig ? { routerOptions } : routerOptions

export const ok = async () => ({ ok: true })
export const echo = async ({ params, query, body }) => ({ params, query, body })

export async function deny (request, reply) {
  return reply.code(401).send({ denied: true })
}

/** A hook that appends `name` to `request.trail`. */
export const mark = (name) => async (request) => {
  ;(request.trail ??= []).push(name)
}
export const trail = async (request) => request.trail ?? []

export async function json (app, request) {
  return (await app.inject(request)).json()
}

/** The status of each request, sent one after another. */
export async function statuses (app, requests) {
  const codes = []
  for (const request of requests) codes.push((await app.inject(request)).statusCode)
  return codes
}

export async function documentOf (app, version) {
  await app.ready()
  return valid(app.apiDocument(version))
}

export function operationsOf ({ paths }) {
  return Object.entries(paths).flatMap(([path, item]) =>
    Object.entries(item).map(([method, operation]) => ({ path, method, ...operation }))
  )
}

export const parameterNames = ({ parameters = [] }) =>
  parameters.map((parameter) => `${parameter.in}:${parameter.name}`)

/** Asserts that `declare` stops an app from starting, with this code and message. */
export async function refuses (t, declare, code, message) {
  const app = await createApp(t)
  await t.rejects(async () => {
    await declare(app)
    await app.ready()
  }, { code, message }, `${code} ${message}`)
}

/** The code and message of each process warning that `run` causes. */
export async function warningsOf (run) {
  const warnings = []
  const listeners = process.listeners('warning')
  process
    .removeAllListeners('warning')
    .on('warning', ({ code, message }) => warnings.push({ code, message }))
  try {
    await run()
    await new Promise(setImmediate)
  } finally {
    process.removeAllListeners('warning')
    for (const listener of listeners) process.on('warning', listener)
  }
  return warnings
}

/** For a test of something that older releases of Fastify 5 lack. */
export const needsFastify = (minor) => ({
  skip: Number(Fastify().version.split('.')[1]) < minor && `needs Fastify 5.${minor}`
})
