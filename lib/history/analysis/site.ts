import { FST_ALIAS_INVALID_HISTORY, type Where } from '../../errors.js'
import { COMPOSITIONS } from './subschemas.js'

/** Where in a route a schema stands. */
export interface Site {
  where: Where
  /** The way to the schema, such as `body.items[].title`. */
  label: string
}

export function historyError ({ where, label }: Site, ...text: string[]): Error {
  return new FST_ALIAS_INVALID_HISTORY(where, label, ...text)
}

export function inside (site: Site, keyword: string, name?: string): Site {
  if (COMPOSITIONS.includes(keyword)) return site
  return { ...site, label: site.label + (keyword === 'properties' ? `.${name}` : '[]') }
}
