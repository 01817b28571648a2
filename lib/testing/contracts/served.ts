import { toTemplate } from '../../model/path.js'
import type { Version } from '../../declare/versioning.js'
import { pathOfRouteUnder } from '../../plan/forms.js'
import { versionShownBy, versionsOf } from '../../plan/planned-route.js'
import { includes, newestIn } from '../../plan/versions/ranges.js'
import { absoluteVersionOf } from '../../plan/versions/segment.js'
import type { ServedRoute } from '../../serve/served-route.js'
import type { Registry } from '../../register/registry.js'
import { toPathKey } from '../../document/openapi.js'

// Which of the app's routes stand behind the operations of a frozen file.

/** Stands for the routes outside any version. No version can have this name. */
export const UNVERSIONED = '@unversioned'

/** A route, in the version of a file. */
export interface Served {
  route: ServedRoute
  version: Version | undefined
  /** Such as `GET /v1/users/{id}`. The routes of a version's aliases have the same. */
  operation: string
  /** False for another URL of the operation, such as one under an alias of the version. */
  isShown: boolean
}

/** A version's document also lists the unversioned routes, so they are part of its contract. */
export function servedIn (registry: Registry, name: string): Served[] {
  return registry.routes.filter(({ schema }) => !schema.hide).flatMap((route) => {
    const { form, versions } = route
    const version = versionsOf(route).find((one) => one.name === name)
    if (versions !== undefined && version === undefined) return []
    const isListed = !versions || (versionShownBy(route, name) ?? absoluteVersionOf(route, name))
    const isShown = form !== 'slash' && Boolean(isListed)
    return { route, version, isShown, operation: operationIn(route, name) }
  })
}

/**
 * The routes that the clients of a frozen file reach today. A route that was frozen without
 * versions may have got some since. Its clients name none, and get whichever their URL leads to.
 */
export function reachedFrom (registry: Registry, name: string): Served[] {
  if (name !== UNVERSIONED) return servedIn(registry, name)
  const nowVersioned = registry.routes.filter(({ schema }) => !schema.hide).flatMap((route) => {
    const { method, path, form, versions } = route
    const version = versions?.segment ? newestIn(versions) : defaultVersionOf(route)
    if (version === undefined) return []
    return { route, version, isShown: form !== 'slash', operation: `${method} ${toTemplate(path)}` }
  })
  return [...nowVersioned, ...servedIn(registry, name)]
}

/** A route's URL for a client that names this version. */
export function templateIn (route: ServedRoute, name: string): string {
  return toTemplate(pathOfRouteUnder(route, route.versions?.versioning.path ? name : ''))
}

/** The name under which a version's document has a route. */
export function operationIn (route: ServedRoute, name: string): string {
  return `${route.method} ${templateIn(route, name)}`
}

/** Equal for two operations that differ only in the names of their parameters. */
export const operationKeyOf = (operation: string) => toPathKey(operation)

/** The version in which a route serves a request that names none. */
export function defaultVersionOf ({ versions }: ServedRoute): Version | undefined {
  if (versions?.segment !== '') return undefined
  const version = versions.isNegotiated ? versions.versioning.default : newestIn(versions)
  return version && includes(versions, version.index) ? version : undefined
}

export function hasPassed (sunset: unknown, now: number): boolean {
  return Date.parse(sunset as string) <= now
}

export function beforeSunset (sunset: unknown): string {
  return sunset === undefined ? 'without a sunset' : `before its sunset, ${sunset}`
}
