import type { FastifyRequest } from 'fastify'
import { toShape, type Path } from '../../model/path.js'
import { present } from '../../model/values.js'
import { mergeDeprecations, type Deprecation } from '../../declare/deprecation.js'
import type { Version } from '../../declare/versioning.js'
import { encodeReference } from '../../plan/deprecation/fill.js'
import { successorOf, type IsServed } from '../../plan/deprecation/targets.js'
import { versionsOf, type PlannedRoute } from '../../plan/planned-route.js'
import type { Notice, ServedRoute } from '../served-route.js'
import { versionReader } from '../versions/hooks.js'
import { linkTo, siblingLinkTo } from './links.js'

export function deprecationIn (
  { alias }: PlannedRoute,
  version: Version | undefined
): Deprecation | undefined {
  return mergeDeprecations(version?.deprecation, alias.settings.deprecation)
}

/** The deprecation of each level that applies to a route in any of its versions. */
export function deprecationsOf (route: PlannedRoute): Deprecation[] {
  const levels = [route.alias.settings, ...versionsOf(route)]
  return present(levels.map(({ deprecation }) => deprecation))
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
      : noticeOf(route, deprecationIn(route, version)!, isServed)
    if (notice !== undefined) route.notices.set(version, notice)
  }
}

/**
 * Finds the notice for a request. Undefined for a route that is deprecated in none of its versions.
 */
export function noticeReader (
  route: ServedRoute
): ((request: FastifyRequest) => Notice | undefined) | undefined {
  if (deprecationsOf(route).length === 0) return undefined
  let only: Notice | undefined
  if (route.versions === undefined) return () => (only ??= route.notices!.get(undefined))

  const versionOf = versionReader(route)
  return (request) => route.notices!.get(versionOf(request))
}

function noticeOf (route: ServedRoute, deprecation: Deprecation, isServed: IsServed): Notice {
  const { date = 0, sunset, link } = deprecation
  const isAnotherRoute = (path: Path) => toShape(path) !== toShape(route.path) && isServed(path)
  const successor = successorOf(route, deprecation.successor, isAnotherRoute)
  const toLink = deprecation.successor === undefined ? siblingLinkTo : linkTo

  return {
    deprecation,
    deprecationHeader: `@${Math.floor(date / 1000)}`,
    sunsetHeader: sunset === undefined ? undefined : new Date(sunset).toUTCString(),
    pageLink: link && `<${encodeReference(link)}>; rel="deprecation"`,
    successor,
    successorLink: successor && toLink(route, successor)
  }
}
