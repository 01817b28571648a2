import type { FastifyInstance, RouteOptions } from 'fastify'
import type { Deprecation } from '../declare/deprecation.js'
import type { Version } from '../declare/versioning.js'
import type { Target } from '../plan/deprecation/targets.js'
import type { PlannedRoute } from '../plan/planned-route.js'
import type { UrlFor } from './deprecation/links.js'
import type { UrlRules } from './url-rules.js'

/** Everything that a deprecated route tells its clients, worked out once. */
export interface Notice {
  deprecation: Deprecation
  deprecationHeader: string
  sunsetHeader?: string
  /** The `Link` to the page about the deprecation. */
  pageLink?: string
  successor?: Target
  successorLink?: UrlFor
}

/** A planned route that Fastify has accepted. */
export interface ServedRoute extends PlannedRoute {
  scope: FastifyInstance
  urlRules: UrlRules
  /** Empty until `Registry#nameRoutes`. */
  operationId: string
  /** By version, where the route is deprecated. Set when the app is ready. */
  notices?: Map<Version | undefined, Notice>
  /** What `onRoute` hooks were given: the route's own options, then its generated HEAD route's. */
  routeOptions: RouteOptions[]
}
