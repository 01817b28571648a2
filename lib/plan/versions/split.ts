import type { VersionedAlias } from '../planned-route.js'
import { isDeclaredUnder, takesSegment } from './segment.js'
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
  const single = (index: number, segment: string): ServedVersions =>
    ({ versioning, first: index, last: index, segment, isNegotiated: false })
  const served: ServedVersions[] = []

  // A URL in which the app has named a version itself is served even without the `path` source.
  const isServed = (segment: string) =>
    takesSegment(alias) && (versioning.path || isDeclaredUnder(alias, segment))
  for (const { name, aliases, index } of versioning.versions.slice(range.first, range.last + 1)) {
    served.push(...[name, ...aliases].filter(isServed).map((segment) => single(index, segment)))
  }
  if (versioning.negotiates) {
    for (const run of cut(range, changes)) {
      served.push({ versioning, ...run, segment: '', isNegotiated: true })
    }
  } else if (versioning.default !== undefined && includes(range, versioning.default.index)) {
    served.push(single(versioning.default.index, ''))
  } else if (!takesSegment(alias)) {
    served.push(single(range.first, ''))
  }

  // The URL that the app wrote goes first, so that Fastify reports a mistake under that URL.
  const isDeclared = ({ segment }: ServedVersions) => Number(isDeclaredUnder(alias, segment))
  return served.sort((first, second) => isDeclared(second) - isDeclared(first))
}
