import type { FastifyInstance, RouteOptions } from 'fastify'
import { present, toList } from '../model/values.js'
import type { Hooks } from '../declare/options.js'
import { isVersioned } from '../plan/planned-route.js'
import { hasErrorHistory } from '../serve/history/responses.js'
import { ownHooksOf } from '../serve/hooks.js'
import { stoppingProbes } from '../serve/probe.js'
import type { OwnHooks, ServedRoute } from '../serve/served-route.js'
import { hidesSegment } from '../serve/versions/hidden-segment.js'
import { extendCompilers } from './compilers/intercept.js'
import { sharedCompilersOf } from './compilers/sharing.js'
import { hideBeforeHooks } from './hidden/hide.js'
import { servedRouteOf } from './keys.js'
import { registryOf, type Registry } from './registry.js'
import { willConvert, withRouteKeys } from './route-options.js'
import { assertNotFinished, watchReads } from './self-check.js'
import { moveRoute } from './urls.js'
import { ranksOf } from './versions/ranks.js'
import { vendorBodyHook } from './versions/vendor-bodies.js'

const kLastHook = Symbol('fastify-alias-router.last-hook')
const kHasHooks = Symbol('fastify-alias-router.has-hooks')

type Marked = { [kLastHook]?: unknown, [kHasHooks]?: boolean }

/**
 * Adds the `onRoute` hook that finishes our routes: it moves them to their URLs, and attaches our
 * hooks and compilers. That has to follow every other `onRoute` hook, so that none can wrap, drop
 * or reorder what it attaches. Fastify runs hooks in the order of adding, so a new one is added for
 * each batch of routes, and only the newest acts. It also finishes a copy that a hook makes.
 */
export function finishAfterOtherHooks (scope: FastifyInstance, registry: Registry): void {
  function finish (this: FastifyInstance & Marked, options: RouteOptions & Marked): void {
    if (this[kLastHook] !== finish) return
    const route = servedRouteOf(options)
    if (route === undefined) return sharedCompilersOf(this).prepareAgain()
    registry.added.push([route, options])

    // A hook may have replaced `config`, or cloned it without the keys that are not enumerable.
    const isIntact = servedRouteOf(options.config) === route && options.config?.alias?.key
    if (!isIntact) options.config = withRouteKeys(options.config, route)
    registry.budgets.settle(route, options)

    // A copy that a plugin makes of finished options has all this already, and the mark.
    if (!options[kHasHooks]) {
      const front = moveRoute(route, options)
      const isHidden = isVersioned(route) && hidesSegment(route)
      if (isHidden) hideBeforeHooks(route, options, this, front)
      ranksOf(this).keep(route, options)
      options.handler = stoppingProbes(options.handler, isHidden)
      route.ownHooks ??= hooksNeededBy(route, registry)
      for (const own of route.ownHooks) addOwnHooks(options, own)
      options[kHasHooks] = true
    }

    // A copy in an inner scope may have other shared schemas, so it shares no compilers.
    if (this === scope) sharedCompilersOf(scope).offerTo(options, !hasErrorHistory(route))
    extendCompilers(route, options, this)
    watchReads(route, options, registry)
  }

  scope.addHook('onRoute', finish)
  Object.assign(scope, { [kLastHook]: finish })
}

/** Adds the `onRoute` hook for what must also see the routes that precede our first. */
export function watchOtherRoutes (registry: Registry): void {
  const { app } = registry
  const isOutermost = registryOf(app) === undefined
  app.addHook('onRoute', (options) => {
    assertNotFinished(options, registry)
    if (isOutermost && servedRouteOf(options) === undefined) ranksOf(app).watch(options)
  })
}

function hooksNeededBy (route: ServedRoute, { options }: Registry): OwnHooks[] {
  const parsing: OwnHooks = { name: 'preParsing', after: [vendorBodyHook(route)] }
  return [...ownHooksOf(route, options), parsing]
    .filter(({ before, after }) => before?.some(Boolean) || after?.some(Boolean))
}

function addOwnHooks (options: RouteOptions, { name, before = [], after = [] }: OwnHooks): void {
  const hooks = options as Hooks
  const declared = toList(hooks[name]).filter((hook) => hook !== willConvert)
  hooks[name] = [...present(before), ...declared, ...present(after)]
}
