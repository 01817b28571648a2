import type { Versioning } from '../../declare/versioning.js'
import { cut, includes, type Range, type ServedVersions } from './ranges.js'

/**
 * The routes that serve a range: one for each URL that names a version, and outside the path one
 * for each shape. A new shape begins at each of `changes`.
 */
export function splitByVersion (
  versioning: Versioning,
  range: Range,
  changes: number[]
): ServedVersions[] {
  const pinned = (index: number, segment: string): ServedVersions =>
    ({ versioning, first: index, last: index, segment, isNegotiated: false })
  const served: ServedVersions[] = []

  if (versioning.path) {
    for (const { name, aliases, index } of versioning.versions.slice(range.first, range.last + 1)) {
      served.push(...[name, ...aliases].map((segment) => pinned(index, segment)))
    }
  }
  if (versioning.negotiates) {
    for (const shape of cut(range, changes)) {
      served.push({ versioning, ...shape, segment: '', isNegotiated: true })
    }
  } else if (versioning.default !== undefined && includes(range, versioning.default.index)) {
    served.push(pinned(versioning.default.index, ''))
  }
  return served
}
