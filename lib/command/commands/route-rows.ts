import type { AliasRow } from '../../../types/plugin.js'
import { toTimestamp } from '../../model/dates.js'
import { groupBy, present } from '../../model/values.js'
import { byAge, versionsOf } from '../../plan/planned-route.js'
import type { ServedRoute } from '../../serve/served-route.js'
import { routesByUrl, toRow } from '../../register/list.js'
import type { Registry } from '../../register/registry.js'

/** Times are in ISO 8601. */
export interface RowDeprecation {
  /** Absent outside versioned routers. */
  version?: string
  date?: string
  sunset?: string
}

export interface RouteRow extends AliasRow {
  /** Like `deprecated`, it is that of the newest version. */
  sunset?: string
  /** One for each version in which the URL is deprecated, oldest first. */
  deprecations: RowDeprecation[]
}

/** The rows of `listAliases()` with their dates. Each canonical URL is followed by its aliases. */
export function routeRowsOf (registry: Registry): RouteRow[] {
  const byDeclaration = groupBy(routesByUrl(registry), ([{ alias }]) => alias.declaration)
  return [...byDeclaration.values()].flatMap((urls) => {
    const rows = urls.map((routes) => withDates(toRow(routes), routes))
    return [...groupBy(rows, ({ canonical }) => canonical).values()].flatMap(inReadingOrder)
  })
}

export function isAlias ({ url, canonical }: AliasRow): boolean {
  return url !== canonical
}

function inReadingOrder (rows: RouteRow[]): RouteRow[] {
  const canonicalFirst = rows.toSorted((a, b) => Number(isAlias(a)) - Number(isAlias(b)))
  return [...groupBy(canonicalFirst, ({ method }) => method).values()].flat()
}

function withDates (row: AliasRow, routes: ServedRoute[]): RouteRow {
  const deprecations = present(routes.toSorted(byAge).flatMap(deprecationsByVersion))
  const newest = deprecations.find(({ version }) => version === row.versions.at(-1))
  return { ...row, sunset: newest?.sunset, deprecations }
}

function deprecationsByVersion (route: ServedRoute): (RowDeprecation | undefined)[] {
  return (route.versions ? versionsOf(route) : [undefined]).map((version) => {
    const deprecation = route.notices.get(version)?.deprecation
    return deprecation && {
      version: version?.name,
      date: toTimestamp(deprecation.date),
      sunset: toTimestamp(deprecation.sunset)
    }
  })
}
