import type { FastifyInstance, onRequestHookHandler, preHandlerHookHandler } from 'fastify'
import type { DocsOptions } from '../../../types/plugin.js'
import { FST_ALIAS_DOCS_UNAVAILABLE } from '../../errors.js'
import { FSTWRN_ALIAS_OPTION_IGNORED } from '../../warnings.js'
import { toRouterUrl } from '../../model/path.js'
import { toList } from '../../model/values.js'
import { servedRouteOf } from '../../register/keys.js'
import { kWholeApps, trimmedPrefixOf } from '../../register/mount.js'
import { decorateOverridably } from '../../register/plugins/swagger.js'
import type { Documents } from '../documents.js'
import { hidden } from '../openapi.js'
import { addDocumentRoutes } from './document-routes.js'
import { addRedoc } from './redoc.js'
import { addSwaggerUi } from './swagger-ui.js'

interface DocsRoutesOptions {
  options: DocsOptions
  documents: Documents
  hasDynamicBasePath: boolean
  swagger: (format?: { yaml?: boolean }) => unknown
}

export async function addDocsRoutes (
  app: FastifyInstance,
  given: DocsRoutesOptions
): Promise<void> {
  const { options } = given
  const routePrefix = options.routePrefix ?? (options.ui as DocsOptions)?.routePrefix ?? 'docs'
  const prefix = '/' + routePrefix.replace(/^\/+|\/+$/g, '')

  const page = trimmedPrefixOf(app) + prefix
  const urls = [page, `${page.replace(/\/$/, '')}/json`]
  const refuse = () => {
    throw new FST_ALIAS_DOCS_UNAVAILABLE('docs.routePrefix',
      `the app has another page, such as its own Swagger UI, at ${page}.`,
      'Give one of the two another routePrefix, or set docs.ui to false.')
  }

  if (urls.some((url) => app.hasRoute({ method: 'GET', url }))) refuse()
  await app.register(async function docsRoutes (scope) {
    // The docs are not versioned, even under the prefix of a whole app.
    Object.assign(scope, { [kWholeApps]: [] })
    await addPages(scope, prefix, given)
    if (scope.hasDecorator('swaggerCSP')) {
      decorateOverridably(app, 'swaggerCSP', Reflect.get(scope, 'swaggerCSP'))
    }
  })
  // Later, `hasRoute` also finds a versioned route by its declared URL, which is no clash.
  const { hasRoute } = app
  app.addHook('onRoute', function (route) {
    // This looks for a Swagger UI that the app registers later, at our prefix. Its routes are
    // hidden ones. Any other clash is Fastify's to report.
    const ours = servedRouteOf(route)
    const url = ours === undefined ? route.url : toRouterUrl(ours.path)
    const isTaken = route.schema?.hide && url.startsWith(page) &&
      toList(route.method).some((method) => hasRoute.call(this, { ...route, url, method }))
    if (!isTaken || route.method === 'HEAD') return
    // That plugin does not catch errors, so a throw here, or Fastify's for the duplicate, would end
    // the process. A host that no request has avoids the duplicate, and `after` raises our error.
    route.constraints = { host: 'clash.invalid' }
    this.after(async () => refuse())
  })
}

async function addPages (
  scope: FastifyInstance,
  prefix: string,
  { options, documents, swagger, hasDynamicBasePath }: DocsRoutesOptions
): Promise<void> {
  const { uiHooks = {}, ...ui } = options.ui || {}

  // As scope hooks they also guard the static files, which swagger-ui leaves open.
  for (const hook of toList<onRequestHookHandler>(uiHooks.onRequest)) {
    scope.addHook('onRequest', hook)
  }
  for (const hook of toList<preHandlerHookHandler>(uiHooks.preHandler)) {
    scope.addHook('preHandler', hook)
  }

  scope.decorate('swagger', swagger as FastifyInstance['swagger'])
  const uiOptions = { ...ui, routePrefix: prefix }
  const hasUi = await addSwaggerUi(scope, uiOptions, documents, hasDynamicBasePath)

  await scope.register(async (pages) => {
    // Swagger UI serves the whole document itself.
    addDocumentRoutes(pages, documents, { ...ui, servesWhole: !hasUi })
    if (!hasUi) addMissingUiPage(pages)
    if (options.redoc) await addRedoc(pages, documents, ui.baseDir)
  }, { prefix })
}

/** A page that cannot load must not stop an app's tests, or its API. */
function addMissingUiPage (pages: FastifyInstance): void {
  const problem = 'this process cannot require() the ES module that @fastify/swagger-ui needs, ' +
    'so the documents are served without Swagger UI. ' +
    'To have the page, install @fastify/swagger-ui@5 or bundle the app'
  FSTWRN_ALIAS_OPTION_IGNORED('docs.ui', problem)
  pages.get('/', hidden(), async () => {
    throw new FST_ALIAS_DOCS_UNAVAILABLE('docs.ui', `${problem}.`)
  })
}
