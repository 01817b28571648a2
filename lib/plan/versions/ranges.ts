import { FST_ALIAS_INVALID_VERSIONING, type Where } from '../../errors.js'
import { findVersion, versionAt, type Version, type Versioning } from '../../declare/versioning.js'

/** Consecutive versions, by their index in the list; both ends are included. */
export interface Range {
  first: number
  last: number
}

/** One level's `since` and `until`, as written. */
export interface Bounds {
  since?: unknown
  until?: unknown
}

/** The versions that one planned route serves. */
export interface ServedVersions extends Range {
  versioning: Versioning
  /** The path segment that names the version; empty if the URL has none. */
  segment: string
  /** The request chooses, through the router's constraint. Otherwise the URL fixes one version. */
  isNegotiated: boolean
}

export function includes ({ first, last }: Range, index: number): boolean {
  return first <= index && index <= last
}

export function includesDefault (range: Range, { default: version }: Versioning): boolean {
  return version !== undefined && includes(range, version.index)
}

export function versionsIn (range: Range & { versioning: Versioning }): Version[] {
  const { versioning, first, last } = range
  return versioning.versions.slice(first, last + 1)
}

export function newestIn ({ versioning, last }: ServedVersions): Version {
  return versionAt(versioning, last)
}

// An unversioned route counts as having one version.
const UNVERSIONED: Readonly<Range> = { first: 0, last: 0 }

/** The versions that all levels allow. */
export function narrow (where: Where, versioning: Versioning | undefined, levels: Bounds[]): Range {
  const invalid = (...text: string[]) => new FST_ALIAS_INVALID_VERSIONING(where, ...text)
  if (versioning === undefined) {
    if (levels.length > 0) {
      throw invalid(
        '"since" and "until" need versions.',
        'Add "versioning" to a router or mount around the route, or to the plugin\'s options.')
    }
    return UNVERSIONED
  }

  const range = { first: 0, last: versioning.versions.length - 1 }
  for (const { since, until } of levels) {
    if (since !== undefined) {
      range.first = Math.max(range.first, findVersion(where, versioning, '"since"', since).index)
    }
    if (until !== undefined) {
      range.last = Math.min(range.last, findVersion(where, versioning, '"until"', until).index)
    }
  }
  if (range.first > range.last) {
    const since = versionAt(versioning, range.first).name
    const until = versionAt(versioning, range.last).name
    throw invalid(
      `it is in no version: since ${since}, but until ${until}.`,
      'Widen one of the two.')
  }
  return range
}

/** True if the range has every version, so that no request for its URL falls through. */
export function isEveryVersion ({ first, last }: Range, { versions }: Versioning): boolean {
  return first === 0 && last === versions.length - 1
}

/** Cuts a range so that a new piece starts at each of `starts`. */
export function cut (range: Range, starts: number[]): Range[] {
  const inner = new Set(starts.filter((start) => start > range.first && start <= range.last))
  const firsts = [range.first, ...inner].sort((a, b) => a - b)
  return firsts.map((first, at) => ({ first, last: (firsts[at + 1] ?? range.last + 1) - 1 }))
}
