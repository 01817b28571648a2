import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify'
import { toTemplate } from '../../model/path.js'
import { cached, textBefore } from '../../model/values.js'
import { segmentsOf, type Versioning } from '../../declare/versioning.js'
import { isVersionedAlias, type VersionedAlias } from '../../plan/planned-route.js'
import { isEveryVersion } from '../../plan/versions/ranges.js'
import { prefixBeforeVersion, VERSION_SLOT } from '../../plan/versions/segment.js'
import { runBeforeSending, type ResponseEdit } from '../../serve/response-hooks.js'
import type { ServedRoute } from '../../serve/served-route.js'
import { reportOf, sendsHeaders, varyOnAll } from '../../serve/versions/headers.js'
import { kRoutedUrl, type HiddenRequest } from '../../serve/versions/hidden-segment.js'
import { kSelections, type RawRequest } from '../../serve/versions/selection.js'
import { findRouteFor, rootOf } from '../environment.js'

/**
 * A gap is a URL that some version lacks. There a 404 or another route answers, and neither has our
 * hooks. That answer still depends on the version, so an app-wide hook adds `Vary` and the report.
 */
class VersionGaps {
  /** For each versioning with `path` and `report`: the segments before its version. */
  readonly #reporting = new Map<Versioning, string[]>()

  constructor (root: FastifyInstance) {
    const addHeaders: ResponseEdit = (request, reply) => this.#addHeaders(request, reply)
    // The answer can come from any scope.
    root.addHook('onSend', (request, reply, payload, done) => {
      const wasVersionRead = (request.raw as RawRequest)[kSelections] !== undefined
      if (!wasVersionRead && reply.statusCode !== 404) return done()
      done(null, runBeforeSending(addHeaders, request, reply, payload))
    })
  }

  add ({ prefix, versioning }: VersionedAlias): void {
    if (!versioning.path || !versioning.report || !prefix.includes(VERSION_SLOT)) return
    this.#reporting.set(versioning, toTemplate(prefixBeforeVersion(prefix)).split('/'))
  }

  #addHeaders (request: FastifyRequest, reply: FastifyReply): void {
    const selections = (request.raw as RawRequest)[kSelections] ?? []
    varyOnAll(reply, selections)
    if (!request.is404) return

    for (const { versioning } of selections) addReport(reply, versioning)
    for (const [versioning, prefix] of this.#reporting) {
      if (isInAnotherVersion(request, versioning, prefix)) addReport(reply, versioning)
    }
  }
}

function addReport (reply: FastifyReply, versioning: Versioning): void {
  reply.headers(reportOf(versioning) ?? {})
}

/** True if the URL of a 404 is served under the segment of some other version. */
function isInAnotherVersion (request: FastifyRequest, versioning: Versioning, prefix: string[]) {
  const url = (request.raw as HiddenRequest)[kRoutedUrl] ?? request.url
  const segments = textBefore('?', url).split('/')
  const isUnderPrefix = prefix.every((text, at) => text.includes('{') || text === segments[at])
  if (!isUnderPrefix) return false

  const namesOne = segmentsOf(versioning).some((segment) => segment === segments[prefix.length])
  if (!namesOne && versioning.default === undefined) return false
  return versioning.versions.some(({ name }) => {
    const other = segments.toSpliced(prefix.length, namesOne ? 1 : 0, name).join('/')
    return findRouteFor(request.server, request.raw, other) !== null
  })
}

const gapsByRoot = new WeakMap<FastifyInstance, VersionGaps>()

/** Only an app with a gap gets the hook, which all its routes pay for. */
export function watchGaps (scope: FastifyInstance, routes: ServedRoute[]): void {
  for (const { alias } of routes) {
    if (!isVersionedAlias(alias) || !sendsHeaders(alias.versioning)) continue
    if (isEveryVersion(alias.range, alias.versioning)) continue
    const root = rootOf(scope)
    cached(gapsByRoot, root, () => new VersionGaps(root)).add(alias)
  }
}
