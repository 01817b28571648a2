import { isDeepStrictEqual } from 'node:util'
import type { FastifyInstance } from 'fastify'
import { errorCodes } from '../errors.js'
import { toShape, type Path } from '../plan/path.js'
import type { PlannedRoute } from '../plan/planned-route.js'
import { hasRouterOption } from './environment.js'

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
      const rival = others.find((other) => isDeepStrictEqual(other.alias.settings.constraints, route.alias.settings.constraints))
      if (rival !== undefined) throw new errorCodes.FST_ALIAS_ROUTE_CLASH(nameOf(route), nameOf(rival))
      added.set(key, [...others, route])
    }
    for (const [key, claimants] of added) this.#routes.set(key, claimants)
  }

  isClaimed (method: string, path: Path): boolean {
    return this.#routes.has(this.#keyOf(method, path))
  }

  #keyOf (method: string, path: Path): string {
    let shape = toShape(path)
    if (hasRouterOption(this.#app, 'ignoreDuplicateSlashes', true)) shape = shape.replace(/\/+/g, '/')
    if (hasRouterOption(this.#app, 'ignoreTrailingSlash', true)) shape = shape.replace(/\/$/, '')
    if (hasRouterOption(this.#app, 'caseSensitive', false)) shape = shape.toLowerCase()
    return `${method} ${shape}`
  }
}

export function nameOf ({ method, url, canonicalUrl }: PlannedRoute): string {
  return url === canonicalUrl ? `${method} ${url}` : `${method} ${url} (an alias of ${canonicalUrl})`
}
