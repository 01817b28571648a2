import type { FastifyRequest, onRequestHookHandler } from 'fastify'
import { joinPaths } from '../../model/path.js'
import type { Dictionary } from '../../model/values.js'
import { localTarget, toSearchParams } from '../../plan/deprecation/targets.js'
import { queryRenamesOf, toVersionQuery } from '../../plan/query.js'
import type { ServedRoute } from '../served-route.js'
import { hasSupplier, suppliedQueryOf } from '../supplied-values.js'
import { linkTo } from './links.js'

/** Sends the client to the canonical path. Undefined for a route that does not redirect. */
export function redirectHook (route: ServedRoute): onRequestHookHandler | undefined {
  const { alias: { entry }, canonicalAlias, prefix, redirect } = route
  if (redirect === undefined) return undefined
  const link = linkTo(route, localTarget(joinPaths(prefix, canonicalAlias.path), {}))
  const isPersonal = hasSupplier(entry)
  const renames = queryRenamesOf(route)
  const keepsQuery = entry.query === undefined && entry.rename.query.size === 0

  return function redirectToCanonical (request, reply, done) {
    const path = link(request)
    // No URL leads to this resource there, but the alias can still serve it, behind all its guards.
    if (path === undefined) return done()

    const search = searchOf(request)
    if (isPersonal) reply.header('cache-control', 'no-store')
    reply.redirect(path + (keepsQuery ? search : rewriteSearch(search, renames, toVersionQuery(route, suppliedQueryOf(route, request.query as object)))), redirect)
  }
}

function searchOf ({ url }: FastifyRequest): string {
  const at = url.indexOf('?')
  return at === -1 ? '' : url.slice(at)
}

// Pairs that the entry does not touch keep their bytes and their order.
function rewriteSearch (
  search: string,
  renames: Map<string, string>,
  supplied: Dictionary
): string {
  const pairs = search.slice(1).split('&').filter((pair) => pair !== '')
    .map((pair) => ({ pair, key: [...new URLSearchParams(`&${pair}`).keys()][0]! }))
  const overwritten = pairs.map(({ key }) => renames.get(key))

  const kept = pairs.flatMap(({ pair, key }) => {
    const renamed = renames.get(key)
    if (Object.hasOwn(supplied, renamed ?? key)) return []
    if (renamed !== undefined) return pair.replace(/^[^=]*/, encodeURIComponent(renamed))
    return overwritten.includes(key) ? [] : pair
  })
  const query = [...kept, toSearchParams(supplied).toString()].filter((part) => part !== '').join('&')
  return query && `?${query}`
}
