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

/** One list that keeps the order of each. Where they leave it open, "v9" comes before "v10". */
export function mergeVersionNames (versionings: Iterable<Versioning>): string[] {
  const merged: string[] = []
  for (const { versions } of versionings) {
    let at = 0
    for (const { name, index } of versions) {
      if (!merged.includes(name)) {
        const newer = new Set(versions.slice(index).map((version) => version.name))
        while (at < merged.length && !newer.has(merged[at]!) && naturally(merged[at]!, name) < 0) at++
        merged.splice(at, 0, name)
      }
      at = merged.indexOf(name) + 1
    }
  }
  return merged
}
