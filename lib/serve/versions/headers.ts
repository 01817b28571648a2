import type { FastifyReply } from 'fastify'
import { cached, filterValues, type Dictionary } from '../../model/values.js'
import { namesOf, type Versioning } from '../../declare/versioning.js'
import { isVersioned } from '../../plan/planned-route.js'
import type { ResponseEdit } from '../response-hooks.js'
import type { ServedRoute } from '../served-route.js'
import { versionReader } from './hooks.js'
import { kSelections, type RawRequest, type Selection } from './selection.js'
import { selectorOf } from './selector.js'

/** Sends `Vary`, the version served and the `report` headers. Undefined if there are none. */
export function versionHeaders (route: ServedRoute): ResponseEdit | undefined {
  if (!isVersioned(route) || !sendsHeaders(route.versions.versioning)) return undefined
  const { versioning } = route.versions
  const { vary, mediaType } = versioning
  const header = versioning.header?.toLowerCase()
  const report = reportOf(versioning)
  const selector = selectorOf(route)
  const versionOf = versionReader(route)
  // With a media type, `Vary` also depends on whether the request's `Content-Type` has a version.
  const fixedVary = mediaType === undefined && vary.length > 0 ? vary.join(', ') : undefined

  return (request, reply) => {
    // The router may have read another versioning's headers on its way to this route.
    const selections = (request.raw as RawRequest)[kSelections]
    if (selections !== undefined && selections.length > 1) varyOnAll(reply, selections)
    if (fixedVary !== undefined && !reply.hasHeader('vary')) reply.header('vary', fixedVary)
    else addVary(reply, mediaType === undefined ? vary : varyOf(selector.select(request.raw)))
    if (report !== undefined) reply.headers(report)
    if (header === undefined) return
    const version = versionOf(request)
    if (version !== undefined) reply.header(header, version.name)
  }
}

export function sendsHeaders ({ vary, report }: Versioning): boolean {
  return vary.length > 0 || report
}

function varyOf ({ versioning: { vary }, isLabelled }: Selection): string[] {
  return isLabelled ? [...vary, 'Content-Type'] : vary
}

export function varyOnAll (reply: FastifyReply, selections: readonly Selection[]): void {
  for (const selection of selections) addVary(reply, varyOf(selection))
}

/** Adds header names to `Vary`, beside those that are there. */
function addVary (reply: FastifyReply, names: string[]): void {
  for (const name of names) {
    const existing = reply.getHeader('vary')
    if (existing === undefined) {
      reply.header('vary', name)
    } else if (existing !== name) {
      const listed = String(existing).toLowerCase().split(',').map((other) => other.trim())
      if (!listed.includes('*') && !listed.includes(name.toLowerCase())) {
        reply.header('vary', `${existing}, ${name}`)
      }
    }
  }
}

const reports = new WeakMap<Versioning, Record<string, string>>()

/** The headers that the `report` option sends. */
export function reportOf (versioning: Versioning): Dictionary<string> | undefined {
  if (!versioning.report) return undefined
  return cached(reports, versioning, () => {
    const live = versioning.versions.filter(({ deprecation }) => deprecation === undefined)
    const deprecated = versioning.versions.filter((version) => !live.includes(version))
    const headers = {
      'api-supported-versions': namesOf({ versions: live }),
      'api-deprecated-versions': namesOf({ versions: deprecated })
    }
    return filterValues(headers, (names) => names !== '')
  })
}
