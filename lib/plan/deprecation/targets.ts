import { joinPaths, parametersOf, type Path } from '../../model/path.js'
import { isPlainObject, present, type Dictionary } from '../../model/values.js'
import type { Successor } from '../../declare/deprecation.js'
import type { Version } from '../../declare/versioning.js'
import type { Alias, PlannedRoute, Versioned } from '../planned-route.js'
import { fixedQueryOf } from '../query.js'
import { pathAt, pathUnder, takesSegment, withSegment } from '../versions/segment.js'
import { underSegment } from '../versions/whole-app.js'

/** Where a link or a redirect points. Its parameters are filled in by their canonical names. */
export interface Target extends Omit<Successor, 'replaces'> {
  /** The values that `search` was written from, to test against the app's query parser. */
  fixedQuery?: Dictionary
}

/** @param method by default, that of the route in question */
export type IsServed = (path: Path, method?: string) => boolean

/** A target on this host. `/images` may mean `/search?type=image`, so it takes a query too. */
export function localTarget (path: Path, fixedQuery: Dictionary): Target {
  const query = toQueryString(fixedQuery)
  return { origin: '', path, search: query && `?${query}`, fixedQuery }
}

/** Nested values take the bracket form, which only some parsers read. */
export function toQueryString (values: Dictionary): string {
  return new URLSearchParams(Object.entries(values).flatMap(toPairs)).toString()
}

function toPairs ([name, value]: [string, unknown]): [string, string][] {
  if (Array.isArray(value)) {
    return value.flatMap((item, at) =>
      toPairs([isPlainObject(item) ? `${name}[${at}]` : name, item]))
  }
  if (!isPlainObject(value)) return value === undefined ? [] : [[name, String(value)]]
  return Object.entries(value).flatMap(([key, item]) => toPairs([`${name}[${key}]`, item]))
}

/** True if the entry itself is on its way out, and not only something around it. */
export function isRetiring ({ entry }: Alias): boolean {
  return Boolean(entry.options.deprecated ?? entry.options.redirect)
}

/**
 * The successor of a route. A router cannot know where it is mounted, so a successor's path is
 * taken under the prefixes around it if the app serves that, and from the root otherwise.
 */
export function successorOf (
  route: PlannedRoute,
  successor: Successor | undefined,
  isServed: IsServed
): Target | undefined {
  const { alias, canonicalAlias, siblingSegment } = route
  if (successor === undefined) {
    if (route.newer !== undefined) return localTarget(route.newer, { ...alias.entry.query })
    if (alias === canonicalAlias) return undefined
    return localTarget(pathUnder(canonicalAlias, siblingSegment), fixedQueryOf(route))
  }

  const { replaces, ...target } = successor
  let path = withCanonicalNames(target.path, route)
  if (target.origin !== '') return { ...target, path }

  const survivor = survivorOf(route)
  const prefix = withSegment(survivor.prefix, siblingSegment)
  if (replaces !== undefined) path = pathAt([...path, ...prefix.slice(replaces.end)], survivor)
  const nested = joinPaths(prefix.slice(0, replaces?.start), path)
  const inSameVersion = underSegment(path, survivor, siblingSegment)
  return { ...target, path: present([nested, inSameVersion]).find((one) => isServed(one)) ?? path }
}

/** The alias to link to under another prefix: the route's own, unless that will not be there. */
function survivorOf ({ alias, canonicalAlias }: PlannedRoute): Alias {
  const isOutside = alias.versioning ? !takesSegment(alias) : alias.entry.isAbsolute
  return isRetiring(alias) || isOutside ? canonicalAlias : alias
}

/** For a request that got the default version: the URL that names that version in its path. */
export function namedVersionOf (route: Versioned<PlannedRoute>, version: Version) {
  const { path } = route.versions.versioning
  const survivor = survivorOf(route)
  if (!path || !takesSegment(survivor)) return undefined
  const fixedQuery = survivor === route.alias ? {} : fixedQueryOf(route)
  return localTarget(pathUnder(survivor, version.name), fixedQuery)
}

// A successor may use the alias's names for its parameters.
function withCanonicalNames (path: Path, route: PlannedRoute): Path {
  const own = parametersOf(route.alias.path)
  return path.map((part) => {
    if (typeof part === 'string' || own.some(({ canonicalName }) => canonicalName === part.name)) {
      return part
    }
    const namesake = own.find(({ name }) => name === part.name)
    return { ...part, canonicalName: namesake?.canonicalName ?? part.name }
  })
}
