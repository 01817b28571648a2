import type { FastifyRequest } from 'fastify'
import { toRouterUrl, toShape, type Path } from '../plan/path.js'
import type { PlannedRoute } from '../plan/planned-route.js'
import type { Registry, ServedRoute } from '../serve/registry.js'
import { versionReader } from '../versions/hooks.js'
import { versionsIn } from '../versions/ranges.js'
import type { Version } from '../versions/versioning.js'
import { mergeDeprecations, type Deprecation } from './deprecation.js'
import { encodeReference } from './fill.js'
import { linkTo, siblingLinkTo, type Link } from './links.js'
import { successorOf, type Target } from './targets.js'

/** Everything that a deprecated route tells its clients, worked out once. */
export interface Notice {
  deprecation: Deprecation
  deprecationHeader: string
  sunsetHeader?: string
  /** The `Link` to the page about the deprecation. */
  pageLink?: string
  successor?: Target
  successorLink?: Link
}

export function deprecationIn ({ alias }: PlannedRoute, version: Version | undefined): Deprecation | undefined {
  return mergeDeprecations(version?.deprecation, alias.settings.deprecation)
}

/** The deprecation of each level that applies to a route in any of its versions. */
export function deprecationsOf ({ alias, versions }: PlannedRoute): Deprecation[] {
  const levels = versions === undefined ? [alias.settings] : [alias.settings, ...versionsIn(versions)]
  return levels.map(({ deprecation }) => deprecation).filter((deprecation) => deprecation !== undefined)
}

/** Runs when the app is ready: only then is it known which successors it serves. */
export function prepareNotices (route: ServedRoute, registry: Registry): void {
  if (deprecationsOf(route).length === 0) return
  const own = route.alias.settings.deprecation
  const ownNotice = own && noticeOf(route, own, registry)

  route.notices = new Map()
  for (const version of [undefined, ...route.versions === undefined ? [] : versionsIn(route.versions)]) {
    const notice = version?.deprecation === undefined ? ownNotice : noticeOf(route, deprecationIn(route, version)!, registry)
    if (notice !== undefined) route.notices.set(version, notice)
  }
}

/** Finds the notice for a request. Undefined for a route that is deprecated in none of its versions. */
export function noticeReader (route: ServedRoute): ((request: FastifyRequest) => Notice | undefined) | undefined {
  if (deprecationsOf(route).length === 0) return undefined
  let only: Notice | undefined
  if (route.versions === undefined) return () => (only ??= route.notices!.get(undefined))

  const versionOf = versionReader(route)
  return (request) => route.notices!.get(versionOf(request))
}

function noticeOf (route: ServedRoute, deprecation: Deprecation, { claims }: Registry): Notice {
  const { date = 0, sunset, link } = deprecation
  const { method, scope } = route
  const isServed = (path: Path) => toShape(path) !== toShape(route.path) &&
    (claims.isClaimed(method, path) || scope.hasRoute({ method, url: toRouterUrl(path) }))
  const successor = successorOf(route, deprecation.successor, isServed)

  return {
    deprecation,
    deprecationHeader: `@${Math.floor(date / 1000)}`,
    sunsetHeader: sunset === undefined ? undefined : new Date(sunset).toUTCString(),
    pageLink: link && `<${encodeReference(link)}>; rel="deprecation"`,
    successor,
    successorLink: successor && (deprecation.successor === undefined ? siblingLinkTo : linkTo)(route, successor)
  }
}
