import type { Version } from '../../declare/versioning.js'
import { versionsOf } from '../../plan/planned-route.js'
import type { ServedRoute } from '../../serve/served-route.js'
import { defaultVersionOf } from '../contracts/served.js'

/** One way in: a route, and the version to name outside its path, if any. */
export interface Door {
  route: ServedRoute
  version?: Version
}

/** A door without a version stands for a request that names none, unless by its path. */
export function doorsOf (route: ServedRoute): Door[] {
  if (!route.versions?.isNegotiated) return [{ route }]
  const named = versionsOf(route).map((version) => ({ route, version }))
  return defaultVersionOf(route) ? [{ route }, ...named] : named
}
