import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify'
import { toTemplate } from '../../model/path.js'
import { cached } from '../../model/values.js'
import type { Versioning } from '../../declare/versioning.js'
import type { Alias } from '../../plan/planned-route.js'
import { VERSION_SLOT } from '../../plan/versions/segment.js'
import { runBeforeSending, type ResponseEdit } from '../../serve/response-hooks.js'
import type { ServedRoute } from '../../serve/served-route.js'
import { addVary, reportOf, varyOf } from '../../serve/versions/headers.js'
import { kSelections, type RawRequest } from '../../serve/versions/selection.js'
import { findRouteFor, rootOf } from '../environment.js'

/** The routes of an app that some version lacks. There a 404 or another route answers. */
class VersionGaps {
  /** For each versioning with `path` and `report`: the segments before its version. */
  readonly #reporting = new Map<Versioning, string[]>()

  constructor (root: FastifyInstance) {
    const addHeaders: ResponseEdit = (request, reply) => this.#addHeaders(request, reply)
    // The answer can come from any scope.
    root.addHook('onSend', (request, reply, payload, done) => {
      const isVersioned = (request.raw as RawRequest)[kSelections] !== undefined
      if (!isVersioned && reply.statusCode !== 404) return done()
      done(null, runBeforeSending(addHeaders, request, reply, payload))
    })
  }

  add ({ prefix, versioning }: Alias): void {
    if (!versioning!.path || !versioning!.report) return
    const before = prefix.slice(0, prefix.indexOf(VERSION_SLOT))
    this.#reporting.set(versioning!, toTemplate(before).split('/'))
  }

  #addHeaders (request: FastifyRequest, reply: FastifyReply): void {
    const selections = (request.raw as RawRequest)[kSelections] ?? []
    for (const selection of selections) addVary(reply, varyOf(selection))
    if (!request.is404) return

    for (const { versioning } of selections) reply.headers(reportOf(versioning) ?? {})
    for (const [versioning, prefix] of this.#reporting) {
      if (isInAnotherVersion(request, versioning, prefix)) reply.headers(reportOf(versioning)!)
    }
  }
}

function isInAnotherVersion (request: FastifyRequest, versioning: Versioning, prefix: string[]) {
  const segments = request.url.split('?', 1)[0]!.split('/')
  const isUnderPrefix = prefix.every((text, at) => text.includes('{') || text === segments[at])
  if (!isUnderPrefix) return false

  const namesOne = versioning.versions.some(({ name, aliases }) =>
    [name, ...aliases].includes(segments[prefix.length]!))
  if (!namesOne && versioning.default === undefined) return false
  return versioning.versions.some(({ name }) => {
    const url = segments.toSpliced(prefix.length, namesOne ? 1 : 0, name).join('/')
    return findRouteFor(request.server, request.raw, url) !== null
  })
}

const gapsByRoot = new WeakMap<FastifyInstance, VersionGaps>()

/** Only an app with a gap gets the hook, which all its routes pay for. */
export function watchGaps (scope: FastifyInstance, routes: ServedRoute[]): void {
  for (const { alias } of routes) {
    const { versioning, range } = alias
    if (versioning === undefined || (versioning.vary.length === 0 && !versioning.report)) continue
    if (range.first === 0 && range.last === versioning.versions.length - 1) continue
    const root = rootOf(scope)
    cached(gapsByRoot, root, () => new VersionGaps(root)).add(alias)
  }
}
