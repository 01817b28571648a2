import type { Alias } from '../planned-route.js'
import { cut, includes, type Range, type ServedVersions } from './ranges.js'

/**
 * The routes that serve a range: one for each URL that names a version, and outside the path one
 * for each shape. A new shape begins at each of `changes`.
 */
export function splitByVersion (alias: Alias, range: Range, changes: number[]): ServedVersions[] {
  const versioning = alias.versioning!
  const { isAbsolute } = alias.entry
  const pinned = (index: number, segment: string): ServedVersions =>
    ({ versioning, first: index, last: index, segment, isNegotiated: false })
  const served: ServedVersions[] = []

  if (versioning.path && !isAbsolute) {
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
  } else if (isAbsolute) {
    served.push(pinned(range.first, ''))
  }
  return served
}
