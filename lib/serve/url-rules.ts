import type { IncomingMessage } from 'node:http'
import { isDeepStrictEqual } from 'node:util'
import {
  filterValues, isPlainObject, mapValues, present, type Dictionary
} from '../model/values.js'

/** How the app's router reads a URL. */
export interface UrlRules {
  maxParamLength: number
  /** The query string of a URL, without its delimiter. */
  queryOf (url: string): string | undefined
  /** What `request.query` would be if the request had this query string. */
  parseQuery (query: string, raw: IncomingMessage): Dictionary
}

/** True if a parsed query has the values that were meant, given that a URL carries only text. */
export function readsAs (parsed: Dictionary, meant: Dictionary): boolean {
  return Object.entries(meant)
    .every(([name, value]) => isDeepStrictEqual(asText(parsed[name]), asText(value)))
}

function asText (value: unknown): unknown {
  if (Array.isArray(value)) {
    const items = present(value.map(asText))
    return items.length > 1 ? items : items[0]
  }
  if (!isPlainObject(value)) return value === undefined ? undefined : String(value)
  return filterValues(mapValues(value, asText), (item) => item !== undefined)
}
