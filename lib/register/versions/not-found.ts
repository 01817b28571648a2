import type { FastifyInstance, FastifyRequest } from 'fastify'
import { toRouterKey } from '../../model/path.js'
import { cached } from '../../model/values.js'
import { versionOfSegment, type Version } from '../../declare/versioning.js'
import { isVersioned, type Versioned } from '../../plan/planned-route.js'
import { prefixBeforeVersion, takesSegment } from '../../plan/versions/segment.js'
import type { ServedRoute } from '../../serve/served-route.js'
import {
  kRoutedUrl, kSentUrl, textOf, type HiddenRequest
} from '../../serve/versions/hidden-segment.js'
import { versionReader } from '../../serve/versions/hooks.js'
import { selectorOf } from '../../serve/versions/selector.js'
import { rootOf } from '../environment.js'
import { registriesOf } from '../registry.js'

// A not-found handler has no route of ours, even after `reply.callNotFound()`. So the version of
// its request is worked out from the URL again.

/** The URLs that one versioning answers for. */
interface Area {
  /** Any route of the area. */
  route: Versioned<ServedRoute>
  /** The segments before the version, or for an absolute alias all. A colon is a parameter. */
  head: string[]
  isAbsolute: boolean
}

const areasByRoot = new WeakMap<FastifyInstance, Area[]>()

/** The most specific first. */
function areasOf (root: FastifyInstance): Area[] {
  return cached(areasByRoot, root, () => {
    const routes = registriesOf(root).flatMap((registry) => registry.routes).filter(isVersioned)
    const areas = new Map(routes.map((route) => {
      const area = areaOf(route)
      return [JSON.stringify([area.head, area.isAbsolute, route.versions.versioning.id]), area]
    }))
    return [...areas.values()].sort((first, second) => second.head.length - first.head.length)
  })
}

function areaOf (route: Versioned<ServedRoute>): Area {
  const { alias, path } = route
  const isAbsolute = !takesSegment(alias)
  const head = toRouterKey(isAbsolute ? path : prefixBeforeVersion(alias.prefix))
  return { route, isAbsolute, head: head.split('/').filter(Boolean) }
}

function covers ({ route: { urlRules }, head, isAbsolute }: Area, url: string): boolean {
  const fold = (text: string) => urlRules.ignoresCase ? text.toLowerCase() : text
  const textAt = (depth: number) => fold(textOf(urlRules.cutAfter(depth, url)[1]))
  const hasWildcard = head.at(-1)?.endsWith('*')
  const isInHead = (text: string, at: number) => /[:*]/.test(text) || fold(text) === textAt(at)
  return head.every(isInHead) && (!isAbsolute || hasWildcard || textAt(head.length) === '')
}

/** The version of a request that a not-found handler answers, and the versioning that has it. */
export function versionOfMiss (request: FastifyRequest) {
  const raw: HiddenRequest = request.raw
  const url = raw[kRoutedUrl] ?? raw[kSentUrl] ?? request.url
  const areas = areasOf(rootOf(request.server)).filter((area) => covers(area, url))
  const found = (readVersion: (area: Area) => Version | undefined) => areas.flatMap((area) => {
    const version = readVersion(area)
    return version ? { version, versioning: area.route.versions.versioning } : []
  })
  return found((area) => versionInPath(area, request, url))[0] ??
    found((area) => versionOutsidePath(area, request))[0]
}

function versionInPath ({ route, head, isAbsolute }: Area, request: FastifyRequest, url: string) {
  const { urlRules: { cutAfter, ignoresCase }, versions: { versioning, isNegotiated } } = route
  if (isAbsolute) return isNegotiated ? undefined : versionReader(route)(request)
  return versionOfSegment(versioning, textOf(cutAfter(head.length, url)[1]), ignoresCase)
}

function versionOutsidePath ({ route }: Area, { raw }: FastifyRequest): Version | undefined {
  const { versioning } = route.versions
  const named = versioning.negotiates ? selectorOf(route).select(raw).version : undefined
  return named ?? versioning.default
}
