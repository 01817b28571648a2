import type { AliasRow } from '../../types/plugin.js'
import { toUrl } from '../plan/path.js'
import type { ServedRoute } from './registry.js'

export function listAliases (routes: ServedRoute[]): AliasRow[] {
  const rows = new Map<string, AliasRow>()
  for (const route of routes) {
    if (route.form !== 'full') continue
    const { method, url, operationId } = route
    rows.set(`${method} ${url}`, { method, url, canonical: toUrl(route.canonical), operationId, deprecated: route.alias.settings.deprecation !== undefined, versions: [] })
  }
  return [...rows.values()]
}
