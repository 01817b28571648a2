import type { FastifyInstance, RouteOptions } from 'fastify'
import { parsePlainPath } from '../../model/path.js'
import { cached, filterValues, toList, type Dictionary } from '../../model/values.js'
import { isNegotiated } from '../../plan/planned-route.js'
import type { ServedRoute } from '../../serve/served-route.js'
import { routeKeyIn, type RouteKey } from '../claims.js'
import { rootOf } from '../environment.js'
import { PINNED_CONSTRAINT, VERSION_CONSTRAINT } from '../keys.js'
import { addVersionStrategy, rankText, versionConstraint } from './constraint.js'
import { RouteLookUps } from './look-ups.js'

const OURS = [VERSION_CONSTRAINT, PINNED_CONSTRAINT]

/**
 * Of the routes that match a request, the router takes the one with the most constraints, and then
 * the latest. A constraint of ours would so lift an existing route above its neighbour with a host.
 * This keeps their order, by giving that neighbour one of ours too, which every request matches.
 */
class Ranks {
  readonly #root: FastifyInstance
  readonly #keyOf: RouteKey
  readonly #lookUps: RouteLookUps
  /** By method and URL: the name of the constraint that we gave an existing app's route there. */
  readonly #lifted = new Map<string, string>()
  /** By method and URL: the constraints of other routes, as the objects that the router holds. */
  readonly #neighbours = new Map<string, Dictionary[]>()

  constructor (root: FastifyInstance) {
    this.#root = root
    this.#keyOf = routeKeyIn(root)
    this.#lookUps = new RouteLookUps(root)
  }

  /** For one of our routes, once it stands at its URL. */
  keep (route: ServedRoute, options: RouteOptions): void {
    const { declaration, declaredSegment } = route.alias
    const isExisting = declaration.plain !== undefined || declaredSegment !== undefined
    const own = filterValues({ ...options.constraints }, (_, name) => !OURS.includes(name))
    if (isExisting) this.#lookUps.add(options.method, route.declaredUrl, own)

    if (isNegotiated(route)) {
      const versions = options.method === 'HEAD' ? route.headVersions : undefined
      if (versions) options.constraints = { ...own, ...versionConstraint({ ...route, versions }) }
      if (isExisting) this.#liftNeighbours(options)
    } else if (declaredSegment === undefined) {
      this.watch(options)
    } else if (route.takesOver || Object.keys(own).length > 0) {
      // A route cannot be removed, so one that takes over a URL has to outrank the older route.
      addVersionStrategy(this.#root)
      this.#lookUps.add(options.method, options.url, own)
      options.constraints = { ...own, [VERSION_CONSTRAINT]: rankText(declaredSegment) }
    }
  }

  /** For a route that has no constraint of ours. */
  watch (options: RouteOptions): void {
    if (Object.keys({ ...options.constraints }).length === 0) return
    const constraints = options.constraints = { ...options.constraints }
    for (const key of this.#keysOf(options)) {
      cached(this.#neighbours, key, () => []).push(constraints)
      this.#lift(key, options)
    }
  }

  #liftNeighbours (options: RouteOptions): void {
    const isPinned = PINNED_CONSTRAINT in { ...options.constraints }
    for (const key of this.#keysOf(options)) {
      this.#lifted.set(key, isPinned ? PINNED_CONSTRAINT : VERSION_CONSTRAINT)
      this.#lift(key, options)
    }
  }

  // The router sorts a URL's routes again whenever it gets another, so this is not too late.
  #lift (key: string, { method, url }: RouteOptions): void {
    const name = this.#lifted.get(key)
    if (name === undefined) return
    for (const constraints of this.#neighbours.get(key)?.splice(0) ?? []) {
      this.#lookUps.add(method, url, { ...constraints })
      constraints[name] = rankText()
    }
  }

  #keysOf ({ method, url }: RouteOptions): string[] {
    return toList(method).map((one) => this.#keyOf(one, parsePlainPath(url)))
  }
}

const ranksByRoot = new WeakMap<FastifyInstance, Ranks>()

export function ranksOf (scope: FastifyInstance): Ranks {
  const root = rootOf(scope)
  return cached(ranksByRoot, root, () => new Ranks(root))
}
