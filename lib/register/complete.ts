import type { FastifyInstance, RouteOptions } from 'fastify'
import { present, toList } from '../model/values.js'
import { HOOKS, type Hooks } from '../declare/options.js'
import { hasErrorHistory } from '../serve/history/responses.js'
import { ownHooksOf, type OwnHooks } from '../serve/hooks.js'
import { stoppingProbes } from '../serve/probe.js'
import { extendCompilers } from './compilers.js'
import { servedRouteOf } from './keys.js'
import type { Registry } from './registry.js'
import { willConvert, withRouteKeys } from './route-options.js'
import { sharedCompilersOf } from './sharing.js'
import { moveRoute } from './urls.js'
import { vendorBodyHook } from './vendor-bodies.js'

const kLastHook = Symbol('fastify-alias-router.last-hook')
const kHasHooks = Symbol('fastify-alias-router.has-hooks')

type Marked = { [kLastHook]?: unknown, [kHasHooks]?: boolean }

/**
 * Finishes the routes that `scope` gets next, and any copies that `onRoute` hooks make of them.
 * Hooks can only be appended, so a new one is the last: nothing can undo or reorder its work.
 */
export function completeAfterOtherHooks (scope: FastifyInstance, registry: Registry): void {
  function complete (this: FastifyInstance & Marked, options: RouteOptions): void {
    const route = this[kLastHook] === complete ? servedRouteOf(options) : undefined
    if (route === undefined) return
    registry.added.push([route, options])

    const isIntact = servedRouteOf(options.config) === route && options.config!.alias?.key
    if (!isIntact) options.config = withRouteKeys(options.config, route)
    registry.budgets.settle(route, options)

    if (!(options as Marked)[kHasHooks]) {
      moveRoute(route, options)
      options.handler = stoppingProbes(options.handler)
      const { before, after } = ownHooksOf(route, registry.options)
      addOwnHooks(options, { before, after: { ...after, preParsing: [vendorBodyHook(route)] } })
    }

    if (this === scope) sharedCompilersOf(scope).offerTo(options, !hasErrorHistory(route))
    extendCompilers(route, options, this)
  }

  scope.addHook('onRoute', complete)
  Object.assign(scope, { [kLastHook]: complete })
}

function addOwnHooks (options: RouteOptions & Marked, { before, after }: OwnHooks): void {
  const hooks = options as Hooks
  for (const name of HOOKS) {
    if (!before[name]?.some(Boolean) && !after[name]?.some(Boolean)) continue
    const first = present(toList(before[name]))
    const last = present(toList(after[name]))
    hooks[name] = [...first, ...toList(hooks[name]).filter((hook) => hook !== willConvert), ...last]
  }
  // A copy that a plugin makes later has them already.
  options[kHasHooks] = true
}
