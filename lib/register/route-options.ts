import type { preSerializationHookHandler, RouteOptions } from 'fastify'
import { copyByStatus } from '../model/merge-schemas.js'
import { isDictionary, toList, type Dictionary } from '../model/values.js'
import { HOOKS, type Hooks } from '../declare/options.js'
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

// Fastify and plugins write to these options. A getter gives the generated HEAD route a copy of its
// own too, and one getter for all routes lets V8 give their options one layout.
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

const HOOK_LISTS = new Map(HOOKS.map((name) =>
  [name as string, copiedOnRead((_, { hooks }) => hooks[name]!.slice())]))

/** Shows `onRoute` hooks that the route changes its payload. The real hook takes its place. */
/* c8 ignore next -- it never runs */
export const willConvert: preSerializationHookHandler = (_request, _reply, _payload, done) => done()

/** A copy of `config` with the keys that this plugin sets. */
export function withRouteKeys (config: object | undefined, route: ServedRoute): Dictionary {
  const copy: Dictionary & { [kRoute]?: ServedRoute } = Object.assign({}, config as Dictionary)
  copy.alias = route.aliasConfig ??= aliasConfigOf(route)
  copy[kRoute] = route
  // Fastify spreads it. On Node 20 each result gets a layout of its own, which costs memory and
  // makes reading it slow, unless the source has a property that is not enumerable.
  return Object.defineProperty(copy, kOneLayout, {})
}

function aliasConfigOf ({ canonicalUrl, url, key }: ServedRoute): object {
  // Not enumerable: programs compare and print `config.alias` as the pair of patterns.
  return Object.defineProperty({ canonical: canonicalUrl, url }, 'key', { value: key })
}

/** The argument for Fastify's `route()`, with the user's hooks only. */
export function toRouteOptions (
  route: ServedRoute,
  prefixLength: number,
  budgets: RateLimitBudgets
): RouteOptions {
  const { scope, method, schema, versions, alias: { declaration, settings } } = route
  const handler = declaration.plain ? plainHandlerOf(route) : declaration.handler
  const url = route.declaredUrl.slice(prefixLength)
  const options: Dictionary & { [kRoute]?: ServedRoute } = Object.assign({}, settings.passThrough)
  options.method = route.peers?.map((peer) => peer.method) ?? method
  options.url = url
  options.handler = handler
  options[kRoute] = route

  // The planner has already chosen the URLs of a prefix's root.
  if (url === '/' && scope.prefix.endsWith('/')) options.url = ''
  else if (url === '/') options.prefixTrailingSlash = 'slash'
  if (route.hasOwnHead) options.exposeHeadRoute = false

  const constraints = { ...settings.constraints, ...versions?.isNegotiated && versionConstraint(route) }
  if (Object.keys(constraints).length > 0) options.constraints = constraints

  const hooks = { ...settings.hooks }
  if (hasResponseHistory(route)) {
    hooks.preSerialization = [...toList(hooks.preSerialization), willConvert]
  }
  Object.defineProperty(options, kSource, { value: { route, hooks, budgets } })
  Object.defineProperty(options, 'config', CONFIG)
  if (Object.keys(schema).length > 0) Object.defineProperty(options, 'schema', SCHEMA)
  for (const name of Object.keys(hooks)) {
    Object.defineProperty(options, name, HOOK_LISTS.get(name)!)
  }
  return options as unknown as RouteOptions
}
