import type { Versioning } from '../declare/versioning.js'
import { unknownVersion } from '../serve/versions/selector.js'

// An `Intl.Collator` made here would load the locale data whenever the package is imported.
function naturally (first: string, second: string): number {
  return first.localeCompare(second, 'en', { numeric: true })
}

/** The name of the version that has this name or alias. */
export function findVersionName (
  versionings: Iterable<Versioning>,
  wanted: string
): string | undefined {
  const versions = [...versionings].flatMap((versioning) => versioning.versions)
  const named = versions.find(({ name }) => name === wanted)
  return (named ?? versions.find(({ aliases }) => aliases.includes(wanted)))?.name
}

/** Like `findVersionName`, but throws for a name that no version has. */
export function versionNameOf (versionings: Set<Versioning>, wanted: string): string {
  const name = findVersionName(versionings, wanted)
  if (name !== undefined) return name
  throw unknownVersion(String(wanted), mergeVersionNames(versionings).join(', '))
}

/**
 * The version names of several routers as one list, oldest first. It keeps each router's own order.
 * Where no router orders two names, "v9" comes before "v10".
 */
export function mergeVersionNames (versionings: Iterable<Versioning>): string[] {
  const merged: string[] = []
  for (const { versions } of versionings) {
    // The place after this router's previous version.
    let start = 0
    for (const { name, index } of versions) {
      if (!merged.includes(name)) {
        const newer = new Set(versions.slice(index).map((version) => version.name))
        const next = merged.findIndex((other, at) =>
          at >= start && (newer.has(other) || naturally(other, name) >= 0))
        merged.splice(next === -1 ? merged.length : next, 0, name)
      }
      start = merged.indexOf(name) + 1
    }
  }
  return merged
}
