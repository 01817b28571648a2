import type { FastifyInstance } from 'fastify'
import type { Deprecation } from '../declare/deprecation.js'
import type { Hook, HookName } from '../declare/options.js'
import type { Version } from '../declare/versioning.js'
import type { Target } from '../plan/deprecation/targets.js'
import type { PlannedRoute } from '../plan/planned-route.js'
import type { UrlFor } from './deprecation/links.js'
import type { UrlRules } from './url-rules.js'

/** Everything that a deprecated route tells its clients, worked out once. */
export interface DeprecationNotice {
  deprecation: Deprecation
  deprecationHeader: string
  sunsetHeader?: string
  /** To the page about the deprecation. */
  pageLink?: UrlFor
  successor?: Target
  successorLink?: UrlFor
}

/** What the features of one route run before and after all its other hooks of one name. */
export interface OwnHooks {
  name: HookName
  before?: (Hook | undefined)[]
  after?: (Hook | undefined)[]
}

/** A planned route that Fastify has accepted. */
export interface ServedRoute extends PlannedRoute {
  scope: FastifyInstance
  urlRules: UrlRules
  /** What a proxy has stripped from the front of a request's path. */
  basePath?: UrlFor
  /** The URL that `onRoute` hooks and `request.routeOptions` know it by. */
  declaredUrl: string
  /** For a plain route with a list of methods: all that one Fastify route serves, itself first. */
  peers?: ServedRoute[]
  /** `config.alias` and the hooks of its features, made once for the route and its HEAD. */
  aliasConfig?: object
  ownHooks?: OwnHooks[]
  /** Empty until `Registry#nameRoutes`. */
  operationId: string
  /** By version, where the route is deprecated. Set when the app is ready. */
  notices?: Map<Version | undefined, DeprecationNotice>
  /** In place of those, for a request that could have named its version there but did not. */
  defaultNotice?: DeprecationNotice
  /** A newer version has another route for the same method and URL. Set when the app is ready. */
  isSuperseded?: boolean
}
