import type { Registry } from '../../register/registry.js'
import { findVersionName, mergeVersionNames } from '../../document/version-order.js'
import { UNVERSIONED } from '../../testing/contracts/served.js'
import { CommandError } from '../output.js'

/** The name of each file that the app can be frozen into. */
export function contractNamesOf ({ versionings, routes }: Registry): string[] {
  const hasUnversioned = routes.some(({ versions, schema }) => !versions && !schema.hide)
  return [...mergeVersionNames(versionings), ...hasUnversioned ? [UNVERSIONED] : []]
}

/** The version that `--api-version` means, by its name or an alias. */
export function readVersion ({ versionings }: Registry, wanted: string): string {
  const name = findVersionName(versionings, wanted)
  if (name !== undefined) return name
  const known = mergeVersionNames(versionings).join(', ') || 'none'
  throw new CommandError(`--api-version is "${wanted}", but the app's versions are: ${known}.`)
}
