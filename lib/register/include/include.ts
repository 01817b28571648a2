import type {
  FastifyInstance, FastifyPluginAsync, onRequestHookHandler, RegisterOptions, RouteOptions
} from 'fastify'
import { toRouterUrl } from '../../model/path.js'
import type { IncludedPlugin } from '../../declare/group.js'
import type { Placement } from '../../plan/placement.js'
import type { Settings } from '../../plan/settings.js'
import { withSegment } from '../../plan/versions/segment.js'
import { servedRouteOf } from '../keys.js'
import { inheritedBy, kMount, mountOf, trimmedPrefixOf, type Mount } from '../mount.js'
import { registryOf } from '../registry.js'
import { NotFoundHandlers } from './not-found.js'
import { refusePathMiddleware } from './pitfalls.js'
import { planPlainRoutes, unplannedRouteError } from './plain-routes.js'

// A mount's options that are set on the scope, and not on each route. On a route they would
// override what the included plugin sets on its own scope.
const SETTERS = {
  errorHandler: 'setErrorHandler',
  validatorCompiler: 'setValidatorCompiler',
  serializerCompiler: 'setSerializerCompiler',
  schemaErrorFormatter: 'setSchemaErrorFormatter',
  childLoggerFactory: 'setChildLoggerFactory'
} as const

/**
 * Loads an ordinary plugin once, in a scope that plans every route declared in it. No `register`
 * here is awaited: all the plugins inside would then have to load within one `pluginTimeout`.
 */
export function includePlugin (
  outer: FastifyInstance,
  { member: { plugin, options }, inherited }: Placement<IncludedPlugin>
): void {
  const { logLevel, logSerializers, ...passThrough } = inherited.settings.passThrough
  const prefix = toRouterUrl(withSegment(inherited.prefix, ''))
  const outerPrefix = toRouterUrl(withSegment(inheritedBy(outer).prefix, ''))
  // If a mount further out is versioned, that one repeats the not-found handlers inside it.
  const { versioning } = inherited
  const showsSegment = versioning?.path && !versioning.hideSegment
  const addsSegment = showsSegment && !mountOf(outer)?.inherited.versioning
  const notFound = addsSegment ? new NotFoundHandlers(inherited.prefix, versioning) : undefined

  async function mount (scope: FastifyInstance): Promise<void> {
    notFound?.watch(scope)
    if (addsSegment) refusePathMiddleware(scope, inherited.prefix)
    if (mountOf(outer) === undefined) {
      planPlainRoutes(scope, registryOf)
      scope.addHook('onRoute', refuseUnplannedRoute)
    }
    const settings = moveToScope(scope, { ...inherited.settings, passThrough })
    const context: Mount = { inherited: { ...inherited, settings }, prefix: trimmedPrefixOf(scope) }
    Object.assign(scope, { [kMount]: context })

    // A plugin wrapped in `fastify-plugin` gets no scope of its own. It needs one here, to set its
    // own error handler or compilers over the mount's.
    scope.register(async function included (own) {
      own.register(plugin as FastifyPluginAsync, options)
    })
  }

  const scopeOptions = { prefix: prefix.slice(outerPrefix.length), logLevel, logSerializers }
  outer.register(mount, scopeOptions as RegisterOptions)
  if (notFound !== undefined) outer.after(() => notFound.repeatInVersions(outer))
}

/** A route that got past the replaced methods would be served without its mount's options. */
function refuseUnplannedRoute (options: RouteOptions): void {
  if (servedRouteOf(options) !== undefined) return
  throw unplannedRouteError(options,
    'it is in an included plugin, but could not be given the options of its mount.')
}

/**
 * Puts a mount's hooks and `SETTERS` on the scope, so that the hooks run before the plugin's own.
 * Returns the settings that are left for each route.
 */
function moveToScope (scope: FastifyInstance, settings: Settings): Settings {
  for (const [name, hooks] of Object.entries(settings.hooks)) {
    for (const hook of hooks) scope.addHook(name as 'onRequest', hook as onRequestHookHandler)
  }
  for (const [option, setter] of Object.entries(SETTERS)) {
    const set = scope[setter] as (value: unknown) => void
    if (option in settings.passThrough) set.call(scope, settings.passThrough[option])
  }

  const passThrough = { ...settings.passThrough }
  for (const option of Object.keys(SETTERS)) delete passThrough[option]
  // Every mount has `tags`, if only an empty list, which a plain route must not gain.
  const { tags = [], ...untagged } = settings.schema
  const schema = tags.length > 0 ? settings.schema : untagged
  return { ...settings, hooks: {}, passThrough, schema }
}
