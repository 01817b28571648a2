import type { AliasRow } from '../../types/plugin.js'
import { deprecationIn } from '../deprecation/notice.js'
import { toUrl } from '../plan/path.js'
import { versionsIn } from '../versions/ranges.js'
import type { Registry, ServedRoute } from './registry.js'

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
  const versions = oldestFirst.flatMap((route) => route.versions === undefined ? [] : versionsIn(route.versions))
  return {
    method: newest.method,
    url: newest.url,
    canonical: toUrl(newest.canonical),
    operationId: newest.operationId,
    deprecated: deprecationIn(newest, versions.at(-1)) !== undefined,
    versions: [...new Set(versions.map(({ name }) => name))]
  }
}

/** Unversioned routes first, then from the oldest version to the newest. */
export function byAge (first: ServedRoute, second: ServedRoute): number {
  return newestIndexOf(first) - newestIndexOf(second)
}

const newestIndexOf = ({ versions }: ServedRoute) => versions?.last ?? -1
