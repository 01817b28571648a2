import type { FastifyInstance, FastifyPluginAsync } from 'fastify'
import fp from 'fastify-plugin'
import type { AliasRouterOptions, DocsOptions } from '../types/plugin.js'
import { FST_ALIAS_DOCS_UNAVAILABLE } from './errors.js'
import { completeRoutes } from './ready.js'
import { readDeclaration, type DeclarationArguments } from './declare/declaration.js'
import { readPluginOptions } from './declare/plugin-options.js'
import { decorateApiVersion } from './register/api-version.js'
import { listAliases } from './register/list.js'
import { serve } from './register/register.js'
import { kRegistry, Registry, registryOf } from './register/registry.js'
import type { Docs } from './document/docs.js'

async function plugin (app: FastifyInstance, options: AliasRouterOptions): Promise<void> {
  const docsOptions = readPluginOptions(options)
  const registry = new Registry(app, options)
  const docs = docsOptions && await loadDocs(registry, docsOptions)

  if (registryOf(app) === undefined) decorateApiVersion(app)
  app.decorate(kRegistry, registry)
  app.decorate('aliasRoute', function (this: FastifyInstance, ...declared: DeclarationArguments) {
    serve(this, registry, readDeclaration(...declared))
    return this
  })
  app.decorate('listAliases', () => listAliases(registry))
  app.decorate('apiDocument', (version?: string) => {
    if (docs === undefined) {
      throw new FST_ALIAS_DOCS_UNAVAILABLE('apiDocument()',
        'the docs are off.',
        'Register the plugin with { docs: true }.')
    }
    return docs.documents.get(version)
  })

  app.addHook('onReady', async () => completeRoutes(registry, docs?.intercept))
}

// Imported on demand: an app without docs never loads swagger.
async function loadDocs (registry: Registry, options: DocsOptions): Promise<Docs> {
  const { addDocs } = await import('./document/docs.js')
  return addDocs(registry, options)
}

export const aliasRouter: FastifyPluginAsync<AliasRouterOptions> =
  fp(plugin, { fastify: '5.x', name: 'fastify-alias-router' })
