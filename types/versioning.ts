import type { IncomingMessage } from 'node:http'
import type { DeprecationOptions } from './deprecation.js'

export interface VersionOptions {
  /**
   * Letters, digits, `.`, `_` and `-`.
   * @example 'v2'
   */
  name: string
  /**
   * Further names, in every source.
   * @example ['latest']
   */
  aliases?: readonly string[]
  /**
   * Markdown that leads this version's list of changes.
   * @example 'Prices are now in cents.'
   */
  description?: string
  /**
   * Announces that this version is going away.
   * @example { sunset: '2027-06-30' }
   */
  deprecated?: boolean | DeprecationOptions
  /**
   * Renames every declared property of every body, query and response. With `to`, this version and
   * later ones have the function's names. With `from`, the versions before this one have them.
   * @example { name: 'v2', renameKeys: { to: camelCase } }
   */
  renameKeys?: RenameKeysOptions
}

/** The function maps the code's name for a property to the clients'. It runs at start-up. */
export type RenameKeysOptions =
  | { to: (name: string) => string, from?: undefined }
  | { from: (name: string) => string, to?: undefined }

export interface DefaultVersionOptions {
  /**
   * One of `versions`.
   * @example 'v1'
   */
  name: string
  /**
   * Deprecates the requests that name no version. The version itself stays live.
   * @example { sunset: '2027-06-30' }
   */
  deprecated?: boolean | DeprecationOptions
}

export interface VersioningOptions {
  /**
   * Oldest first.
   * @example ['v1', { name: 'v2', aliases: ['latest'] }]
   */
  versions: readonly (string | VersionOptions)[]
  /**
   * Reads a segment after this level's prefix. Beside another source, URLs without it are served
   * too.
   * @default true if no other source is named
   * @example { versions, path: true, header: 'api-version' }
   */
  path?: boolean
  /**
   * The header that carries the version. It is echoed with the version served.
   * @example 'api-version'
   */
  header?: string
  /**
   * The query parameter that carries the version.
   * @example 'version'
   */
  query?: string
  /**
   * A vendor name: `'shop'` reads `application/vnd.shop.v2+json`, `application/vnd.shop-v2+json`,
   * `application/json; version=v2` and `application/json; v=v2`, in `Accept` and `Content-Type`.
   * @example 'shop'
   */
  mediaType?: string
  /**
   * Any other source. It is synchronous and runs before authentication; a throw reaches the error
   * handler.
   * @example ({ headers }) => headers.host?.match(/^(v\d+)\./)?.[1]
   */
  resolve?: (rawRequest: IncomingMessage) => string | undefined
  /**
   * The version of a client that names none, such as the one that its account signed up with.
   * It runs before authentication, and needs `vary`. `undefined` falls to `default`.
   * @example async ({ headers }) => (await findAccount(headers.authorization))?.apiVersion
   */
  pinned?: (rawRequest: IncomingMessage) => PromiseLike<string | undefined> | string | undefined
  /**
   * The headers that `resolve` and `pinned` read.
   * @example 'authorization'
   */
  vary?: string | readonly string[]
  /**
   * For a request that names no version. With `path`, it also serves the unprefixed URLs.
   * @example 'v1'
   */
  default?: string | DefaultVersionOptions
  /**
   * With dated versions, any date selects the newest version on or before it.
   * @default false
   * @example { versions: ['2026-01-01', '2026-06-01'], header: 'api-version', nearestDate: true }
   */
  nearestDate?: boolean
  /**
   * Sends `api-supported-versions` and `api-deprecated-versions`.
   * @default false
   * @example { versions, report: true }
   */
  report?: boolean
  /**
   * Hooks, middleware and handlers see `request.url` as the route was declared: `/api/tasks/7` for
   * `/api/v2/tasks/7`. `request.originalUrl` is what the client sent.
   * @default true in the plugin's options, false on a router or mount
   * @example app.register(router, { versioning: { versions, hideSegment: true } })
   */
  hideSegment?: boolean
}

export interface AppVersioningOptions extends VersioningOptions {
  /**
   * The fixed path under which every route is versioned. The version segment follows it.
   * @default the root
   * @example '/api'
   */
  prefix?: string
}
