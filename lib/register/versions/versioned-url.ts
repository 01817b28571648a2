import type { FastifyRequest } from 'fastify'
import { FST_ALIAS_INVALID_OPTION } from '../../errors.js'
import { show, type Dictionary } from '../../model/values.js'
import { versionOfSegment } from '../../declare/versioning.js'
import { encodeReference } from '../../plan/deprecation/fill.js'
import { isVersioned, type Versioned } from '../../plan/planned-route.js'
import { newestIn } from '../../plan/versions/ranges.js'
import type { ServedRoute } from '../../serve/served-route.js'
import { textOf, withOtherSegment } from '../../serve/versions/hidden-segment.js'
import { versionReader } from '../../serve/versions/hooks.js'
import { findRouteFor } from '../environment.js'
import { PINNED_CONSTRAINT, servedRouteOf, VERSION_CONSTRAINT } from '../keys.js'
import { registryOf } from '../registry.js'
import { areasAt, type Area } from './areas.js'

type Route = Versioned<ServedRoute>

/**
 * The URL for this client of a path as it is declared: with the version's segment or query key, if
 * the client named its version so, and with `basePath`. The result is always a path on this host.
 * @example
 * versionedUrl(request, '/api/notes/7') // '/api/v2/notes/7' for a client of /api/v2/…
 */
export function versionedUrl (request: { routeOptions: { config: object } }, path: string): string {
  if (typeof path !== 'string') {
    throw new FST_ALIAS_INVALID_OPTION('versionedUrl()', `the path is ${show(path)}. Pass a text.`)
  }
  const own = request as FastifyRequest
  const route = servedRouteOf(request.routeOptions.config)
  // A browser takes what follows two slashes, or a slash and a backslash, for a host.
  const local = `/${encodeReference(path.replace(/^[/\\]+/, ''))}`
  const base = (route ?? registryOf(own.server))?.basePath?.(own) ?? ''
  return base + (route && isVersioned(route) ? inVersion(local, route, own) : local)
}

function inVersion (url: string, route: Route, request: FastifyRequest): string {
  const { versioning } = route.versions
  const areas = areasAt(request.server, url)
  const area = areas.find(({ head, route: other }) =>
    other.versions.versioning === versioning && head.length === areas[0]?.head.length) ?? areas[0]
  if (area === undefined) return url
  return route.versions.isNegotiated
    ? withQueryKey(url, route, area, request)
    : withSegment(url, route, area, request)
}

function withSegment (url: string, route: Route, area: Area, request: FastifyRequest): string {
  const { urlRules: { cutAfter, ignoresCase }, versions } = route
  const { versioning } = area.route.versions
  // Another router may have the client's version, and not the alias that the client called it by.
  const segment = [versions.segment, versions.segment && newestIn(versions).name]
    .find((one) => versionOfSegment(versioning, one, false))
  if (area.isAbsolute || segment === undefined) return url

  const [before, next, after] = cutAfter(area.head.length, url)
  const hasSegment = versionOfSegment(versioning, textOf(next), ignoresCase) !== undefined
  if (hasSegment && !area.declaredSegments.has(textOf(next))) return url
  const moved = withOtherSegment([before, '', hasSegment ? after : next + after], segment)
  const isMoved = hasSegment || versioning.path
  // A route outside the versioning may share its prefix, as `/health` does under the root.
  return isMoved && parametersAt(moved, request) <= parametersAt(url, request) ? moved : url
}

/**
 * How many parameters it takes for the best route to match a URL. Infinite if none does.
 * @param constraints replace the request's own
 */
function parametersAt (url: string, request: FastifyRequest, constraints?: Dictionary): number {
  const { server, raw: { headers } } = request
  return Math.min(...server.supportedMethods.map((method) => {
    const found = findRouteFor(server, { method, headers } as never, url, undefined, constraints)
    return found === null ? Infinity : Object.keys(found.params).length
  }))
}

function withQueryKey (url: string, route: Route, area: Area, request: FastifyRequest): string {
  const { urlRules, versions: { versioning: { query: key } } } = route
  const hasKey = (one: string) => new URLSearchParams(urlRules.queryOf(one)).has(String(key))
  const version = versionReader(route)(request)
  const isAskedSo = key !== undefined && hasKey(request.url) && version !== undefined
  if (!isAskedSo || area.route.versions.versioning.query !== key || hasKey(url)) return url
  // The URL may name a version in its path, or belong to a route that has none.
  const withoutVersion = { [VERSION_CONSTRAINT]: undefined, [PINNED_CONSTRAINT]: undefined }
  if (parametersAt(url, request, withoutVersion) <= parametersAt(url, request)) return url

  const pair = `${encodeURIComponent(key)}=${version.name}`
  return url.replace(/^[^#]*/, (start) => `${start}${start.includes('?') ? '&' : '?'}${pair}`)
}
