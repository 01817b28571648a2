import type { FastifyInstance, FastifyPluginAsync } from 'fastify'
import fp from 'fastify-plugin'
import type { AliasRouterOptions, DocsOptions } from '../types/plugin.js'
import { FST_ALIAS_DOCS_UNAVAILABLE } from './errors.js'
import { readDeclaration, type DeclarationArguments } from './declare/declaration.js'
import { readPluginOptions } from './declare/plugin-options.js'
import { ApiSerializers } from './register/api-serializers.js'
import { watchOtherRoutes } from './register/last-hook.js'
import { listAliases } from './register/list.js'
import { addRoutes } from './register/register.js'
import { kRegistry, Registry, registryOf } from './register/registry.js'
import { decorateApiVersion } from './register/versions/api-version.js'
import { watchParserPatterns } from './register/versions/vendor-bodies.js'
import { prepareWholeApp, versionWholeApp } from './register/whole-app/whole-app.js'
import { swaggerViews } from './document/app-swagger/swagger-view.js'
import { onceAppIsComplete } from './ready.js'

async function plugin (app: FastifyInstance, options: AliasRouterOptions): Promise<void> {
  const docsOptions = readPluginOptions(options)
  const { versioning } = options
  const wholeApp = versioning === undefined ? undefined : prepareWholeApp(app, versioning)
  const registry = new Registry(app, options)
  watchOtherRoutes(registry)
  const complete = onceAppIsComplete(registry)
  const views = swaggerViews(app, complete)
  registry.onAdded = views.show
  const documents = docsOptions && await loadDocs(registry, docsOptions, complete)

  if (registryOf(app) === undefined) {
    decorateApiVersion(app)
    watchParserPatterns(app)
  }
  app.decorate(kRegistry, registry)
  if (wholeApp !== undefined) versionWholeApp(wholeApp, registry)
  app.decorate('aliasRoute', function (this: FastifyInstance, ...declared: DeclarationArguments) {
    addRoutes(this, registry, readDeclaration(...declared))
    return this
  })
  app.decorate('listAliases', () => listAliases(registry))
  app.decorate('apiDocument', (version?: string) => {
    if (documents === undefined) {
      throw new FST_ALIAS_DOCS_UNAVAILABLE('apiDocument()',
        'the docs are off.',
        'Register the plugin with { docs: true }.')
    }
    return documents.get(version)
  })

  const serializers = new ApiSerializers(registry)
  app.decorate('apiSerializer', function (this: FastifyInstance, schema: object, version?: string) {
    return serializers.get(this, schema, version)
  })

  app.addHook('onReady', async () => {
    serializers.isReady = true
    views.watchAppSwagger(app)
    complete()
  })
}

// Imported on demand: an app without docs never loads swagger.
async function loadDocs (registry: Registry, options: DocsOptions, complete: () => void) {
  const { addDocs } = await import('./document/docs.js')
  return addDocs(registry, options, complete)
}

export const aliasRouter: FastifyPluginAsync<AliasRouterOptions> =
  fp(plugin, { fastify: '5.x', name: 'fastify-alias-router' })
