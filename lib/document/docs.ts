import { stringify } from 'yaml'
import type { DocsOptions } from '../../types/plugin.js'
import type { Registry } from '../register/registry.js'
import { addCollector } from './collect.js'
import { Documents } from './documents.js'
import { docsRoutes } from './routes.js'
import type { Interceptor } from './swagger-view.js'

export interface Docs {
  documents: Documents
  intercept: Interceptor
}

export async function addDocs (registry: Registry, options: DocsOptions): Promise<Docs> {
  const { app } = registry
  const { collect, intercept } = await addCollector(registry, options)
  const documents = new Documents(registry, collect, options)
  const swagger = (format?: { yaml?: boolean }) =>
    format?.yaml ? stringify(documents.get()) : documents.get()

  app.addHook('onReady', async () => {
    documents.isReady = true
    // Other tools expect `app.swagger()`; by now it is known whether the app has brought its own.
    if (!app.hasDecorator('swagger')) Object.assign(app, { swagger })
  })

  if (options.ui !== false) await app.register(docsRoutes, { options, documents, swagger })
  return { documents, intercept }
}
