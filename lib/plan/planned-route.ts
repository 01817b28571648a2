import type { GetSchema } from '../model/json-schema.js'
import type { RouteSchema } from '../model/merge-schemas.js'
import type { Path } from '../model/path.js'
import type { Declaration, Entry } from '../declare/declaration.js'
import type { Version, Versioning } from '../declare/versioning.js'
import type { VersionAdapter } from '../history/route-history.js'
import type { Settings } from './settings.js'
import { versionsIn, type Range, type ServedVersions } from './versions/ranges.js'

/** What the planner needs to know about the Fastify scope that it plans for. */
export interface Environment {
  prefix: string
  /** In an included plugin: how many parts of the inherited prefix come before the plugin's own. */
  mountLength?: number
  methods: readonly string[]
  takesBody (method: string): boolean
  ignoreTrailingSlash: boolean
  getSchema: GetSchema
}

/** One entry of a declaration, with its settings merged and its parameters matched. */
export interface Alias {
  declaration: Declaration
  entry: Entry
  methods: readonly string[]
  /** With a slot for the version, if there is `versioning`. */
  prefix: Path
  /** The entry's own path, without the prefix. */
  path: Path
  settings: Settings
  versioning?: Versioning
  /** The versions that it is declared for, before any replacement. */
  range: Range
  /** Path parameters that a non-JSON params schema does not name, and so may strip. */
  unvalidatedParams: readonly string[]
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
  /** The whole pattern as declared, and that of the declaration's first entry. */
  url: string
  canonicalUrl: string
  /**
   * The first entry's pattern without a version segment: the same on all routes of a declaration.
   */
  key: string
  /** With this route's version segment, or for an absolute alias with that of its version. */
  prefix: Path
  /** The entry that links and documents treat as canonical, and its whole path. */
  canonicalAlias: Alias
  canonical: Path
  isCanonical: boolean
  /** Under a deprecated path version: the same route in the newest live one. */
  newer?: Path
  /** The status to redirect with. */
  redirect?: number
  /** In the shape of this route's versions. */
  schema: RouteSchema
  /** Set if a schema has field history. */
  adapter?: VersionAdapter
  /** An explicit HEAD route serves this path, so Fastify must not generate one. */
  hasOwnHead: boolean
}

export function nameOf ({ method, url, canonicalUrl }: PlannedRoute): string {
  const name = `${method} ${url}`
  return url === canonicalUrl ? name : `${name} (an alias of ${canonicalUrl})`
}

/** Oldest first; none for an unversioned route. */
export function versionsOf ({ versions }: PlannedRoute): Version[] {
  return versions === undefined ? [] : versionsIn(versions)
}

/** The version of that name, if this route is the one that its document shows. */
export function versionShownBy (route: PlannedRoute, name: string): Version | undefined {
  if (route.versions?.versioning.path && route.versions.segment !== name) return undefined
  return versionsOf(route).find((version) => version.name === name)
}

/** Unversioned routes first, then from the oldest version to the newest. */
export function byAge (first: PlannedRoute, second: PlannedRoute): number {
  return (first.versions?.last ?? -1) - (second.versions?.last ?? -1)
}
