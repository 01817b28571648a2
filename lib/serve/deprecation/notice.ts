import type { FastifyRequest } from 'fastify'
import { toRouterKey, type Path } from '../../model/path.js'
import { present, toList } from '../../model/values.js'
import { refineDeprecation, type Deprecation } from '../../declare/deprecation.js'
import type { Version } from '../../declare/versioning.js'
import {
  namedVersionOf, successorOf, type IsServed, type Target
} from '../../plan/deprecation/targets.js'
import {
  canonicalMethodOf, isVersioned, versionsOf, type PlannedRoute, type Versioned
} from '../../plan/planned-route.js'
import { includes } from '../../plan/versions/ranges.js'
import { pathUnder } from '../../plan/versions/segment.js'
import type { DeprecationNotice, ServedRoute } from '../served-route.js'
import { versionReader } from '../versions/hooks.js'
import { selectorOf } from '../versions/selector.js'
import { linkTo, pageLinkTo, siblingLinkTo } from './links.js'

export type NoticeFor = (request: FastifyRequest) => DeprecationNotice | undefined

/** The `default: { name, deprecated }` of a versioning. */
interface DeprecatedDefault {
  version: Version
  deprecation: Deprecation
}

/** The deprecated default version, if this route serves it to requests that name no version. */
function deprecatedDefaultOf ({ versions }: PlannedRoute): DeprecatedDefault | undefined {
  if (versions?.segment !== '') return undefined
  const { default: version, defaultDeprecation: deprecation } = versions.versioning
  const isServed = version && deprecation && includes(versions, version.index)
  return isServed ? { version, deprecation } : undefined
}

/**
 * True if the route is deprecated for every request in `version`. A deprecated default counts only
 * where no header or the like can name a version, so that every request gets the default.
 */
export function isDeprecatedIn (route: PlannedRoute, version: Version | undefined): boolean {
  const byDefault = route.versions?.isNegotiated ? undefined : deprecatedDefaultOf(route)
  return (version?.deprecation ?? route.alias.settings.deprecation ?? byDefault) !== undefined
}

/** The deprecation of each level that applies to a route in any of its versions. */
export function deprecationsOf (route: PlannedRoute): Deprecation[] {
  const own = route.alias.settings.deprecation
  if (route.versions === undefined) return toList(own)
  const ofVersions = versionsOf(route).map(({ deprecation }) => deprecation)
  return present([own, ...ofVersions, deprecatedDefaultOf(route)?.deprecation])
}

/** Fills in `route.notices`. It waits for the app to be ready, to know which successors exist. */
export function prepareNotices (route: ServedRoute, isServed: IsServed): void {
  if (deprecationsOf(route).length === 0) return
  const own = route.alias.settings.deprecation
  const ownNotice = own && noticeOf(route, own, isServed)

  const notices = new Map<Version | undefined, DeprecationNotice>()
  route.notices = notices
  // `undefined` is for an unversioned route, and for a request whose version is refused.
  for (const version of [undefined, ...versionsOf(route)]) {
    const notice = version?.deprecation === undefined
      ? ownNotice
      : noticeOf(route, refineDeprecation(version.deprecation, own), isServed)
    if (notice !== undefined) notices.set(version, notice)
  }

  const byDefault = deprecatedDefaultOf(route)
  if (byDefault === undefined || !isVersioned(route)) return
  const notice = defaultNoticeOf(route, byDefault, isServed)
  if (route.versions.isNegotiated) route.defaultNotice = notice
  else notices.set(byDefault.version, notice)
}

function defaultNoticeOf (
  route: Versioned<ServedRoute>,
  { version, deprecation: ofDefault }: DeprecatedDefault,
  isServed: IsServed
): DeprecationNotice {
  // These clients only have to name their version, so the successor is the URL that does. If the
  // version is deprecated too, its dates apply, but not its successor, which has another shape.
  const outer = version.deprecation === undefined
    ? ofDefault
    : refineDeprecation({ ...version.deprecation, successor: undefined }, ofDefault)
  const deprecation = refineDeprecation(outer, route.alias.settings.deprecation)
  const notice = noticeOf(route, deprecation, isServed)
  const successor = deprecation.successor === undefined ? namedVersionOf(route, version) : undefined
  return successor ? { ...notice, successor, successorLink: linkTo(route, successor) } : notice
}

/** Finds the notice for a request. Undefined for a route that never has one. */
export function noticeReader (route: ServedRoute): NoticeFor | undefined {
  if (deprecationsOf(route).length === 0) return undefined
  // `route.notices` is still empty when this is called, so only a request may read it.
  let only: DeprecationNotice | undefined
  if (!isVersioned(route)) return () => (only ??= route.notices.get(undefined))

  const versionOf = versionReader(route)
  const inVersion: NoticeFor = (request) => route.notices.get(versionOf(request))
  if (!route.versions.isNegotiated || deprecatedDefaultOf(route) === undefined) return inVersion

  const selector = selectorOf(route)
  return (request) => selector.select(request.raw).isDefault
    ? route.defaultNotice
    : inVersion(request)
}

function noticeOf (
  route: ServedRoute,
  deprecation: Deprecation,
  isServed: IsServed
): DeprecationNotice {
  const { date = 0, sunset, link } = deprecation
  const isAnotherRoute = (path: Path) =>
    toRouterKey(path) !== toRouterKey(route.path) && isServed(path)
  const successor = successorOf(route, deprecation.successor, isAnotherRoute)
  const toLink = deprecation.successor === undefined ? siblingLinkTo : linkTo

  return {
    deprecation,
    deprecationHeader: `@${Math.floor(date / 1000)}`,
    sunsetHeader: sunset === undefined ? undefined : new Date(sunset).toUTCString(),
    pageLink: link === undefined ? undefined : pageLinkTo(route, link),
    successor,
    successorMethod: successor && otherMethodFor(route, successor, isServed),
    successorLink: successor && toLink(route, successor)
  }
}

/** Undefined if the route's own method will do, or if the right one cannot be known. */
function otherMethodFor (route: ServedRoute, { origin, path }: Target, isServed: IsServed) {
  const isSame = (other: Path) => toRouterKey(other) === toRouterKey(path)
  if (origin !== '' || (isServed(path) && !isSame(route.path))) return undefined
  const { canonicalAlias, siblingSegment } = route
  const ofCanonical = canonicalMethodOf(route)
  if (ofCanonical && isSame(pathUnder(canonicalAlias, siblingSegment))) return ofCanonical

  const [only, another] = route.scope.supportedMethods
    .filter((method) => ![route.method, 'HEAD'].includes(method) && isServed(path, method))
  return another === undefined ? only : undefined
}
