import type { FastifyInstance } from 'fastify'
import type { CheckedApp } from '../../types/testing.js'
import { FST_ALIAS_DOCS_UNAVAILABLE, FST_ALIAS_INVALID_OPTION, type Where } from '../errors.js'
import { present, show } from '../model/values.js'
import { registriesOf, registryOf, type Registry } from '../register/registry.js'

/** Waits for the app. Returns its registrations of the plugin, the one that it can see first. */
export async function readyRegistries (where: Where, given: CheckedApp): Promise<Registry[]> {
  if (typeof given?.hasRoute !== 'function') {
    throw new FST_ALIAS_INVALID_OPTION(where, `the app is ${show(given)}. Pass a Fastify instance.`)
  }
  const app = given as FastifyInstance
  await app.ready()
  const registries = [...new Set(present([registryOf(app), ...registriesOf(app)]))]
  if (registries.length > 0) return registries
  throw new FST_ALIAS_INVALID_OPTION(where, 'the app has not registered fastify-alias-router.')
}

export async function documentedRegistry (where: Where, app: CheckedApp): Promise<Registry> {
  const registry = (await readyRegistries(where, app)).find(({ options }) => options.docs)
  if (registry !== undefined) return registry
  throw new FST_ALIAS_DOCS_UNAVAILABLE(where,
    'the docs are off.',
    'Register the plugin with { docs: true }, or { docs: { ui: false } } to serve no page.')
}
