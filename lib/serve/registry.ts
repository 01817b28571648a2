import type { FastifyInstance, RouteOptions } from 'fastify'
import type { AliasRouterOptions } from '../../types/plugin.js'
import type { Notice } from '../deprecation/notice.js'
import { OperationIds } from '../plan/operation-ids.js'
import type { PlannedRoute } from '../plan/planned-route.js'
import type { Version, Versioning } from '../versions/versioning.js'
import { Claims } from './claims.js'
import { rootOf } from './environment.js'
import { RateLimitBudgets } from './rate-limit.js'

export const kRegistry = Symbol('fastify-alias-router.registry')
export const kRoute = Symbol('fastify-alias-router.route')

/** A planned route that Fastify has accepted. */
export interface ServedRoute extends PlannedRoute {
  scope: FastifyInstance
  /** Empty until `Registry#nameRoutes`. */
  operationId: string
  /** Set when the app is ready, for each version in which the route is deprecated; `undefined` stands for no version. */
  notices?: Map<Version | undefined, Notice>
  /** Set when the app is ready, if it has @fastify/swagger. */
  swaggerUrl?: string
  /** The options objects that `onRoute` hooks were given: the route's own, then its generated HEAD route's. */
  announced: RouteOptions[]
}

// One document can list the routes of several registrations.
const operationIdsByRoot = new WeakMap<FastifyInstance, OperationIds>()

/** What one registration of the plugin knows about its app. */
export class Registry {
  readonly routes: ServedRoute[] = []
  readonly versionings = new Set<Versioning>()
  readonly budgets = new RateLimitBudgets()
  readonly app: FastifyInstance
  readonly options: AliasRouterOptions
  readonly claims: Claims
  readonly #operationIds: OperationIds

  constructor (app: FastifyInstance, options: AliasRouterOptions) {
    this.app = app
    this.options = options
    this.claims = new Claims(app)
    this.#operationIds = operationIdsByRoot.get(rootOf(app)) ?? new OperationIds()
    operationIdsByRoot.set(rootOf(app), this.#operationIds)

    app.addHook('onRoute', (route) => {
      const served = servedRouteOf(route.config)
      // Where the plugin is registered in nested scopes, each registration sees the route.
      if (served !== undefined && !served.announced.includes(route)) served.announced.push(route)
      if (served === undefined && route.schema?.operationId !== undefined) this.#operationIds.reserve(route.schema.operationId)
    })
  }

  /** Gives each route its operation id, which only listings and documents need. */
  nameRoutes (): void {
    for (const route of this.routes) {
      if (route.form !== 'slash') route.operationId ||= this.#operationIds.claim(route)
    }
  }
}

export function registryOf (scope: FastifyInstance): Registry | undefined {
  return (scope as { [kRegistry]?: Registry })[kRegistry]
}

export function servedRouteOf (config: object | undefined): ServedRoute | undefined {
  return (config as { [kRoute]?: ServedRoute } | undefined)?.[kRoute]
}
