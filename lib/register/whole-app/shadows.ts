import { FSTWRN_ALIAS_SHADOWED } from '../../warnings.js'
import { parametersOf, toRouterKey, toUrl } from '../../model/path.js'
import { groupBy, toList } from '../../model/values.js'
import { declaredPathOf, isAsDeclared } from '../../plan/versions/segment.js'
import type { ServedRoute } from '../../serve/served-route.js'

/**
 * `/api/v1/users/me` carries forward to `/api/v2/users/me`, where the router prefers it to the
 * app's `/api/v2/users/:id`. That may be wanted, but it changes what an old URL answers.
 */
export function warnOfShadows (routes: ServedRoute[]): void {
  const ofApp = routes.filter(({ alias, form }) => 'declaredSegment' in alias && form !== 'slash')
  const placeOf = ({ method, versions }: ServedRoute) => `${method} ${versions?.segment}`
  const wide = ofApp.filter((route) => isAsDeclared(route) && parametersOf(route.path).length > 0)
  const wideByPlace = groupBy(wide, placeOf)
  const warned = new Set<ServedRoute>()

  for (const copy of ofApp.filter((route) => !isAsDeclared(route))) {
    const shadowed = toList(wideByPlace.get(placeOf(copy))).find((other) => shadows(copy, other))
    if (shadowed === undefined || warned.has(shadowed)) continue
    warned.add(shadowed)
    const copied = toUrl(declaredPathOf(copy.alias))
    FSTWRN_ALIAS_SHADOWED(`${copy.method} ${copy.url}`, copied, shadowed.url)
  }
}

/** The router tries text first, then a parameter, and then a wildcard. */
function widthOf (segment = ''): number {
  if (segment.endsWith('*')) return 2
  return segment.includes(':') ? 1 : 0
}

/** True if some URL fits both routes, and the router gives it to the first. */
function shadows (first: ServedRoute, second: ServedRoute): boolean {
  const [own = [], other = []] = [first, second].map(({ path }) => toRouterKey(path).split('/'))
  const parting = own.findIndex((segment, at) => segment !== other[at])
  if (widthOf(own[parting]) >= widthOf(other[parting])) return false

  for (const [at, segment] of own.entries()) {
    const widest = Math.max(widthOf(segment), widthOf(other[at]))
    if (widest === 2) return true
    if (widest === 0 && segment !== other[at]) return false
  }
  return own.length === other.length
}
