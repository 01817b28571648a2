import type { VersionedAlias } from '../planned-route.js'
import { cut, includes, type Range, type ServedVersions } from './ranges.js'

/**
 * Splits an alias's range into the routes that serve it: one for each URL that stands for a single
 * version, and for a URL where the request chooses, one for each run of versions between `changes`.
 */
export function splitByVersion (
  alias: VersionedAlias,
  range: Range,
  changes: number[]
): ServedVersions[] {
  const { versioning } = alias
  const { isAbsolute } = alias.entry
  const single = (index: number, segment: string): ServedVersions =>
    ({ versioning, first: index, last: index, segment, isNegotiated: false })
  const served: ServedVersions[] = []

  if (versioning.path && !isAbsolute) {
    for (const { name, aliases, index } of versioning.versions.slice(range.first, range.last + 1)) {
      served.push(...[name, ...aliases].map((segment) => single(index, segment)))
    }
  }
  if (versioning.negotiates) {
    for (const run of cut(range, changes)) {
      served.push({ versioning, ...run, segment: '', isNegotiated: true })
    }
  } else if (versioning.default !== undefined && includes(range, versioning.default.index)) {
    served.push(single(versioning.default.index, ''))
  } else if (isAbsolute) {
    served.push(single(range.first, ''))
  }
  return served
}
