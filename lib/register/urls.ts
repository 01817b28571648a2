import type { RouteOptions } from 'fastify'
import { FST_ALIAS_NOT_ATTACHED } from '../errors.js'
import { expandOptional, isRoot, joinPaths, toRouterUrl, toUrl } from '../model/path.js'
import { formsOf, sameFormIn } from '../plan/forms.js'
import { nameOf, type Environment, type PlannedRoute } from '../plan/planned-route.js'
import { pathUnder, prefixBeforeVersion, withSegment } from '../plan/versions/segment.js'
import type { ServedRoute } from '../serve/served-route.js'

// Fastify fixes `request.routeOptions.url` before the `onRoute` hooks, and routes by the URL that
// they leave. So a route is declared under the URL that guards know it by, and moved afterwards.

/** Where a route is declared. It always begins with the scope's prefix. */
export function declaredUrlOf (route: PlannedRoute, environment: Environment): string {
  const { alias, canonicalAlias, form, versions } = route
  const isIncluded = environment.mountLength !== undefined
  if (alias.entry.isAbsolute && (isIncluded || environment.prefix !== '')) {
    // Fastify puts the scope's prefix before any URL, and an absolute one lacks that prefix. So the
    // route is declared under its canonical path, and a guard on that path covers it.
    const { prefix, path } = canonicalAlias
    return toRouterUrl(expandOptional(joinPaths(withSegment(prefix, ''), path))[0])
  }
  if (alias.declaration.plain && !isRoot(alias.path)) return toUrl(pathUnder(alias, ''))
  if (!isIncluded && form !== 'slash') return toRouterUrl(route.path)

  const forms = formsOf(alias, isIncluded ? '' : versions?.segment ?? '', environment)
  return toRouterUrl(sameFormIn(forms, route).path)
}

/** Puts a route where it is served. An `onRoute` hook's change to its URL is kept. */
export function moveRoute (route: ServedRoute, options: RouteOptions): void {
  const servedUrl = toRouterUrl(route.path)
  const { declaredUrl } = route
  if (servedUrl === declaredUrl) return

  const at = options.url.lastIndexOf(declaredUrl)
  options.url = at === -1
    ? moveRewritten(route, options.url)
    : options.url.slice(0, at) + servedUrl + options.url.slice(at + declaredUrl.length)
}

/** For a URL that a hook has changed inside: adds the version or the slash, or else throws. */
function moveRewritten (route: ServedRoute, url: string): string {
  const { alias: { prefix, entry }, form, versions } = route
  const slash = form === 'slash' ? '/' : ''
  const hasSegment = versions?.segment && !route.declaredUrl.startsWith(toRouterUrl(route.prefix))
  const head = toRouterUrl(prefixBeforeVersion(prefix))

  if (!entry.isAbsolute && form !== 'short') {
    if (!hasSegment) return url + slash
    const tail = url.slice(head.length)
    if (url.startsWith(`${head}/`)) return `${head}/${versions.segment}${tail}${slash}`
  }
  throw new FST_ALIAS_NOT_ATTACHED(nameOf(route),
    `an onRoute hook changed its URL to "${url}", so it is unclear where to serve it.`,
    'Have the hook add to the URL, and not replace it.')
}
