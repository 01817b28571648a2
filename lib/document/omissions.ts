import type { FastifyInstance } from 'fastify'
import type { DocsOptions } from '../../types/plugin.js'
import { FSTWRN_ALIAS_NOT_LISTED, FSTWRN_ALIAS_OPTION_IGNORED } from '../warnings.js'
import type { Dictionary } from '../model/values.js'
import { nameOf } from '../plan/planned-route.js'
import type { ServedRoute } from '../serve/served-route.js'
import { earlierRoutesOf, type EarlierRoute } from '../register/earlier-routes.js'

const SHOWN = 5

export function warnOfIgnoredOptions ({ openapi, swagger = {} }: DocsOptions): void {
  const given = swagger as Dictionary
  const onlyOpenApi =
    'the documents are OpenAPI 3. For Swagger 2, register @fastify/swagger as well'
  const reasons = {
    'docs.swagger.swagger': given.swagger && onlyOpenApi,
    'docs.openapi.swagger': openapi && 'swagger' in openapi && onlyOpenApi,
    'docs.swagger.mode': given.mode === 'static' && 'a static document lists none of the routes',
    'docs.swagger.decorator': given.decorator && 'the documents are at app.apiDocument()',
    'docs.swagger.openapi': given.openapi && openapi && 'docs.openapi takes its place'
  }
  for (const [option, reason] of Object.entries(reasons)) {
    if (reason) FSTWRN_ALIAS_OPTION_IGNORED(option, reason)
  }
}

/**
 * The routes that were added before the plugin, which our swagger never sees. Fastify does not say
 * whether one is meant to be hidden, so this leaves out just the catch-alls of cors and static.
 */
export function unseenRoutesOf (app: FastifyInstance): EarlierRoute[] {
  const isCatchAll = ({ method, url }: EarlierRoute) =>
    url.endsWith('*') && (method === 'OPTIONS' || method === 'GET')
  return earlierRoutesOf(app)
    .filter((route) => route.url.startsWith(app.prefix) && route.method !== 'HEAD')
    .filter((route) => !isCatchAll(route))
}

export function warnOfUnseen (routes: EarlierRoute[]): void {
  if (routes.length === 0) return
  const names = routes.slice(0, SHOWN).map(({ method, url }) => `${method} ${url}`)
  const more = routes.length > SHOWN ? ` and ${routes.length - SHOWN} more` : ''
  FSTWRN_ALIAS_NOT_LISTED(names.join(', ') + more,
    'fastify-alias-router was loaded later',
    'Register it before the routes, with `await`.')
}

const reported = new WeakSet<object>()

/** Warns once for a declaration, however many documents leave it out. */
export function warnOfUnlisted (route: ServedRoute, reason: string, fix: string): void {
  if (reported.has(route.alias.declaration)) return
  reported.add(route.alias.declaration)
  FSTWRN_ALIAS_NOT_LISTED(nameOf(route), reason, fix)
}
