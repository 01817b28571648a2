import type {
  FastifyInstance, FastifyRequest, onRequestHookHandler, preHandlerHookHandler
} from 'fastify'
import { stringify } from 'yaml'
import type { DocsOptions } from '../../types/plugin.js'
import { FST_ALIAS_DOCS_UNAVAILABLE } from '../errors.js'
import { toList } from '../model/values.js'
import { trimmedPrefixOf } from '../register/mount.js'
import { decorateWeakly } from '../register/swagger.js'
import type { Documents } from './documents.js'
import { addRedoc } from './redoc.js'
import { addSwaggerUi } from './swagger-ui.js'

interface DocsRoutesOptions {
  options: DocsOptions
  documents: Documents
  hasDynamicBasePath: boolean
  swagger: (format?: { yaml?: boolean }) => unknown
}

interface Format {
  extension: string
  type: string
  format: (document: unknown) => string
}

const FORMATS: Format[] = [
  { extension: 'json', type: 'application/json', format: JSON.stringify },
  { extension: 'yaml', type: 'application/x-yaml', format: stringify }
]

type VersionRequest = FastifyRequest<{ Params: { name: string } }>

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
    await addPages(scope, prefix, given)
    if (scope.hasDecorator('swaggerCSP')) {
      decorateWeakly(app, 'swaggerCSP', Reflect.get(scope, 'swaggerCSP'))
    }
  })
  app.addHook('onRoute', function (route) {
    // Swagger UI hides its routes. Any other clash is Fastify's to report.
    const isTaken = route.schema?.hide && route.url.startsWith(page) &&
      toList(route.method).some((method) => this.hasRoute({ ...route, method }))
    if (!isTaken || route.method === 'HEAD') return
    // An error thrown inside its plugin would end the process, so the route is set aside until
    // then.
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
  await addSwaggerUi(scope, { ...ui, routePrefix: prefix }, documents, hasDynamicBasePath)

  const addFormat = (pages: FastifyInstance, { extension, type, format }: Format) => {
    const url = `/versions/:name/${extension}`
    pages.get(url, { schema: { hide: true } }, (request: VersionRequest, reply) => {
      const { name } = request.params
      if (documents.findVersion(name) === undefined) return reply.callNotFound()
      const document = documents.get(name)
      const transformed = ui.transformSpecification?.(structuredClone(document), request, reply)
      reply.type(type).send(format(transformed ?? document))
    })
  }

  await scope.register(async (pages) => {
    for (const format of FORMATS) addFormat(pages, format)
    if (options.redoc) await addRedoc(pages, documents, ui.baseDir)
  }, { prefix })
}
