import type { FastifyInstance, RouteOptions } from 'fastify'
import { FST_ALIAS_NOT_ATTACHED } from '../errors.js'
import { toRouterUrl } from '../model/path.js'
import { nameOf } from '../plan/planned-route.js'
import type { ServedRoute } from '../serve/served-route.js'
import type { Registry } from './registry.js'

// `last-hook.ts` and `urls.ts` rely on how Fastify treats `onRoute` hooks. A release that changed
// that would serve routes without their guards, so the first routes of an app test it.

const hooksChecked = new WeakSet<Registry>()
const urlChecked = new WeakSet<Registry>()
/** The options whose handler Fastify has read after our last hook had finished them. */
const readBack = new WeakSet<RouteOptions>()

/** Calls `add`, which gives Fastify the route, and throws if Fastify has not done as expected. */
export function checkingFastify (route: ServedRoute, registry: Registry, add: () => void): void {
  const checksUrl = !urlChecked.has(registry) && toRouterUrl(route.path) !== route.declaredUrl
  const before = checksUrl ? routesKnownByServedUrl(route) : 0
  add()

  if (!hooksChecked.has(registry)) {
    const isFinished = registry.added.some(([, options]) => readBack.has(options))
    if (!isFinished) throw unexpected(route, 'does not use the options that onRoute hooks leave')
    hooksChecked.add(registry)
  }
  if (checksUrl) {
    if (routesKnownByServedUrl(route) > before) {
      throw unexpected(route, 'shows guards the URL that an onRoute hook has set')
    }
    urlChecked.add(registry)
  }
}

/** The last step of our last hook. */
export function watchReadBack (options: RouteOptions, registry: Registry): void {
  if (hooksChecked.has(registry)) return
  let { handler } = options
  Object.defineProperty(options, 'handler', {
    set (value) { handler = value },
    get () {
      readBack.add(options)
      return handler
    }
  })
}

/** For an `onRoute` hook that was added before our last one, and so must also run before it. */
export function assertNotFinished (options: RouteOptions, { added }: Registry): void {
  const [route] = added.find(([, finished]) => finished === options) ?? []
  if (route) throw unexpected(route, 'does not run onRoute hooks in the order of adding')
}

/** How many routes have the served URL as their `request.routeOptions.url`. */
function routesKnownByServedUrl ({ scope, method, path }: ServedRoute): number {
  // Fastify puts `url` and `method` last in a route's `config`. Only this printout shows that.
  const ending = `"url":${JSON.stringify(toRouterUrl(path))},"method":`
  return printConfigs(scope, method).split(ending).length - 1
}

function printConfigs (scope: FastifyInstance, method: string): string {
  try {
    return scope.printRoutes({ method: method as 'GET', includeMeta: ['config'] })
  } catch {
    // A `config` of the app's has a cycle or a BigInt.
    return ''
  }
}

function unexpected (route: ServedRoute, behaviour: string): Error {
  return new FST_ALIAS_NOT_ATTACHED(nameOf(route),
    `Fastify ${route.scope.version} ${behaviour}.`,
    'Update fastify-alias-router, or go back to the Fastify that worked.')
}
