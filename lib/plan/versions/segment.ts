import { joinPaths, toUrl, type Path } from '../../model/path.js'
import { cached } from '../../model/values.js'
import type { Version } from '../../declare/versioning.js'
import { versionShownBy, versionsOf, type Alias, type PlannedRoute } from '../planned-route.js'

/** The part of a prefix where the version goes. In a user's prefix, braces make a parameter. */
export const VERSION_SLOT = '/{version}'

/** Fills in the version. An empty segment leaves an empty part, so a `PrefixSpan` still fits. */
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

/** A `pathUnder` that works each path out once, so that routes share the result in memory. */
export function pathCache (): PathCache {
  const known = new Map<Alias, Map<string, ReturnType<PathCache>>>()
  return (alias, segment) => cached(cached(known, alias, () => new Map()), segment, () => {
    const path = pathUnder(alias, segment)
    return { path, url: toUrl(path) }
  })
}

/** The part of a prefix before its version. */
export function prefixBeforeVersion (prefix: Path): Path {
  return prefix.slice(0, prefix.indexOf(VERSION_SLOT))
}

/** False for an alias whose URL is the same in every version, such as an absolute one. */
export function takesSegment ({ entry, prefix }: Alias): boolean {
  return !entry.isAbsolute && prefix.includes(VERSION_SLOT)
}

/** True for an absolute alias, and for one outside a whole app's prefix, which is served alike. */
export function isOutsidePrefix (alias: Alias): boolean {
  return alias.versioning?.path ? !takesSegment(alias) : Boolean(alias.entry.isAbsolute)
}

/** The version of that name, if the route serves it at an absolute URL that no document shows. */
export function absoluteVersionOf (route: PlannedRoute, name: string): Version | undefined {
  if (!isOutsidePrefix(route.alias) || versionShownBy(route, name)) return undefined
  return versionsOf(route).find((version) => version.name === name)
}

/** An alias's whole path as the app wrote it. */
export function declaredPathOf (alias: Alias): Path {
  return pathUnder(alias, alias.declaredSegment ?? '')
}

/** Two versions never differ in case alone, but a router that ignores case lets an app write V1. */
export function isSameSegment (first: string, second = ''): boolean {
  return first.toLowerCase() === second.toLowerCase()
}

/** In a whole app: true if the alias's URL under `segment` is the one that the app wrote. */
export function isDeclaredUnder ({ declaredSegment }: Alias, segment?: string): boolean {
  return declaredSegment !== undefined && isSameSegment(declaredSegment, segment)
}

/** In a whole app: true for a route at the URL that the app wrote. */
export function isAsDeclared ({ alias, versions }: PlannedRoute): boolean {
  return isDeclaredUnder(alias, versions?.segment)
}
