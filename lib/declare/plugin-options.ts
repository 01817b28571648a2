import type { AliasRouterOptions, DocsOptions } from '../../types/plugin.js'
import { FST_ALIAS_INVALID_OPTION } from '../errors.js'
import { assertOnlyKeys, refuseNearMisses } from '../model/spelling.js'
import { isSyncFunction, show } from '../model/values.js'

const WHERE = 'fastify-alias-router'
const KEYS = ['docs', 'onDeprecated', 'clock', 'basePath', 'versioning']
const DOCS_KEYS = ['routePrefix', 'openapi', 'swagger', 'ui', 'redoc']

/** Checks the plugin's options, and returns those of the docs if they are on. */
export function readPluginOptions (options: AliasRouterOptions): DocsOptions | undefined {
  refuseNearMisses(WHERE, { ...options }, KEYS)
  assertBasePath(options.basePath)
  for (const key of ['onDeprecated', 'clock'] as const) {
    if (options[key] !== undefined && typeof options[key] !== 'function') {
      throw new FST_ALIAS_INVALID_OPTION(WHERE,
        `"${key}" is ${show(options[key])}.`,
        'Pass a function.')
    }
  }
  if (!options.docs) return undefined

  const docs = options.docs === true ? {} : options.docs
  assertOnlyKeys(WHERE, '"docs"', docs as unknown, DOCS_KEYS)
  if (docs.redoc && docs.ui === false) {
    throw new FST_ALIAS_INVALID_OPTION(WHERE,
      '"ui: false" serves no docs routes, so there would be no ReDoc either.',
      'Remove one of the two.')
  }
  return docs
}

function assertBasePath (basePath: unknown): void {
  const isPath = typeof basePath === 'string' && !/\/\/|[?#\\]|(^|\/)\.\.?(\/|$)/.test(basePath)
  if (basePath === undefined || isPath || isSyncFunction(basePath)) return
  throw new FST_ALIAS_INVALID_OPTION(WHERE,
    `"basePath" is ${show(basePath)}.`,
    'Pass a path such as \'/shop\', or a synchronous function of the request.')
}
