import type { AliasRow } from '../../types/plugin.js'
import { toUrl } from '../model/path.js'
import { groupBy, lastOf, type NonEmpty } from '../model/values.js'
import { byAge, versionsOf } from '../plan/planned-route.js'
import { isDeprecatedIn } from '../serve/deprecation/notice.js'
import type { ServedRoute } from '../serve/served-route.js'
import type { Registry } from './registry.js'

export function listAliases (registry: Registry): AliasRow[] {
  return routesByUrl(registry).map(toRow)
}

/** The routes of each method and URL, with their operation ids. */
export function routesByUrl (registry: Registry): NonEmpty<ServedRoute>[] {
  registry.nameRoutes()
  const declared = registry.routes.filter(({ form }) => form === 'full')
  return [...groupBy(declared, ({ method, url }) => `${method} ${url}`).values()]
}

/** Several routes serve one URL if it has several shapes. The row describes the newest. */
export function toRow (routes: NonEmpty<ServedRoute>): AliasRow {
  const oldestFirst = routes.sort(byAge)
  const newest = lastOf(oldestFirst)
  const versions = oldestFirst.flatMap(versionsOf)
  return {
    method: newest.method,
    url: newest.url,
    canonical: toUrl(newest.canonical),
    operationId: newest.operationId,
    deprecated: isDeprecatedIn(newest, versions.at(-1)),
    versions: [...new Set(versions.map(({ name }) => name))]
  }
}
