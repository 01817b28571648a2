import type { onRequestHookHandler } from 'fastify'
import type { Dictionary } from '../../model/values.js'
import { localTarget, toQueryString } from '../../plan/deprecation/targets.js'
import { queryRenamesOf, toVersionQuery } from '../../plan/query.js'
import { pathUnder } from '../../plan/versions/segment.js'
import { reportRedirect } from '../probe.js'
import type { ServedRoute, UrlFor } from '../served-route.js'
import { hasSupplier, suppliedQueryOf } from '../supplied-values.js'
import { readsAs } from '../url-rules.js'
import { linkTo } from './links.js'

/** Sends the client to the canonical path. Undefined for a route that does not redirect. */
export function redirectHook (route: ServedRoute): onRequestHookHandler | undefined {
  const { alias: { entry }, canonicalAlias, siblingSegment, redirect } = route
  if (redirect === undefined) return undefined
  const pathFor = linkTo(route, localTarget(pathUnder(canonicalAlias, siblingSegment), {}))
  const searchFor = searchWriter(route)
  const isPersonal = hasSupplier(entry)

  return function redirectToCanonical (request, reply, done) {
    const path = pathFor(request)
    const search = searchFor(request)
    // No canonical URL can carry these values, so the alias serves the request, behind its guards.
    if (path === undefined || search === undefined) return done()

    if (isPersonal) reply.header('cache-control', 'no-store')
    reportRedirect(request)
    reply.redirect(path + search, redirect)
  }
}

/**
 * Writes the query string of a redirect: the client's, with the entry's renamed and supplied keys.
 * It gives `undefined` if the app's parser would not read the intended values from the result.
 */
function searchWriter (route: ServedRoute): UrlFor {
  const { alias: { entry }, urlRules } = route
  const renames = queryRenamesOf(route)
  const keepsQuery = entry.query === undefined && entry.rename.query.size === 0

  return (request) => {
    const query = urlRules.queryOf(request.url)
    if (keepsQuery) return query === undefined ? '' : `?${query}`

    const parse = (text: string) => urlRules.parseQuery(text, request.raw)
    const sent = parse(query ?? '')
    const supplied = toVersionQuery(route, suppliedQueryOf(route, request.query as object))
    const kept = renamePairs(query ?? '', parse, renames)
      .filter(({ key }) => !Object.hasOwn(supplied, key))
      .map(({ pair }) => pair)
    const rewritten = [...kept, toQueryString(supplied)].filter((part) => part !== '').join('&')

    const renamed = [...renames].filter(([from]) => Object.hasOwn(sent, from))
    const meant = Object.fromEntries(renamed.map(([from, to]) => [to, sent[from]]))
    if (!readsAs(parse(rewritten), { ...meant, ...supplied })) return undefined
    return rewritten && `?${rewritten}`
  }
}

// Pairs that the entry does not touch keep their bytes and their order.
function renamePairs (
  query: string,
  parse: (text: string) => Dictionary,
  renames: Map<string, string>
): { key: string, pair: string }[] {
  const pairs = query.split('&')
    .filter((pair) => pair !== '')
    .map((pair) => ({ pair, key: Object.keys(parse(pair))[0] ?? '' }))
  const overwritten = new Set(pairs.map(({ key }) => renames.get(key)))

  return pairs.flatMap(({ pair, key }) => {
    const renamed = renames.get(key)
    if (renamed === undefined) return overwritten.has(key) ? [] : { key, pair }
    // In `filter[status]=open` a nesting parser takes only `filter` for the key.
    const writtenKey = /[[.]/.test(key) ? /^[^=]*/ : /^.*?(?=[[.=]|%5B|$)/i
    return { key: renamed, pair: pair.replace(writtenKey, encodeURIComponent(renamed)) }
  })
}
