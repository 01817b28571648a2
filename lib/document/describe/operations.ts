import type { Version } from '../../declare/versioning.js'
import { isNegotiated } from '../../plan/planned-route.js'
import type { ServedRoute } from '../../serve/served-route.js'
import type { Operation } from '../openapi.js'
import type { Shorten } from '../servers.js'
import { documentNotice, documentRedirect } from './deprecation.js'
import { sentStatusOf } from './statuses.js'
import { documentVersionSource } from './versions.js'

/** An operation as @fastify/swagger wrote it for one of this plugin's routes. */
export interface RouteOperation {
  route: ServedRoute
  template: string
  method: string
  operation: Operation
}

/**
 * A copy of an operation with what a route's schema cannot say: its success status, its redirect,
 * how to ask for `version`, and its deprecation. Several documents share the original.
 */
export function completeOperation (
  { route, operation }: RouteOperation,
  version: Version | undefined,
  shorten: Shorten
): Operation {
  const completed = { ...operation, responses: { ...operation.responses } }
  const { responses } = completed
  // A mount's shared error responses must not leave a route without a success.
  const hasSuccess = Object.keys(responses).some((status) => /^[23d]/.test(status))
  const { statusCode: written = hasSuccess ? undefined : 200 } = route.alias.settings
  const statusCode = written && sentStatusOf(route, written)

  if (statusCode !== undefined) {
    // For a route without response schemas, swagger has assumed a 200, and put any links there.
    const assumed = route.schema.response === undefined ? responses[200] : undefined
    if (assumed !== undefined) delete responses[200]
    const ofClass = responses[`${String(statusCode)[0]}XX`]
    const links = assumed?.links && { links: assumed.links }
    const bare = { description: 'Default Response', ...links }
    const success = responses[statusCode] ?? ofClass ?? bare
    responses[statusCode] = statusCode === 204 ? { ...success, content: undefined } : success
  }
  if (route.redirect !== undefined) documentRedirect(completed, route.redirect)
  if (isNegotiated(route) && version !== undefined) {
    documentVersionSource(completed, route.versions.versioning, version)
  }
  const notice = route.notices.get(version)
  if (notice !== undefined) documentNotice(completed, notice, shorten)
  return completed
}
