import { isDeepStrictEqual } from 'node:util'
import type { FastifyInstance } from 'fastify'
import { expandOptional, parsePlainPath } from '../../model/path.js'
import { cached, toList, type Dictionary } from '../../model/values.js'
import { routeKeyIn, type RouteKey } from '../claims.js'
import { ANY_VERSION, PINNED_CONSTRAINT, VERSION_CONSTRAINT } from '../keys.js'

/**
 * Lets `hasRoute` and `findRoute` find an existing app's routes as it declared them. Fastify's own
 * would miss a route that has moved to a version's URL, or has gained a constraint of ours.
 */
export class RouteLookUps {
  readonly #root: FastifyInstance
  readonly #keyOf: RouteKey
  /** By method and URL: the constraints of each route, without ours. */
  readonly #declared = new Map<string, Dictionary[]>()

  constructor (root: FastifyInstance) {
    this.#root = root
    this.#keyOf = routeKeyIn(root)
  }

  add (methods: string | string[], url: string, constraints: Dictionary): void {
    if (this.#declared.size === 0) this.#replaceMethods()
    for (const method of toList(methods)) {
      for (const path of expandOptional(parsePlainPath(url))) {
        cached(this.#declared, this.#keyOf(method, path), () => []).push(constraints)
      }
    }
  }

  #replaceMethods (): void {
    const root = this.#root
    const { hasRoute, findRoute } = root
    root.hasRoute = (options) => {
      if (hasRoute.call(root, options)) return true
      const { method = '', url = '', constraints } = options
      const key = this.#keyOf(String(method).toUpperCase(), parsePlainPath(url))
      const isAskedFor = (own: Dictionary) => isDeepStrictEqual(own, { ...constraints })
      return toList(this.#declared.get(key)).some(isAskedFor)
    }

    const anyVersion = { [VERSION_CONSTRAINT]: ANY_VERSION, [PINNED_CONSTRAINT]: ANY_VERSION }
    root.findRoute = (options) =>
      findRoute.call(root, { ...options, constraints: { ...anyVersion, ...options.constraints } })
  }
}
