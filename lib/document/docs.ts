import { stringify } from 'yaml'
import type { DocsOptions } from '../../types/plugin.js'
import { decorateOverridably } from '../register/plugins/swagger.js'
import type { Registry } from '../register/registry.js'
import { Collector } from './collect/collect.js'
import { Documents } from './documents.js'
import { warnOfIgnoredOptions } from './omissions.js'
import { addDocsRoutes } from './pages/routes.js'

export async function addDocs (
  registry: Registry,
  options: DocsOptions,
  complete: () => void
): Promise<Documents> {
  const { app } = registry
  warnOfIgnoredOptions(options)
  const collector = new Collector(registry, options)
  await collector.register()
  const documents = new Documents(registry, collector, options)

  const swagger = (format?: { yaml?: boolean }) =>
    format?.yaml ? stringify(documents.get()) : documents.get()
  // Other plugins look for `app.swagger`, but the app may yet register its own @fastify/swagger.
  decorateOverridably(app, 'swagger', swagger)

  // Our @fastify/swagger writes no document before its own `onReady` hook, which precedes this one.
  app.addHook('onReady', async () => {
    complete()
    documents.isReady = true
  })

  if (options.ui !== false) {
    const hasDynamicBasePath = typeof registry.options.basePath === 'function'
    await addDocsRoutes(app, { options, documents, swagger, hasDynamicBasePath })
  }
  return documents
}
