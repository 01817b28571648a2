import type {
  FastifyInstance, FastifyRequest, onRequestHookHandler, preHandlerHookHandler
} from 'fastify'
import { stringify } from 'yaml'
import type { DocsOptions } from '../../types/plugin.js'
import { toList } from '../model/values.js'
import type { Documents } from './documents.js'
import { addRedoc } from './redoc.js'
import { addSwaggerUi } from './swagger-ui.js'

interface DocsRoutesOptions {
  options: DocsOptions
  documents: Documents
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

export async function docsRoutes (
  scope: FastifyInstance,
  { options, documents, swagger }: DocsRoutesOptions
): Promise<void> {
  const { uiHooks = {}, ...ui } = options.ui || {}
  const routePrefix = options.routePrefix ?? (ui as DocsOptions).routePrefix ?? 'docs'
  const prefix = '/' + routePrefix.replace(/^\/+|\/+$/g, '')

  // As scope hooks they also guard the static files, which swagger-ui leaves open.
  for (const hook of toList<onRequestHookHandler>(uiHooks.onRequest)) {
    scope.addHook('onRequest', hook)
  }
  for (const hook of toList<preHandlerHookHandler>(uiHooks.preHandler)) {
    scope.addHook('preHandler', hook)
  }

  scope.decorate('swagger', swagger as FastifyInstance['swagger'])
  await addSwaggerUi(scope, { ...ui, routePrefix: prefix }, documents)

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
    if (options.redoc) await addRedoc(pages, documents)
  }, { prefix })
}
