import type { Where } from '../errors.js'
import type { GetSchema } from '../model/json-schema.js'
import type { RouteSchema } from '../model/merge-schemas.js'
import type { Path } from '../model/path.js'
import type { Declaration, Entry } from '../declare/declaration.js'
import type { Version, Versioning } from '../declare/versioning.js'
import type { WholeApp } from '../declare/whole-app.js'
import type { VersionAdapter } from '../history/route-history.js'
import type { Settings } from './settings.js'
import { versionsIn, type Range, type ServedVersions } from './versions/ranges.js'

/** What the planner needs to know about the Fastify scope that it plans for. */
export interface Environment {
  prefix: string
  /** Set in an included plugin: how many parts of the prefix its mounts and routers gave it. */
  mountLength?: number
  methods: readonly string[]
  takesBody (method: string): boolean
  ignoreTrailingSlash: boolean
  ignoreDuplicateSlashes: boolean
  wholeApps: readonly WholeApp[]
  getSchema: GetSchema
}

/** One entry of a declaration, with its settings merged and its parameters matched. */
export interface Alias {
  declaration: Declaration
  entry: Entry
  methods: readonly string[]
  /** With `VERSION_SLOT` where the version goes, if there is `versioning`. */
  prefix: Path
  /** The entry's own path, without the prefix. */
  path: Path
  settings: Settings
  versioning?: Versioning
  /** The versions that `since` and `until` allow. A later declaration may take some over. */
  range: Range
  /** Path parameters that a params schema such as Zod's does not name, and so may strip. */
  unvalidatedParams: readonly string[]
  /**
   * Set only in a whole app: the version segment that the app wrote itself, such as `v1` in
   * `/api/v1/users`. It is empty if the app wrote none.
   */
  declaredSegment?: string
}

/** An alias that has no versions yet: those may come from a whole app, and depend on its path. */
export type AliasDraft = Omit<Alias, 'range'> & { where: Where }

export type VersionedAlias = Alias & { versioning: Versioning }

export function isVersionedAlias (alias: Alias): alias is VersionedAlias {
  return alias.versioning !== undefined
}

/** One call of Fastify's `route()`. */
export interface PlannedRoute {
  alias: Alias
  method: string
  /** The whole path, with no optional parameter left in it. */
  path: Path
  /**
   * One declared path can need two routes: `short` lacks the optional parameter,
   * and `slash` is the trailing-slash twin of a prefix.
   */
  form: 'full' | 'short' | 'slash'
  versions?: ServedVersions
  /** The whole pattern as declared, such as `/api/v2/people/:who`. */
  url: string
  /** That of the declaration's first entry in the same version: `/api/v2/users/:id`. */
  canonicalUrl: string
  /** The first entry's pattern without a version, which all routes of a declaration share. */
  key: string
  /** The version segment for a link or a redirect to another entry of the declaration. */
  siblingSegment: string
  /** The first entry that this version has. Links and documents treat it as canonical. */
  canonicalAlias: Alias
  /** The whole path of `canonicalAlias`. */
  canonical: Path
  isCanonical: boolean
  /** Under a deprecated path version: the path of the same route in the newest live version. */
  newer?: Path
  /** The status to redirect with. */
  redirect?: number
  /** In the shape of this route's versions. */
  schema: RouteSchema
  /** Set if a schema has field history. */
  adapter?: VersionAdapter
  /** An explicit HEAD route serves this path, so Fastify must not generate one. */
  hasOwnHead: boolean
  /** In a whole app: the versions left to its generated HEAD by a later, explicit HEAD route. */
  headVersions?: ServedVersions
  /** In a whole app: the router has another route for this URL, which this one must outrank. */
  takesOver?: boolean
  /** In a whole app: a route that was added later answers in place of this one. */
  isTakenOver?: boolean
}

/** A route that is known to be in a versioned router. */
export type Versioned<Route extends PlannedRoute> = Route & { versions: ServedVersions }

export function isVersioned<Route extends PlannedRoute> (route: Route): route is Versioned<Route> {
  return route.versions !== undefined
}

/** True if the request chooses among the route's versions, by something other than its path. */
export function isNegotiated<Route extends PlannedRoute> (
  route: Route
): route is Route & { versions: ServedVersions & { isNegotiated: true } } {
  return route.versions?.isNegotiated === true
}

/** True if Fastify's options with this `method` are the HEAD route that it made for `route`. */
export function isGeneratedHead (route: PlannedRoute, method: string | string[]): boolean {
  return method === 'HEAD' && route.method !== 'HEAD'
}

/** Names a route in an error or a warning. */
export function nameOf ({ method, url, canonicalUrl }: PlannedRoute): string {
  const name = `${method} ${url}`
  return url === canonicalUrl ? name : `${name} (an alias of ${canonicalUrl})`
}

/** The method to call the canonical path with, if that is not the route's own. */
export function canonicalMethodOf ({ method, canonicalAlias }: PlannedRoute): string | undefined {
  const { methods } = canonicalAlias
  const isShared = methods.includes(method) || (method === 'HEAD' && methods.includes('GET'))
  return isShared ? undefined : methods[0]
}

/** A URL for a sentence, with its method if it needs one. */
export function withMethod (method: string | undefined, url: string): string {
  return method === undefined ? url : `${method} ${url}`
}

/** Oldest first; none for an unversioned route. */
export function versionsOf ({ versions }: PlannedRoute): Version[] {
  return versions === undefined ? [] : versionsIn(versions)
}

/**
 * The version of that name, if its document should show this route. A path version's document shows
 * only the URLs with its name: not those with one of its aliases, or with no segment.
 */
export function versionShownBy (route: PlannedRoute, name: string): Version | undefined {
  if (route.versions?.versioning.path && route.versions.segment !== name) return undefined
  return versionsOf(route).find((version) => version.name === name)
}

/** Unversioned routes first, then from the oldest version to the newest. */
export function byAge (first: PlannedRoute, second: PlannedRoute): number {
  return (first.versions?.last ?? -1) - (second.versions?.last ?? -1)
}
