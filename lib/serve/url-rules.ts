import type { IncomingMessage } from 'node:http'
import { isDeepStrictEqual } from 'node:util'
import {
  cached, filterValues, isPlainObject, mapValues, present, type Dictionary
} from '../model/values.js'

/** The three parts add up to the URL. `segment` has its slash, and is empty if the path ends. */
export type CutUrl = [before: string, segment: string, after: string]

/** How the app's router reads a URL. */
export interface UrlRules {
  maxParamLength: number
  ignoresCase: boolean
  /** Cuts a URL around the segment that follows its first `depth` segments. */
  cutAfter (depth: number, url: string): CutUrl
  /** The query string of a URL, without its delimiter. */
  queryOf (url: string): string | undefined
  /** What `request.query` would be if the request had this query string. */
  parseQuery (query: string, raw: IncomingMessage): Dictionary
}

/** @param delimiters the characters that end a path */
export function urlCutter (delimiters: string, ignoresDuplicateSlashes: boolean) {
  // A request may name its whole URL, as it would to a proxy.
  const origin = '(?:\\w+://[^/?#]*)?'
  const segment = `${ignoresDuplicateSlashes ? '/+' : '/'}[^/${delimiters}]*`
  const patterns = new Map<number, RegExp>()

  return (depth: number, url: string): CutUrl => {
    const pattern = cached(patterns, depth, () =>
      new RegExp(`^(${origin}(?:${segment}){0,${depth}})(${segment})?`))
    // Every part of the pattern is optional, so it always matches.
    const [whole, before = '', next = ''] = pattern.exec(url)!
    return [before, next, url.slice(whole.length)]
  }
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
