import type {
  FastifyInstance, FastifyReply, FastifyRequest, onRequestHookHandler, preHandlerHookHandler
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

type VersionRequest = FastifyRequest<{ Params: { name: string } }>

export async function docsRoutes (scope: FastifyInstance, { options, documents, swagger }: DocsRoutesOptions): Promise<void> {
  const { uiHooks = {}, ...ui } = options.ui || {}
  const prefix = '/' + (options.routePrefix ?? (ui as DocsOptions).routePrefix ?? 'docs').replace(/^\/+|\/+$/g, '')

  // As scope hooks they also guard the static files, which swagger-ui leaves open.
  for (const hook of toList<onRequestHookHandler>(uiHooks.onRequest)) scope.addHook('onRequest', hook)
  for (const hook of toList<preHandlerHookHandler>(uiHooks.preHandler)) scope.addHook('preHandler', hook)

  scope.decorate('swagger', swagger as FastifyInstance['swagger'])
  await addSwaggerUi(scope, { ...ui, routePrefix: prefix }, documents)

  const sendVersion = (type: string, format: (document: unknown) => string) => (request: VersionRequest, reply: FastifyReply) => {
    const { name } = request.params
    if (documents.findVersion(name) === undefined) return reply.callNotFound()
    const document = documents.get(name)
    reply.type(type).send(format(ui.transformSpecification?.(structuredClone(document), request, reply) ?? document))
  }

  await scope.register(async (pages) => {
    pages.get('/versions/:name/json', { schema: { hide: true } }, sendVersion('application/json', JSON.stringify))
    pages.get('/versions/:name/yaml', { schema: { hide: true } }, sendVersion('application/x-yaml', stringify))
    if (options.redoc) await addRedoc(pages, documents)
  }, { prefix })
}
