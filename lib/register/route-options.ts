import type { RouteOptions } from 'fastify'
import { copyByStatus } from '../model/merge-schemas.js'
import type { Dictionary } from '../model/values.js'
import { HOOKS, type HookName, type Hooks } from '../declare/options.js'
import type { ServedRoute } from '../serve/served-route.js'
import { versionConstraint } from './constraint.js'
import { kRoute } from './registry.js'

const kSource = Symbol('fastify-alias-router.source')

interface Source {
  route: ServedRoute
  hooks: Hooks
}

// Fastify and plugins write to these options. A getter gives the generated HEAD route a copy of its
// own too, and one getter for all routes lets V8 give their options one layout.
function copiedOnRead (copy: (source: Source) => unknown): PropertyDescriptor {
  return { enumerable: true, get (this: { [kSource]: Source }) { return copy(this[kSource]) } }
}

const CONFIG = copiedOnRead(({ route }) => {
  const alias = { canonical: route.canonicalUrl, url: route.url }
  return Object.assign({}, route.alias.settings.config, { alias, [kRoute]: route })
})
const SCHEMA = copiedOnRead(({ route: { schema } }) =>
  Object.assign({}, schema, schema.tags && { tags: schema.tags.slice() }, schema.response && { response: copyByStatus(schema.response) }))
const HOOK_LISTS = new Map(HOOKS.map((name) => [name, copiedOnRead(({ hooks }) => hooks[name]!.slice())]))

/** The argument for Fastify's `route()`. `url` is relative to the scope. */
export function toRouteOptions (route: ServedRoute, url: string, hooks: Hooks): RouteOptions {
  const { scope, method, schema, versions, alias: { declaration, settings } } = route
  const options: Dictionary = Object.assign({}, settings.passThrough, { method, url, handler: declaration.handler })

  // The planner has already chosen the URLs of a prefix's root.
  if (url === '/') {
    Object.assign(options, scope.prefix.endsWith('/') ? { url: '' } : { prefixTrailingSlash: 'slash' })
  }
  if (route.hasOwnHead) options.exposeHeadRoute = false
  const constraints = { ...settings.constraints, ...versions?.isNegotiated && versionConstraint(scope, versions) }
  if (Object.keys(constraints).length > 0) options.constraints = constraints

  Object.defineProperty(options, kSource, { value: { route, hooks } })
  Object.defineProperty(options, 'config', CONFIG)
  if (Object.keys(schema).length > 0) Object.defineProperty(options, 'schema', SCHEMA)
  for (const name of Object.keys(hooks)) {
    Object.defineProperty(options, name, HOOK_LISTS.get(name as HookName)!)
  }
  return options as unknown as RouteOptions
}
