import type { RouteOptions } from 'fastify'
import { toRouterKey } from '../../model/path.js'
import { cached, toList } from '../../model/values.js'
import type { ServedRoute } from '../../serve/served-route.js'
import { servedRouteOf } from '../../register/keys.js'
import type { AppDocument } from './app-document.js'
import { isListedByApp, watchForApp } from './swagger-view.js'

/** Tells which routes the app's own @fastify/swagger has seen, and chosen not to list. */
export class Visibility {
  /** For each route that the app's swagger has seen: all routes with the same method and URL. */
  readonly #rivals = new WeakMap<RouteOptions, RouteOptions[]>()
  readonly #byUrl = new Map<string, RouteOptions[]>()
  /** The options of each GET route, by our route or else by its URL. */
  readonly #gets = new Map<ServedRoute | string, RouteOptions>()
  /** The options of each route that is its own `original`. */
  readonly #originals = new Map<ServedRoute, RouteOptions>()

  watch (options: RouteOptions): void {
    const { method, url } = options
    if (method === 'HEAD') return
    const route = servedRouteOf(options)
    const key = `${method} ${route ? toRouterKey(route.path) : url}`
    const rivals = cached(this.#byUrl, key, () => [])
    rivals.push(options)
    this.#rivals.set(options, rivals)
    if (toList(method).includes('GET')) this.#gets.set(route ?? url, options)
    if (route !== undefined && route === route.original) this.#originals.set(route, options)
    watchForApp(options)
  }

  isHidden (given: RouteOptions, appDocument: AppDocument): boolean {
    const route = servedRouteOf(given)
    // In a whole app, we hide every version from the app's document but the original.
    const original = route?.original && this.#originals.get(route.original)
    if (original !== undefined) return !isListedByApp(original)

    // Swagger omits HEAD routes by default, so the matching GET route's visibility counts.
    const options = given.method === 'HEAD' ? this.#gets.get(route ?? given.url) : given
    if (options === undefined) return false
    const rivals = this.#rivals.get(options)
    if (rivals === undefined || isListedByApp(options)) return false
    if (!route?.isSuperseded) return true

    // We hid this older shape from the app's document ourselves. So it is hidden in ours only if
    // the newest shape is hidden too, or if `hideUntagged` would have hidden it.
    const isUntagged = toList(options.schema?.tags).length === 0
    return !rivals.some(isListedByApp) || (isUntagged && appDocument.isAllTagged)
  }
}
