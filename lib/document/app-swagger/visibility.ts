import type { RouteOptions } from 'fastify'
import { toRouterKey } from '../../model/path.js'
import { cached, toList } from '../../model/values.js'
import type { ServedRoute } from '../../serve/served-route.js'
import { servedRouteOf } from '../../register/keys.js'
import type { AppDocument } from './app-document.js'
import { isListedByApp, watchForApp } from './swagger-view.js'

/** Tells which routes the app's own @fastify/swagger has seen, and chosen not to list. */
export class Visibility {
  /** For each route that it has seen: all with the same method and URL. */
  readonly #rivals = new WeakMap<RouteOptions, RouteOptions[]>()
  readonly #byUrl = new Map<string, RouteOptions[]>()
  readonly #gets = new Map<ServedRoute | string, RouteOptions>()

  watch (options: RouteOptions): void {
    const { method, url } = options
    if (method === 'HEAD') return
    const route = servedRouteOf(options)
    const rivals = cached(this.#byUrl, `${method} ${route ? toRouterKey(route.path) : url}`, () => [])
    rivals.push(options)
    this.#rivals.set(options, rivals)
    if (toList(method).includes('GET')) this.#gets.set(route ?? url, options)
    watchForApp(options)
  }

  isHidden (given: RouteOptions, appDocument: AppDocument): boolean {
    const route = servedRouteOf(given)
    // It hides HEAD for being HEAD, so that follows its GET.
    const options = given.method === 'HEAD' ? this.#gets.get(route ?? given.url) : given
    const rivals = options && this.#rivals.get(options)
    if (rivals === undefined || isListedByApp(options!)) return false
    if (!route?.isSuperseded) return true

    // It has no room for an older shape, so that follows the newest.
    const isUntagged = toList(options!.schema?.tags).length === 0
    return !rivals.some(isListedByApp) || (isUntagged && appDocument.isAllTagged)
  }
}
