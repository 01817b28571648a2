import type { FastifyRequest } from 'fastify'
import { versionOfSegment, type Version } from '../../declare/versioning.js'
import {
  kRoutedUrl, kSentUrl, textOf, type HiddenRequest
} from '../../serve/versions/hidden-segment.js'
import { versionReader } from '../../serve/versions/hooks.js'
import { selectorOf } from '../../serve/versions/selector.js'
import { areasAt, type Area } from './areas.js'

// A not-found handler has no route of ours, even after `reply.callNotFound()`. So the version of
// its request is worked out from the URL again.

/** The version of a request that a not-found handler answers, and the versioning that has it. */
export function versionOfMiss (request: FastifyRequest) {
  const raw: HiddenRequest = request.raw
  const url = raw[kRoutedUrl] ?? raw[kSentUrl] ?? request.url
  const areas = areasAt(request.server, url)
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
