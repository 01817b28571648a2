import type { FastifyInstance, FastifyPluginAsync, FastifyRequest } from 'fastify'
import fp from 'fastify-plugin'
import type { AliasRouterOptions } from '../types/plugin.js'
import { FST_ALIAS_DOCS_UNAVAILABLE } from './errors.js'
import { completeRoutes } from './ready.js'
import { readDeclaration, type DeclarationArguments } from './declare/declaration.js'
import { readPluginOptions } from './declare/plugin-options.js'
import { versionReader } from './serve/versions/hooks.js'
import { listAliases } from './register/list.js'
import { serve } from './register/register.js'
import { kRegistry, Registry, registryOf, servedRouteOf } from './register/registry.js'

async function plugin (app: FastifyInstance, options: AliasRouterOptions): Promise<void> {
  const docsOptions = readPluginOptions(options)
  const registry = new Registry(app, options)
  // Imported on demand: an app without docs never loads swagger.
  const docsModule = docsOptions && await import('./document/docs.js')
  const docs = await docsModule?.addDocs(registry, docsOptions!)

  if (registryOf(app) === undefined) app.decorateRequest('apiVersion', { getter: getApiVersion })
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

function getApiVersion (this: FastifyRequest): string | undefined {
  const route = servedRouteOf(this.routeOptions.config)
  return route && versionReader(route)(this)?.name
}

export const aliasRouter: FastifyPluginAsync<AliasRouterOptions> =
  fp(plugin, { fastify: '5.x', name: 'fastify-alias-router' })
