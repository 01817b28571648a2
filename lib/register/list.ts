import type { AliasRow } from '../../types/plugin.js'
import { toUrl } from '../model/path.js'
import { byAge, versionsOf } from '../plan/planned-route.js'
import { isDeprecatedIn } from '../serve/deprecation/notice.js'
import type { ServedRoute } from '../serve/served-route.js'
import type { Registry } from './registry.js'

export function listAliases (registry: Registry): AliasRow[] {
  registry.nameRoutes()
  const byUrl = new Map<string, ServedRoute[]>()
  for (const route of registry.routes.filter(({ form }) => form === 'full')) {
    const key = `${route.method} ${route.url}`
    byUrl.set(key, [...byUrl.get(key) ?? [], route])
  }
  return [...byUrl.values()].map(toRow)
}

/** Several routes serve one URL if it has several shapes. The newest speaks for them. */
function toRow (shapes: ServedRoute[]): AliasRow {
  const oldestFirst = shapes.toSorted(byAge)
  const newest = oldestFirst.at(-1)!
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
