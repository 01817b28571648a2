import type { FastifyInstance, RouteOptions } from 'fastify'
import type { AliasRouterOptions } from '../../types/plugin.js'
import { toRouterUrl, type Path } from '../model/path.js'
import { cached } from '../model/values.js'
import type { Versioning } from '../declare/versioning.js'
import { OperationIds } from '../plan/operation-ids.js'
import { basePathReader } from '../serve/base-path.js'
import type { ServedRoute, UrlFor } from '../serve/served-route.js'
import { Claims } from './claims.js'
import { rootOf } from './environment.js'
import { servedRouteOf } from './keys.js'
import { RateLimitBudgets } from './plugins/rate-limit.js'

export const kRegistry = Symbol('fastify-alias-router.registry')

// Ids are unique in the whole app, since one document can list several registrations' routes.
const operationIdsByRoot = new WeakMap<FastifyInstance, OperationIds>()

const registriesByRoot = new WeakMap<FastifyInstance, Registry[]>()

/** Every registration of the plugin in an app, whichever scope has it. */
export function registriesOf (scope: FastifyInstance): Registry[] {
  return cached(registriesByRoot, rootOf(scope), () => [])
}

/** What one registration of the plugin knows about its app. */
export class Registry {
  /** Every route that Fastify has been given, even one that another has taken over. */
  readonly allRoutes: ServedRoute[] = []
  readonly versionings = new Set<Versioning>()
  readonly budgets = new RateLimitBudgets()
  /** The routes that Fastify has just been given. They wait here until `reportAdded`. */
  readonly added: [ServedRoute, RouteOptions][] = []
  /** Set by the plugin, to show each route to @fastify/swagger. */
  onAdded?: (route: ServedRoute, options: RouteOptions) => void
  readonly app: FastifyInstance
  readonly options: AliasRouterOptions
  readonly basePath: UrlFor | undefined
  readonly claims: Claims
  readonly #operationIds: OperationIds

  constructor (app: FastifyInstance, options: AliasRouterOptions) {
    registriesOf(app).push(this)
    this.app = app
    this.options = options
    this.basePath = basePathReader(options)
    this.claims = new Claims(app)
    this.#operationIds = cached(operationIdsByRoot, rootOf(app), () => new OperationIds())

    app.addHook('onRoute', (route) => {
      if (servedRouteOf(route) === undefined && route.schema?.operationId !== undefined) {
        this.#operationIds.reserve(route.schema.operationId)
      }
    })
  }

  /** The routes that a client can reach. */
  get routes (): ServedRoute[] {
    return this.allRoutes.filter(({ isTakenOver }) => !isTakenOver)
  }

  /** Call it after `route()` has returned: `onAdded` changes a `config` that Fastify copies. */
  reportAdded (): void {
    for (const [route, options] of this.added.splice(0)) this.onAdded?.(route, options)
  }

  /** True if any route, ours or Fastify's, serves `path` with this method. */
  serves (scope: FastifyInstance, method: string, path: Path): boolean {
    return this.claims.isClaimed(method, path) || scope.hasRoute({ method, url: toRouterUrl(path) })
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
