import { isDeepStrictEqual } from 'node:util'
import { toRouterKey } from '../../model/path.js'
import { present, type Dictionary } from '../../model/values.js'
import { versionAt } from '../../declare/versioning.js'
import { isVersioned, type PlannedRoute, type Versioned } from '../../plan/planned-route.js'
import { includes, type Range } from '../../plan/versions/ranges.js'
import { declaredPathOf, isAsDeclared, isDeclaredUnder } from '../../plan/versions/segment.js'

// In a whole app, `/api/v1/users` carries forward to `/api/v2/users`. If the app declares that URL
// too, the two routes meet there, and either may have been added first.

type Route = Versioned<PlannedRoute>

// Fastify answers HEAD with a GET route.
const TWIN_METHODS: Dictionary<string> = { GET: 'HEAD', HEAD: 'GET' }

/**
 * Divides a URL between a route that is about to be added and the routes that have it already.
 * Afterwards no two of them serve one version. A route that is left with none is `isTakenOver`.
 * @param claimantsOf gives the routes that have the URL under a method
 */
export function settleTakeovers (
  route: PlannedRoute,
  claimantsOf: (method: string) => PlannedRoute[]
): void {
  if (!isInWholeApp(route)) return
  const others = present([route.method, TWIN_METHODS[route.method]]).flatMap(claimantsOf)
  for (const other of others.filter(isInWholeApp).filter((other) => meet(route, other))) {
    route.takesOver = !route.versions.isNegotiated
    if (other.isTakenOver || route.isTakenOver) continue

    const [older, newer] = compare(route, other) > 0 ? [other, route] : [route, other]
    if (older.method === 'GET' && newer.method === 'HEAD') takeOverHead(older, newer)
    else takeOver(older, newer)
  }
}

function takeOver (older: Route, newer: Route): void {
  if (older.versions.isNegotiated) divideVersions(older, newer)
  else older.isTakenOver = true
}

/** A GET also answers HEAD. It loses only that to an explicit HEAD route. */
function takeOverHead (get: Route, head: Route): void {
  const generated = { ...get, versions: get.headVersions ?? get.versions }
  takeOver(generated, head)
  if (generated.isTakenOver) get.hasOwnHead = true
  else get.headVersions = generated.versions
}

function isInWholeApp (route: PlannedRoute): route is Route {
  return isVersioned(route) && route.alias.declaredSegment !== undefined
}

/** False for two routes that the app has declared alike: those are a clash, as they always were. */
function meet (first: Route, second: Route): boolean {
  const keyOf = ({ alias }: Route) => toRouterKey(declaredPathOf(alias))
  return first.versions.isNegotiated === second.versions.isNegotiated &&
    isDeepStrictEqual(first.alias.settings.constraints, second.alias.settings.constraints) &&
    !(isAsDeclared(first) && isAsDeclared(second)) &&
    keyOf(first) !== keyOf(second)
}

/** Positive if the first route has the better claim to the URL. */
function compare (first: Route, second: Route): number {
  const criteria: ((route: Route) => number | boolean)[] = [
    (route) => !route.versions.isNegotiated && isAsDeclared(route),
    ({ alias }) => alias.range.first,
    ({ alias }) => alias.declaredSegment !== '',
    // `/api/v2/users` goes before `/api/latest/users`.
    ({ alias, versions: { versioning } }) =>
      isDeclaredUnder(alias, versionAt(versioning, alias.range.first).name)
  ]
  const differences = criteria.map((score) => Number(score(first)) - Number(score(second)))
  return differences.find((difference) => difference !== 0) ?? 0
}

/** Where the request chooses the version, the older route ends where the newer begins. */
function divideVersions (older: Route, newer: Route): void {
  // A request that names no version must reach the route that the app declared at this URL.
  const byDefault = older.versions.versioning.default?.index ?? -1
  const keepsDefault = isAsDeclared(older) && includes(older.alias.range, byDefault)
  const boundary = Math.max(newer.alias.range.first, keepsDefault ? byDefault + 1 : 0)
  shrink(older, { last: Math.min(older.versions.last, boundary - 1) })
  shrink(newer, { first: Math.max(newer.versions.first, boundary) })
}

function shrink (route: Route, ends: Partial<Range>): void {
  const versions = { ...route.versions, ...ends }
  if (versions.first > versions.last) route.isTakenOver = true
  else route.versions = versions
}
