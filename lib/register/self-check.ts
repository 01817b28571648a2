import type { RouteOptions } from 'fastify'
import { FST_ALIAS_NOT_ATTACHED } from '../errors.js'
import { toRouterUrl } from '../model/path.js'
import { nameOf } from '../plan/planned-route.js'
import type { ServedRoute } from '../serve/served-route.js'
import type { Registry } from './registry.js'

// `last-hook.ts` and `urls.ts` rely on how Fastify treats `onRoute` hooks. A release that changed
// that would serve routes without their guards, so the first routes of an app test it.

/** The router is given the URL, and is asked whether that has a HEAD route. */
const READS_FOR_ROUTER = 2

/** What has been checked for each registration: an unmoved route tells nothing about URLs. */
const checked = new WeakMap<Registry, 'hooks' | 'all'>()
/** The options that Fastify has read, in order, since our last hook finished them. */
const readsOf = new WeakMap<RouteOptions, string[]>()

function isMoved ({ path, declaredUrl }: ServedRoute): boolean {
  return toRouterUrl(path) !== declaredUrl
}

function needsCheck (route: ServedRoute, registry: Registry): boolean {
  const done = checked.get(registry)
  return done === undefined || (done === 'hooks' && isMoved(route))
}

/** The last step of our last hook. */
export function watchReads (route: ServedRoute, options: RouteOptions, registry: Registry): void {
  if (!needsCheck(route, registry)) return
  const reads: string[] = []
  readsOf.set(options, reads)
  for (const name of ['handler', 'url'] as const) {
    let value: unknown = options[name]
    Object.defineProperty(options, name, {
      set (given) { value = given },
      get () {
        if (reads.length <= READS_FOR_ROUTER + 1) reads.push(name)
        return value
      }
    })
  }
}

/** Call it as soon as Fastify has been given the route. */
export function assertFastifyBehaved (route: ServedRoute, registry: Registry): void {
  if (!needsCheck(route, registry)) return
  const [reads = []] = registry.added.filter(([added]) => added === route)
    .map(([, options]) => readsOf.get(options))
  if (!reads.includes('handler')) {
    throw unexpected(route, 'does not use the options that onRoute hooks leave')
  }

  // Fastify reads the handler as it builds what `request.routeOptions` shows. If it reads the
  // moved URL before that, or for more than its router, guards may be shown that URL.
  const mayShowMovedUrl = reads[0] === 'url' || reads.length > READS_FOR_ROUTER + 1
  if (isMoved(route) && mayShowMovedUrl) {
    throw unexpected(route, 'may show guards the URL that an onRoute hook has set')
  }
  checked.set(registry, isMoved(route) ? 'all' : 'hooks')
}

/** For an `onRoute` hook that was added before our last one, and so must also run before it. */
export function assertNotFinished (options: RouteOptions, { added }: Registry): void {
  const [route] = added.find(([, finished]) => finished === options) ?? []
  if (route) throw unexpected(route, 'does not run onRoute hooks in the order of adding')
}

function unexpected (route: ServedRoute, behaviour: string): Error {
  return new FST_ALIAS_NOT_ATTACHED(nameOf(route),
    `Fastify ${route.scope.version} ${behaviour}.`,
    'Update fastify-alias-router, or go back to the Fastify that worked.')
}
