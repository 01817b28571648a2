import type { FastifyInstance, RouteOptions } from 'fastify'
import { present, toList } from '../model/values.js'
import type { Hooks } from '../declare/options.js'
import { hasErrorHistory } from '../serve/history/responses.js'
import { ownHooksOf } from '../serve/hooks.js'
import { stoppingProbes } from '../serve/probe.js'
import type { OwnHooks, ServedRoute } from '../serve/served-route.js'
import { extendCompilers } from './compilers/intercept.js'
import { sharedCompilersOf } from './compilers/sharing.js'
import { servedRouteOf } from './keys.js'
import type { Registry } from './registry.js'
import { willConvert, withRouteKeys } from './route-options.js'
import { moveRoute } from './urls.js'
import { vendorBodyHook } from './versions/vendor-bodies.js'

const kLastHook = Symbol('fastify-alias-router.last-hook')
const kHasHooks = Symbol('fastify-alias-router.has-hooks')

type Marked = { [kLastHook]?: unknown, [kHasHooks]?: boolean }

/**
 * Finishes the routes that `scope` gets next, and any copies that `onRoute` hooks make of them.
 * Hooks can only be appended, so a new one is the last: nothing can undo or reorder its work.
 */
export function finishAfterOtherHooks (scope: FastifyInstance, registry: Registry): void {
  function complete (this: FastifyInstance & Marked, options: RouteOptions & Marked): void {
    const route = this[kLastHook] === complete ? servedRouteOf(options) : undefined
    if (route === undefined) return
    registry.added.push([route, options])

    const isIntact = servedRouteOf(options.config) === route && options.config!.alias?.key
    if (!isIntact) options.config = withRouteKeys(options.config, route)
    registry.budgets.settle(route, options)

    if (!options[kHasHooks]) {
      moveRoute(route, options)
      options.handler = stoppingProbes(options.handler)
      route.ownHooks ??= hooksNeededBy(route, registry)
      for (const own of route.ownHooks) addOwnHooks(options, own)
      // A copy that a plugin makes later has all this already.
      options[kHasHooks] = true
    }

    if (this === scope) sharedCompilersOf(scope).offerTo(options, !hasErrorHistory(route))
    extendCompilers(route, options, this)
  }

  scope.addHook('onRoute', complete)
  Object.assign(scope, { [kLastHook]: complete })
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
