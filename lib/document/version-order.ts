import type { Versioning } from '../declare/versioning.js'

const naturally = new Intl.Collator('en', { numeric: true }).compare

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
