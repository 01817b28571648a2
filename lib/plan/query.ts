import type { Dictionary } from '../model/values.js'
import type { PlannedRoute } from './planned-route.js'

// An entry's `query` and `rename.query` use the newest names. They are applied before validation,
// though, and the schema there has the names of the client's version.

/** The entry's `rename.query`, from the alias's names to those of the route's version. */
export function queryRenamesOf ({ alias, adapter }: PlannedRoute): Map<string, string> {
  return new Map([...alias.entry.rename.query].flatMap(([from, to]) => {
    const { eraName } = adapter?.suppliedFields?.get(to) ?? { eraName: to }
    return eraName === undefined ? [] : [[from, eraName]]
  }))
}

/** Supplied values as the route's version spells them, without those that it lacks. */
export function toVersionQuery ({ adapter }: PlannedRoute, values: Dictionary): Dictionary {
  const fields = adapter?.suppliedFields
  if (fields === undefined) return values
  return Object.fromEntries(Object.entries(values).flatMap(([name, value]) => {
    const { eraName, down } = fields.get(name) ?? { eraName: name }
    if (eraName === undefined) return []
    return [[eraName, down === undefined || value === undefined ? value : down(value)]]
  }))
}

export function fixedQueryOf (route: PlannedRoute): Dictionary {
  return toVersionQuery(route, { ...route.alias.entry.query })
}
