import type { FastifyInstance, FastifyRequest } from 'fastify'
import type { Deprecation } from '../declare/deprecation.js'
import type { Hook, HookName } from '../declare/options.js'
import type { Version } from '../declare/versioning.js'
import type { Target } from '../plan/deprecation/targets.js'
import type { PlannedRoute } from '../plan/planned-route.js'
import type { ResponseEdit } from './response-hooks.js'
import type { UrlRules } from './url-rules.js'

/** A URL for one request. Undefined if none can be built for that request. */
export type UrlFor = (request: FastifyRequest) => string | undefined

/** Everything that a deprecated route tells its clients, worked out once. */
export interface DeprecationNotice {
  deprecation: Deprecation
  deprecationHeader: string
  sunsetHeader?: string
  /** To the page about the deprecation. */
  pageLink?: UrlFor
  successor?: Target
  /** Set if the successor takes another method than the route. */
  successorMethod?: string
  successorLink?: UrlFor
}

/** This plugin's hooks of one name on a route. They go before and after the user's. */
export interface OwnHooks {
  name: HookName
  before?: (Hook | undefined)[]
  after?: (Hook | undefined)[]
}

/** A planned route in a real app, with what its hooks need while it serves. */
export interface ServedRoute extends PlannedRoute {
  scope: FastifyInstance
  urlRules: UrlRules
  /** What a proxy has stripped from the front of a request's path. */
  basePath?: UrlFor
  /** The URL that `onRoute` hooks and `request.routeOptions` know it by. */
  declaredUrl: string
  /** The version segment in `declaredUrl`. Empty if that has none. */
  declaredSegment: string
  /** With `hideSegment`: gives a `Location` header the client's version segment. */
  restoreSegment?: ResponseEdit
  /** For a plain route with a list of methods: the route of each method, this one first. */
  peers?: ServedRoute[]
  /** In a whole app: the route of the same alias and method, at the URL that the app wrote. */
  original?: ServedRoute
  /** Fastify serves its declared URL with a further slash too. */
  hasSlashTwin?: boolean
  /** `config.alias`. Like `ownHooks`, it is shared with the generated HEAD route. */
  aliasConfig?: object
  ownHooks?: OwnHooks[]
  /** Empty until `Registry#nameRoutes`. */
  operationId: string
  /** For each version in which the route is deprecated. Empty until the app is ready. */
  notices: ReadonlyMap<Version | undefined, DeprecationNotice>
  /** Replaces `notices` for a request that gets a deprecated `default` by naming no version. */
  defaultNotice?: DeprecationNotice
  /** A newer version has another route for the same method and URL. Set when the app is ready. */
  isSuperseded?: boolean
}
