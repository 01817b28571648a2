import type { FastifyInstance, RouteOptions } from 'fastify'
import { parsePlainPath, toRouterKey } from '../../model/path.js'
import { cached } from '../../model/values.js'
import type { Versioning } from '../../declare/versioning.js'
import { isVersioned, type Versioned } from '../../plan/planned-route.js'
import { prefixBeforeVersion, takesSegment } from '../../plan/versions/segment.js'
import type { ServedRoute } from '../../serve/served-route.js'
import {
  hidesSegment, kRoutedUrl, originalUrl, segmentChanger, showAs, type HiddenRequest
} from '../../serve/versions/hidden-segment.js'
import { Locations } from '../../serve/versions/location.js'
import { rootOf } from '../environment.js'
import { missesOf } from './misses.js'

const locationsByVersioning = new WeakMap<Versioning, Locations>()
const decorated = new WeakSet<FastifyInstance>()

/** Prepares what `hideSegment` needs beyond a route's own options. */
export function hideSegments (routes: ServedRoute[]): void {
  for (const route of routes.filter(isVersioned)) {
    const { alias, scope, versions: { versioning, segment } } = route
    if (!versioning.hideSegment || !takesSegment(alias)) continue

    keepOriginalUrl(rootOf(scope))
    if (versioning.path && segment !== '') missesOf(rootOf(scope)).add(route)
    const locations = cached(locationsByVersioning, versioning, () => new Locations(versioning))
    locations.add(route)
    if (hidesSegment(route)) route.restoreSegment = locations.editFor(route)
  }
}

export function keepOriginalUrl (root: FastifyInstance): void {
  if (decorated.has(root)) return
  decorated.add(root)
  root.decorateRequest('originalUrl', { getter: originalUrl as () => string })
}

/**
 * Changes a request's URL before any hook sees it. An `onRequest` hook would come after the hooks
 * that the app added earlier. A route's logger factory is given the raw request before them all.
 * @param front what an `onRoute` hook has put before the route's URL
 */
export function hideBeforeHooks (
  { alias, versions, urlRules, declaredSegment }: Versioned<ServedRoute>,
  options: RouteOptions,
  scope: FastifyInstance,
  front: string
): void {
  const head = toRouterKey([...parsePlainPath(front), ...prefixBeforeVersion(alias.prefix)])
  const toDeclared = segmentChanger(urlRules, head, versions.segment, declaredSegment)
  const createLogger = options.childLoggerFactory ?? scope.childLoggerFactory
  options.childLoggerFactory = function (logger, bindings, loggerOptions, raw: HiddenRequest) {
    showAs(raw, toDeclared(raw[kRoutedUrl] ?? raw.url!))
    return createLogger.call(this, logger, bindings, loggerOptions, raw)
  }
}
