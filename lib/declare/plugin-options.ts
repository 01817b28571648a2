import type { AliasRouterOptions, DocsOptions } from '../../types/plugin.js'
import { assertOnlyKeys, refuseNearMisses } from './spelling.js'

const WHERE = 'fastify-alias-router'

/** Checks the plugin's options, and returns those of the docs if they are on. */
export function readPluginOptions (options: AliasRouterOptions): DocsOptions | undefined {
  refuseNearMisses(WHERE, { ...options }, ['docs'])
  if (!options.docs) return undefined

  const docs = options.docs === true ? {} : options.docs
  assertOnlyKeys(WHERE, '"docs"', docs as unknown, ['routePrefix', 'openapi', 'swagger', 'ui'])
  return docs
}
