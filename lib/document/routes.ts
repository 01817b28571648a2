import swaggerUi from '@fastify/swagger-ui'
import type { FastifyInstance, onRequestHookHandler, preHandlerHookHandler } from 'fastify'
import type { DocsOptions } from '../../types/plugin.js'
import { toList } from '../declare/values.js'

interface DocsRoutesOptions {
  options: DocsOptions
  swagger: (format?: { yaml?: boolean }) => unknown
}

export async function docsRoutes (scope: FastifyInstance, { options, swagger }: DocsRoutesOptions): Promise<void> {
  const { uiHooks = {}, ...ui } = options.ui || {}
  const { routePrefix = '/docs' } = options

  // As scope hooks they also guard the static files, which swagger-ui leaves open.
  for (const hook of toList<onRequestHookHandler>(uiHooks.onRequest)) scope.addHook('onRequest', hook)
  for (const hook of toList<preHandlerHookHandler>(uiHooks.preHandler)) scope.addHook('preHandler', hook)

  scope.decorate('swagger', swagger as FastifyInstance['swagger'])
  await scope.register(swaggerUi, { ...ui, routePrefix })
}
