import type { preSerializationHookHandler, RouteOptions } from 'fastify'
import { copyByStatus } from '../model/merge-schemas.js'
import { isDictionary, toList, type Dictionary } from '../model/values.js'
import { HOOKS, type Hooks } from '../declare/options.js'
import { isNegotiated } from '../plan/planned-route.js'
import { hasResponseHistory } from '../serve/history/responses.js'
import type { ServedRoute } from '../serve/served-route.js'
import { kRoute } from './keys.js'
import type { RateLimitBudgets } from './plugins/rate-limit.js'
import { plainHandlerOf } from './plugins/static.js'
import { versionConstraint } from './versions/constraint.js'

const kSource = Symbol('fastify-alias-router.source')
const kOneLayout = Symbol('fastify-alias-router.one-layout')

interface Source {
  route: ServedRoute
  hooks: Hooks
  budgets: RateLimitBudgets
}

// Fastify and `onRoute` hooks write into a route's `config`, `schema` and hook lists, which many
// routes share here. Fastify copies the options twice, for the route and for its generated HEAD. So
// those keys are getters, and each copy gets values of its own. All routes use the same getters,
// which lets V8 give all the options one hidden class.
function copiedOnRead (copy: (route: ServedRoute, source: Source) => unknown): PropertyDescriptor {
  return {
    enumerable: true,
    get (this: { [kSource]: Source }) { return copy(this[kSource].route, this[kSource]) }
  }
}

const CONFIG = copiedOnRead((route, { budgets }) => {
  const config = withRouteKeys(route.alias.settings.config, route)
  if (isDictionary(config.rateLimit)) config.rateLimit = budgets.observe(route, config.rateLimit)
  return config
})

const SCHEMA = copiedOnRead(({ schema }) => {
  const copy = Object.assign({}, schema)
  if (schema.tags) copy.tags = schema.tags.slice()
  if (schema.response) copy.response = copyByStatus(schema.response)
  return copy
})

const HOOK_LISTS = HOOKS.map((name) => ({
  name,
  descriptor: copiedOnRead(({ alias: { declaration } }, { hooks }) => {
    const list = toList(hooks[name])
    // The `onRoute` hooks of an existing app may count on a single function staying one.
    const wasFunction = declaration.plain && typeof declaration.options[name] === 'function'
    return wasFunction && list.length === 1 ? list[0] : list
  })
}))

/**
 * A placeholder among a route's `preSerialization` hooks, so that `onRoute` hooks can see that its
 * payload will change. `addOwnHooks` takes it out and adds the real one.
 */
/* c8 ignore next -- it never runs */
export const willConvert: preSerializationHookHandler = (_request, _reply, _payload, done) => done()

/** A copy of `config` with the keys that this plugin sets. */
export function withRouteKeys (config: object | undefined, route: ServedRoute): Dictionary {
  const copy: Dictionary & { [kRoute]?: ServedRoute } = Object.assign({}, config as Dictionary)
  // A plain route was written without this plugin, and may have a use of its own for the key.
  const { plain, options } = route.alias.declaration
  if (!plain || options.config?.alias === undefined) {
    copy.alias = route.aliasConfig ??= aliasConfigOf(route)
  }
  copy[kRoute] = route
  // Fastify copies `config` with a spread. On Node 20 each such copy gets a hidden class of its
  // own, which costs memory and slows every read, unless the source has an unenumerable property.
  return Object.defineProperty(copy, kOneLayout, {})
}

function aliasConfigOf ({ canonicalUrl, url, key }: ServedRoute): object {
  // `key` is not enumerable, so that `config.alias` compares equal to `{ canonical, url }`.
  return Object.defineProperty({ canonical: canonicalUrl, url }, 'key', { value: key })
}

/**
 * The argument for Fastify's `route()`. It has the user's hooks only: `last-hook.ts` adds ours.
 * @param prefixLength how much of the route's URL the scope's own prefix supplies
 */
export function toRouteOptions (
  route: ServedRoute,
  prefixLength: number,
  budgets: RateLimitBudgets
): RouteOptions {
  const { scope, method, schema, alias: { declaration, settings } } = route
  const handler = declaration.plain ? plainHandlerOf(route) : declaration.handler
  const url = route.declaredUrl.slice(prefixLength)
  const options: Dictionary & { [kRoute]?: ServedRoute } = Object.assign({}, settings.passThrough)
  options.method = route.peers?.map((peer) => peer.method) ?? method
  options.url = url
  options.handler = handler
  options[kRoute] = route

  // Fastify would serve "/" with and without the slash. The planner has made a route for each.
  if (url === '/' && scope.prefix.endsWith('/')) options.url = ''
  else if (url === '/') options.prefixTrailingSlash = 'slash'
  if (route.hasOwnHead) options.exposeHeadRoute = false

  const byVersion = isNegotiated(route) ? versionConstraint(route) : undefined
  const constraints = { ...settings.constraints, ...byVersion }
  const isKept = (key: string, merged: object) =>
    Reflect.ownKeys(merged).length > 0 || (declaration.plain && key in declaration.options)
  if (isKept('constraints', constraints)) options.constraints = constraints

  const hooks = { ...settings.hooks }
  if (hasResponseHistory(route)) {
    hooks.preSerialization = [...toList(hooks.preSerialization), willConvert]
  }
  Object.defineProperty(options, kSource, { value: { route, hooks, budgets } })
  Object.defineProperty(options, 'config', CONFIG)
  if (isKept('schema', schema)) Object.defineProperty(options, 'schema', SCHEMA)
  for (const { name, descriptor } of HOOK_LISTS) {
    if (name in hooks) Object.defineProperty(options, name, descriptor)
  }
  return options as unknown as RouteOptions
}
