import type { FastifyInstance } from 'fastify'
import { FST_ALIAS_INVALID_VERSIONING, FST_ALIAS_PLUGIN_TOO_LATE } from '../../errors.js'
import { FSTWRN_ALIAS_NOTHING_VERSIONED } from '../../warnings.js'
import { parsePlainPath } from '../../model/path.js'
import { readWholeApp, type WholeApp } from '../../declare/whole-app.js'
import { beginningOf } from '../../plan/versions/whole-app.js'
import { earlierRoutesOf } from '../earlier-routes.js'
import { rootOf, scopesAround, urlRulesOf } from '../environment.js'
import { keepOriginalUrl } from '../hidden/hide.js'
import { missesOf } from '../hidden/misses.js'
import { planPlainRoutes, unplannedRouteError } from '../include/plain-routes.js'
import { isMissRoute, servedRouteOf } from '../keys.js'
import { kWholeApps, wholeAppsOf } from '../mount.js'
import { registriesOf, registryOf, type Registry } from '../registry.js'
import { decorateApiVersion } from '../versions/api-version.js'

const registries = new WeakMap<WholeApp, Registry>()

/** Reads the plugin's `versioning` option, and checks that the app has nothing in its way. */
export function prepareWholeApp (app: FastifyInstance, given: unknown): WholeApp {
  const wholeApp = readWholeApp(given, app.prefix, urlRulesOf(app).ignoresCase)
  const overlapping = wholeAppsOf(app)
    .find((other) => covers(other, `${wholeApp.head}/`) || covers(wholeApp, `${other.head}/`))
  if (overlapping !== undefined) {
    throw new FST_ALIAS_INVALID_VERSIONING('fastify-alias-router',
      `another registration of the plugin versions "${overlapping.head}/" already.`,
      'Give each a "prefix" that leaves the other out.')
  }

  const earlier = earlierRoutesOf(app).find(({ url }) => covers(wholeApp, url))
  if (earlier) throw new FST_ALIAS_PLUGIN_TOO_LATE(`${earlier.method} ${earlier.url}`)
  return wholeApp
}

/** From here on, every route under the prefix is versioned, whichever scope declares it. */
export function versionWholeApp (wholeApp: WholeApp, registry: Registry): void {
  const { app } = registry
  const { head, versioning } = wholeApp
  const root = rootOf(app)
  const others = wholeAppsOf(root)
  registries.set(wholeApp, registry)
  if (versioning.hideSegment) keepOriginalUrl(root)
  // Its route is added now, so that as few of the app's `onRoute` hooks as possible see it.
  if (versioning.hideSegment && versioning.path) missesOf(root).watch(versioning, [head])
  Object.assign(root, { [kWholeApps]: [...others, wholeApp] })
  decorateApiVersion(root)
  if (others.length === 0) planPlainRoutes(root, registryFor)
  for (const scope of scopesAround(app)) refuseUnplannedRoutes(scope, wholeApp)

  app.addHook('onReady', async () => {
    const isUsed = registriesOf(app).some(({ versionings }) => versionings.has(versioning))
    if (!isUsed) FSTWRN_ALIAS_NOTHING_VERSIONED(head || '/')
  })
}

function covers (wholeApp: WholeApp, url: string): boolean {
  // An empty URL is a mistake for Fastify to report.
  return url !== '' && beginningOf(parsePlainPath(url), wholeApp) !== undefined
}

/** Undefined for a route outside every whole app, which goes to Fastify untouched. */
function registryFor (scope: FastifyInstance, path: string): Registry | undefined {
  const { prefix } = scope
  const url = prefix.endsWith('/') ? prefix + path.replace(/^\//, '') : prefix + path
  const wholeApp = wholeAppsOf(scope).find((one) => covers(one, url))
  return wholeApp && (registryOf(scope) ?? registries.get(wholeApp))
}

/** A route that got past the replaced methods would be missing from every version. */
function refuseUnplannedRoutes (scope: FastifyInstance, wholeApp: WholeApp): void {
  scope.addHook('onRoute', function (options) {
    const isOurs = servedRouteOf(options) || isMissRoute(options)
    // Unlike `url`, `path` is the same whatever an earlier hook has done.
    if (isOurs || !wholeAppsOf(this).includes(wholeApp) || !covers(wholeApp, options.path)) return
    throw unplannedRouteError(options,
      'it is under the prefix of "versioning", but could not be given its versions.')
  })
}
