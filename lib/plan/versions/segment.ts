import { joinPaths, toUrl, type Path } from '../../model/path.js'
import { cached } from '../../model/values.js'
import type { Alias } from '../planned-route.js'

/**
 * Holds the version's place in a prefix. No user's text equals it: braces there make a parameter.
 */
export const VERSION_SLOT = '/{version}'

/** An empty segment leaves an empty part, so that indexes into the prefix stay true. */
export function withSegment (prefix: Path, segment: string): Path {
  if (!prefix.includes(VERSION_SLOT)) return prefix
  return prefix.map((part) => part === VERSION_SLOT ? segment && `/${segment}` : part)
}

/** An alias's whole path under a prefix. */
export function pathAt (prefix: Path, { entry, path }: Alias): Path {
  return entry.isAbsolute ? path : joinPaths(prefix, path)
}

/** An alias's whole path under one version segment. */
export function pathUnder (alias: Alias, segment: string): Path {
  return pathAt(withSegment(alias.prefix, segment), alias)
}

export type PathCache = (alias: Alias, segment: string) => { path: Path, url: string }

/** Like `pathUnder`, but works each path out once: many routes keep the same one. */
export function pathCache (): PathCache {
  const known = new Map<Alias, Map<string, ReturnType<PathCache>>>()
  return (alias, segment) => cached(cached(known, alias, () => new Map()), segment, () => {
    const path = pathUnder(alias, segment)
    return { path, url: toUrl(path) }
  })
}
