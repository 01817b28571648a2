import { isDeepStrictEqual } from 'node:util'
import type { FastifyInstance } from 'fastify'
import { FST_ALIAS_ROUTE_CLASH, FST_ALIAS_TOO_MANY_SHAPES } from '../errors.js'
import { toShape, type Path } from '../model/path.js'
import { nameOf, type PlannedRoute } from '../plan/planned-route.js'
import { versionsIn } from '../plan/versions/ranges.js'
import { hasRouterOption } from './environment.js'

// A limit of find-my-way.
const MAX_ROUTES_PER_URL = 31

/** Who serves each method and URL, so that a clash can name both sides. */
export class Claims {
  readonly #routes = new Map<string, PlannedRoute[]>()
  readonly #app: FastifyInstance

  constructor (app: FastifyInstance) {
    this.#app = app
  }

  /** Claims all of `routes`, or none. */
  add (routes: PlannedRoute[]): void {
    const added = new Map<string, PlannedRoute[]>()
    for (const route of routes) {
      const key = this.#keyOf(route.method, route.path)
      const others = added.get(key) ?? this.#routes.get(key) ?? []
      const rival = others.find((other) => clashes(other, route))
      if (rival !== undefined) throw clashError(route, nameOf(rival))
      if (others.length >= MAX_ROUTES_PER_URL) {
        throw new FST_ALIAS_TOO_MANY_SHAPES(nameOf(route), MAX_ROUTES_PER_URL)
      }
      added.set(key, [...others, route])
    }
    for (const [key, claimants] of added) this.#routes.set(key, claimants)
  }

  isClaimed (method: string, path: Path): boolean {
    return this.#routes.has(this.#keyOf(method, path))
  }

  /** True if a newer version has another route for the same method and URL. */
  isSuperseded ({ method, path, versions }: PlannedRoute): boolean {
    if (versions === undefined) return false
    const rivals = this.#routes.get(this.#keyOf(method, path))!
    return rivals.some((other) => (other.versions?.last ?? -1) > versions.last)
  }

  /** Frees the memory, once no route can be added. */
  clear (): void {
    this.#routes.clear()
  }

  #keyOf (method: string, path: Path): string {
    let shape = toShape(path)
    if (hasRouterOption(this.#app, 'ignoreDuplicateSlashes', true)) {
      shape = shape.replace(/\/+/g, '/')
    }
    if (hasRouterOption(this.#app, 'ignoreTrailingSlash', true)) shape = shape.replace(/\/$/, '')
    if (hasRouterOption(this.#app, 'caseSensitive', false)) shape = shape.toLowerCase()
    return `${method} ${shape}`
  }
}

function clashes (first: PlannedRoute, second: PlannedRoute): boolean {
  if (!isDeepStrictEqual(first.alias.settings.constraints, second.alias.settings.constraints)) {
    return false
  }
  const [one, other] = [first, second].filter(({ versions }) => versions?.isNegotiated)
  if (one === undefined) return true

  // An unversioned route can stand behind a versioned one, if some version falls through to it.
  const { range, versioning } = one.alias
  if (other === undefined) {
    return range.first === 0 && range.last === versioning!.versions.length - 1
  }

  const names = new Set(versionsIn(one.versions!).map(({ name }) => name))
  return versionsIn(other.versions!).some(({ name }) => names.has(name))
}

export function clashError (route: PlannedRoute, rival: string): Error {
  const advice = route.versions === undefined
    ? 'Remove one, or change its path or method.'
    : 'End one with "until", or give one a later "since" and put both inside one versioned router.'
  return new FST_ALIAS_ROUTE_CLASH(nameOf(route), rival, advice)
}
