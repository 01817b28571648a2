import type { FastifyInstance } from 'fastify'
import { parsePlainPath, parsePrefix } from '../model/path.js'
import type { WholeApp } from '../declare/whole-app.js'
import type { Inherited } from '../plan/placement.js'
import { NO_SETTINGS } from '../plan/settings.js'

export const kMount = Symbol('fastify-alias-router.mount')

/** What the scopes of an included plugin know of the mounts and routers around them. */
export interface Mount {
  inherited: Inherited
  /** The Fastify prefix of the mount's own scope, without a trailing slash. */
  prefix: string
}

export function mountOf (scope: FastifyInstance): Mount | undefined {
  return (scope as { [kMount]?: Mount })[kMount]
}

/** On the root: each `versioning` option of the plugin. The scope of our docs has an empty list. */
export const kWholeApps = Symbol('fastify-alias-router.whole-apps')

export function wholeAppsOf (scope: FastifyInstance): readonly WholeApp[] {
  return (scope as { [kWholeApps]?: WholeApp[] })[kWholeApps] ?? []
}

export function trimmedPrefixOf (scope: FastifyInstance): string {
  return scope.prefix.replace(/\/+$/, '')
}

/**
 * What a declaration gets from the scope that it is made on.
 * @param isPlain for a plain Fastify route, whose prefix is read as Fastify reads it
 */
export function inheritedBy (scope: FastifyInstance, isPlain = false): Inherited {
  const mount = mountOf(scope)
  if (mount === undefined) {
    const prefix = isPlain
      ? parsePlainPath(trimmedPrefixOf(scope))
      : parsePrefix('The scope', scope.prefix)
    return { prefix, settings: NO_SETTINGS }
  }
  const own = parsePlainPath(trimmedPrefixOf(scope).slice(mount.prefix.length))
  return { ...mount.inherited, prefix: [...mount.inherited.prefix, ...own] }
}
