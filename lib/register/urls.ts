import type { RouteOptions } from 'fastify'
import { FST_ALIAS_NOT_ATTACHED } from '../errors.js'
import { expandOptional, isRoot, joinPaths, toRouterUrl, toUrl } from '../model/path.js'
import { formsOf, sameFormIn } from '../plan/forms.js'
import { nameOf, type Environment, type PlannedRoute } from '../plan/planned-route.js'
import {
  declaredPathOf, prefixBeforeVersion, takesSegment, withSegment
} from '../plan/versions/segment.js'
import type { ServedRoute } from '../serve/served-route.js'

// Fastify fixes `request.routeOptions.url` before the `onRoute` hooks, and routes by the URL that
// they leave. So a route is declared under the URL that guards know it by, and moved afterwards.

/** The version segment of the URL that guards know a route by. */
export function declaredSegmentOf ({ alias, versions }: PlannedRoute, isIncluded: boolean): string {
  const showsSegment = !isIncluded && !alias.versioning?.hideSegment
  return alias.declaredSegment ?? (showsSegment ? versions?.segment : '') ?? ''
}

/** Where a route is declared. It always begins with the scope's prefix. */
export function declaredUrlOf (route: PlannedRoute, environment: Environment): string {
  const { alias, canonicalAlias, form, versions } = route
  const isIncluded = environment.mountLength !== undefined
  if (alias.entry.isAbsolute && (isIncluded || environment.prefix !== '')) {
    // Fastify puts the scope's prefix before any URL, and an absolute one lacks that prefix. So the
    // route is declared under its canonical path, and a guard on that path covers it.
    const { prefix, path, declaredSegment = '' } = canonicalAlias
    return toRouterUrl(expandOptional(joinPaths(withSegment(prefix, declaredSegment), path))[0])
  }
  if (alias.declaration.plain && !isRoot(alias.path)) return toUrl(declaredPathOf(alias))
  const segment = declaredSegmentOf(route, isIncluded)
  if (form !== 'slash' && segment === (versions?.segment ?? '')) return toRouterUrl(route.path)
  return toRouterUrl(sameFormIn(formsOf(alias, segment, environment), route).path)
}

/**
 * Puts a route where it is served. An `onRoute` hook's change to its URL is kept.
 * @returns what such a hook has put in front of the URL
 */
export function moveRoute (route: ServedRoute, options: RouteOptions): string {
  const servedUrl = toRouterUrl(route.path)
  const { declaredUrl } = route
  if (servedUrl === declaredUrl) return ''

  const at = options.url.lastIndexOf(declaredUrl)
  const front = options.url.slice(0, Math.max(at, 0))
  options.url = at === -1
    ? moveRewritten(route, options.url)
    : front + servedUrl + options.url.slice(at + declaredUrl.length)
  return front
}

/** For a URL that a hook has changed inside: adds the version or the slash, or else throws. */
function moveRewritten (route: ServedRoute, url: string): string {
  const { alias, form, versions, declaredSegment } = route
  const slash = form === 'slash' ? '/' : ''
  const head = toRouterUrl(prefixBeforeVersion(alias.prefix))
  const [declared = '', served = ''] = [declaredSegment, versions?.segment]
    .map((segment) => segment ? `${head}/${segment}` : head)

  if (!alias.entry.isAbsolute && form !== 'short') {
    if (!takesSegment(alias) || declared === served) return url + slash
    if (url.startsWith(`${declared}/`)) return served + url.slice(declared.length) + slash
  }
  throw new FST_ALIAS_NOT_ATTACHED(nameOf(route),
    `an onRoute hook changed its URL to "${url}", so it is unclear where to serve it.`,
    'Have the hook add to the URL, and not replace it.')
}
