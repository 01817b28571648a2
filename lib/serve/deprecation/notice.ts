import type { FastifyRequest } from 'fastify'
import { toRouterKey, type Path } from '../../model/path.js'
import { present, toList } from '../../model/values.js'
import { mergeDeprecations, type Deprecation } from '../../declare/deprecation.js'
import type { Version } from '../../declare/versioning.js'
import { namedVersionOf, successorOf, type IsServed } from '../../plan/deprecation/targets.js'
import { versionsOf, type PlannedRoute } from '../../plan/planned-route.js'
import { includes } from '../../plan/versions/ranges.js'
import type { DeprecationNotice, ServedRoute } from '../served-route.js'
import { versionReader } from '../versions/hooks.js'
import { selectorOf } from '../versions/selector.js'
import { linkTo, pageLinkTo, siblingLinkTo } from './links.js'

type NoticeFor = (request: FastifyRequest) => DeprecationNotice | undefined

/** What a route tells the requests that get its default version because they name none. */
function defaultDeprecationOf ({ versions }: PlannedRoute): Deprecation | undefined {
  if (versions?.segment !== '') return undefined
  const { default: version, defaultDeprecation } = versions.versioning
  return defaultDeprecation && includes(versions, version!.index) ? defaultDeprecation : undefined
}

/** An unprefixed URL has only such requests, unless another source can name a version there. */
export function isDeprecatedIn (route: PlannedRoute, version: Version | undefined): boolean {
  const byDefault = route.versions?.isNegotiated ? undefined : defaultDeprecationOf(route)
  return (version?.deprecation ?? route.alias.settings.deprecation ?? byDefault) !== undefined
}

/** The deprecation of each level that applies to a route in any of its versions. */
export function deprecationsOf (route: PlannedRoute): Deprecation[] {
  const own = route.alias.settings.deprecation
  if (route.versions === undefined) return toList(own)
  const ofVersions = versionsOf(route).map(({ deprecation }) => deprecation)
  return present([own, ...ofVersions, defaultDeprecationOf(route)])
}

/** Runs when the app is ready: only then is it known which successors it serves. */
export function prepareNotices (route: ServedRoute, isServed: IsServed): void {
  if (deprecationsOf(route).length === 0) return
  const own = route.alias.settings.deprecation
  const ownNotice = own && noticeOf(route, own, isServed)

  route.notices = new Map()
  for (const version of [undefined, ...versionsOf(route)]) {
    const notice = version?.deprecation === undefined
      ? ownNotice
      : noticeOf(route, mergeDeprecations(version.deprecation, own)!, isServed)
    if (notice !== undefined) route.notices.set(version, notice)
  }

  const byDefault = defaultDeprecationOf(route)
  if (byDefault === undefined) return
  const version = route.versions!.versioning.default!
  const notice = defaultNoticeOf(route, version, byDefault, isServed)
  if (route.versions!.isNegotiated) route.defaultNotice = notice
  else route.notices.set(version, notice)
}

function defaultNoticeOf (
  route: ServedRoute,
  version: Version,
  byDefault: Deprecation,
  isServed: IsServed
): DeprecationNotice {
  // The version's successor has another shape, and a client that only adds the version keeps its
  // own.
  const ofVersion = version.deprecation && { ...version.deprecation, successor: undefined }
  const outer = mergeDeprecations(ofVersion, byDefault)
  const deprecation = mergeDeprecations(outer, route.alias.settings.deprecation)!
  const notice = noticeOf(route, deprecation, isServed)
  const successor = deprecation.successor === undefined ? namedVersionOf(route) : undefined
  return successor ? { ...notice, successor, successorLink: linkTo(route, successor) } : notice
}

/** Finds the notice for a request. Undefined for a route that never has one. */
export function noticeReader (route: ServedRoute): NoticeFor | undefined {
  if (deprecationsOf(route).length === 0) return undefined
  let only: DeprecationNotice | undefined
  if (route.versions === undefined) return () => (only ??= route.notices!.get(undefined))

  const versionOf = versionReader(route)
  const inVersion: NoticeFor = (request) => route.notices!.get(versionOf(request))
  if (!route.versions.isNegotiated || defaultDeprecationOf(route) === undefined) return inVersion

  const selector = selectorOf(route)
  return (request) => selector.select(request.raw).isDefault
    ? route.defaultNotice
    : inVersion(request)
}

function noticeOf (route: ServedRoute, deprecation: Deprecation, isServed: IsServed): DeprecationNotice {
  const { date = 0, sunset, link } = deprecation
  const isAnotherRoute = (path: Path) => toRouterKey(path) !== toRouterKey(route.path) && isServed(path)
  const successor = successorOf(route, deprecation.successor, isAnotherRoute)
  const toLink = deprecation.successor === undefined ? siblingLinkTo : linkTo

  return {
    deprecation,
    deprecationHeader: `@${Math.floor(date / 1000)}`,
    sunsetHeader: sunset === undefined ? undefined : new Date(sunset).toUTCString(),
    pageLink: link === undefined ? undefined : pageLinkTo(route, link),
    successor,
    successorLink: successor && toLink(route, successor)
  }
}
