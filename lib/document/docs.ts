import { stringify } from 'yaml'
import type { DocsOptions } from '../../types/plugin.js'
import { errorCodes } from '../errors.js'
import type { Registry } from '../serve/registry.js'
import { assemble } from './assemble.js'
import { addCollector } from './catalogue.js'
import type { Document } from './operations.js'
import { docsRoutes } from './routes.js'
import type { Interceptor } from './swagger-view.js'

export interface Docs {
  document (): Document
  intercept: Interceptor
}

export async function addDocs (registry: Registry, options: DocsOptions): Promise<Docs> {
  const { app } = registry
  const { collect, intercept } = await addCollector(app, options)
  const transformObject = options.swagger?.transformObject as ((input: { openapiObject: Document }) => Document) | undefined
  let isReady = false
  let whole: Document | undefined

  function document (): Document {
    if (!isReady) throw new errorCodes.FST_ALIAS_DOCS_UNAVAILABLE('apiDocument()', 'the app is not ready. Call it after `await app.ready()`.')
    if (whole === undefined) {
      const openapiObject = assemble(collect())
      whole = transformObject?.({ openapiObject }) ?? openapiObject
    }
    return whole
  }

  const swagger = (format?: { yaml?: boolean }) => format?.yaml ? stringify(document()) : document()
  app.addHook('onReady', async () => {
    isReady = true
    // Other tools expect `app.swagger()`; by now it is known whether the app has brought its own.
    if (!app.hasDecorator('swagger')) Object.assign(app, { swagger })
  })

  if (options.ui !== false) await app.register(docsRoutes, { options, swagger })
  return { document, intercept }
}
