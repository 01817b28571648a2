import type { Dictionary } from '../declare/values.js'
import { toRouterUrl, toShape, type Path } from '../plan/path.js'
import type { Registry, ServedRoute } from '../serve/registry.js'
import type { Deprecation } from './deprecation.js'
import { compileFiller, encodeReference, type Filler } from './fill.js'
import { successorOf, type Target } from './targets.js'

/** Everything that a deprecated route tells its clients, worked out once. */
export interface Notice {
  deprecation: Deprecation
  deprecationHeader: string
  sunsetHeader?: string
  /** The `Link` to the page about the deprecation. */
  pageLink?: string
  successor?: Target
  fillSuccessor?: Filler
}

/** Runs when the app is ready: only then is it known which successors it serves. */
export function prepareNotices (route: ServedRoute, registry: Registry): void {
  const { deprecation } = route.alias.settings
  if (deprecation !== undefined) route.notice = noticeOf(route, deprecation, registry)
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
    fillSuccessor: successor && compileFiller(successor, fixedParamsOf(route))
  }
}

export function fixedParamsOf ({ alias }: ServedRoute): Dictionary {
  return Object.assign(Object.create(null), alias.entry.params)
}
