import type { FastifyInstance, FastifyPluginAsync, FastifyRequest } from 'fastify'
import fp from 'fastify-plugin'
import type { AliasRouterOptions } from '../types/plugin.js'
import { readDeclaration, type DeclarationArguments } from './declare/declaration.js'
import { readPluginOptions } from './declare/plugin-options.js'
import { errorCodes } from './errors.js'
import { listAliases } from './serve/list.js'
import { completeRoutes } from './serve/ready.js'
import { serve } from './serve/register.js'
import { kRegistry, Registry, registryOf, servedRouteOf } from './serve/registry.js'
import { versionReader } from './versions/hooks.js'

async function plugin (app: FastifyInstance, options: AliasRouterOptions): Promise<void> {
  const docsOptions = readPluginOptions(options)
  const registry = new Registry(app, options)
  // Imported on demand: an app without docs never loads swagger.
  const docs = docsOptions && await (await import('./document/docs.js')).addDocs(registry, docsOptions)

  if (registryOf(app) === undefined) app.decorateRequest('apiVersion', { getter: getApiVersion })
  app.decorate(kRegistry, registry)
  app.decorate('aliasRoute', function (this: FastifyInstance, ...declared: DeclarationArguments) {
    serve(this, registry, readDeclaration(...declared))
    return this
  })
  app.decorate('listAliases', () => listAliases(registry))
  app.decorate('apiDocument', (version?: string) => {
    if (docs === undefined) throw new errorCodes.FST_ALIAS_DOCS_UNAVAILABLE('apiDocument()', 'the docs are off. Register the plugin with { docs: true }.')
    return docs.documents.get(version)
  })

  app.addHook('onReady', async () => completeRoutes(registry, docs?.intercept))
}

function getApiVersion (this: FastifyRequest): string | undefined {
  const route = servedRouteOf(this.routeOptions.config)
  return route && versionReader(route)(this)?.name
}

export const aliasRouter: FastifyPluginAsync<AliasRouterOptions> = fp(plugin, { fastify: '5.x', name: 'fastify-alias-router' })
