import type { IncomingMessage } from 'node:http'
import {
  FST_ALIAS_RESOLVE_FAILED, FST_ALIAS_VERSION_CONFLICT, FST_ALIAS_VERSION_REQUIRED,
  FST_ALIAS_VERSION_UNKNOWN
} from '../../errors.js'
import { isDay } from '../../model/dates.js'
import { cached, toList } from '../../model/values.js'
import { foldName, namesOf, type Version, type Versioning } from '../../declare/versioning.js'
import type { ServedRoute } from '../served-route.js'
import type { UrlRules } from '../url-rules.js'
import { versionsAccepted } from './accept.js'

/** What one versioning makes of a request: a version, or the error to answer with. */
export interface Selection {
  versioning: Versioning
  version?: Version
  error?: () => Error
  /** False if the request names no version at all. */
  isNamed: boolean
  isDefault?: boolean
}

const kSelections = Symbol('fastify-alias-router.selections')

export type RawRequest = IncomingMessage & { [kSelections]?: Selection[] }

/** The selections made for a request so far. Undefined unless its URL matched a versioned route. */
export function selectionsOf (raw: RawRequest): Selection[] | undefined {
  return raw[kSelections]
}

/** A browser sends none of the application's headers with one. */
export function isPreflight ({ method, headers }: IncomingMessage): boolean {
  return method === 'OPTIONS' && 'access-control-request-method' in headers
}

const selectors = new WeakMap<Versioning, Selector>()

export function selectorOf ({ alias: { versioning }, urlRules }: ServedRoute): Selector {
  return cached(selectors, versioning!, () => new Selector(versioning!, urlRules))
}

/** Reads the version from a request's headers and query. It keeps nothing that a client sent. */
export class Selector {
  readonly #versioning: Versioning
  readonly #urlRules: UrlRules
  readonly #header: string | undefined
  /** For each version's exact name, its selection, already in the list that a request keeps. */
  readonly #named: Map<string, [Selection]>
  readonly #readsOnlyHeader: boolean

  constructor (versioning: Versioning, urlRules: UrlRules) {
    const { versions, header, query, mediaType, resolve } = versioning
    this.#versioning = versioning
    this.#urlRules = urlRules
    this.#header = header?.toLowerCase()
    this.#named = new Map(versions.map((version) =>
      [version.name, [{ versioning, version, isNamed: true }]]))
    this.#readsOnlyHeader = (query ?? mediaType ?? resolve) === undefined
  }

  /** Never throws: the router calls it where no error handler could catch that. */
  select (raw: RawRequest): Selection {
    const made = raw[kSelections]
    if (made === undefined) return (raw[kSelections] = this.#read(raw))[0]
    for (const selection of made) {
      if (selection.versioning === this.#versioning) return selection
    }
    const [selection] = this.#read(raw)
    raw[kSelections] = [...made, selection]
    return selection
  }

  #read (raw: RawRequest): [Selection] {
    if (this.#readsOnlyHeader) {
      const exact = this.#named.get(raw.headers[this.#header!] as string)
      if (exact !== undefined) return exact
    }

    try {
      return this.#choose(this.#namesIn(raw), raw)
    } catch (cause) {
      const error = cause instanceof Error ? cause : new FST_ALIAS_RESOLVE_FAILED({ cause })
      return this.#refuse(() => error)
    }
  }

  #namesIn (raw: RawRequest): string[] {
    const { query, mediaType, resolve } = this.#versioning
    const { headers, url } = raw as RawRequest & { url: string }
    const values = this.#header === undefined ? [] : [headers[this.#header] ?? []].flat()

    const search = query && this.#urlRules.queryOf(url)
    if (search) {
      const parsed = this.#urlRules.parseQuery(search, raw)
      const sent = Object.hasOwn(parsed, query) ? toList(parsed[query]) : []
      // A parser may make an object or a number of it.
      for (const value of sent) values.push(typeof value === 'object' ? '' : String(value))
    }
    if (mediaType !== undefined && headers.accept !== undefined) {
      const isKnown = (name: string) => this.#find(name) !== undefined
      values.push(...versionsAccepted(headers.accept, mediaType, isKnown))
    }

    const resolved = resolve?.(raw as never) ?? undefined
    if (typeof resolved === 'string') {
      values.push(resolved)
    } else if (resolved !== undefined) {
      // A rejected promise that nobody awaits would end the process.
      Promise.resolve(resolved).catch(() => {})
      throw new FST_ALIAS_RESOLVE_FAILED()
    }
    return values.flatMap((value) => value.split(','))
  }

  #choose (names: string[], raw: RawRequest): [Selection] {
    const versioning = this.#versioning
    let chosen: Version | undefined
    for (const name of names) {
      const version = this.#find(name)
      if (version === undefined) {
        return this.#refuse(() => unknownVersion(name, namesOf(versioning)))
      }
      if (chosen !== undefined && chosen !== version) {
        return this.#refuse(() => new FST_ALIAS_VERSION_CONFLICT(chosen!.name, version.name))
      }
      chosen = version
    }
    if (chosen !== undefined) return this.#named.get(chosen.name)!

    const newest = isPreflight(raw) ? versioning.versions.at(-1) : undefined
    const version = versioning.default ?? newest
    if (version !== undefined) return [{ versioning, version, isNamed: false, isDefault: true }]
    const error = () => new FST_ALIAS_VERSION_REQUIRED(waysToAsk(versioning), namesOf(versioning))
    return [{ versioning, error, isNamed: false }]
  }

  #find (name: string): Version | undefined {
    const { byName, versions, nearestDate } = this.#versioning
    const folded = foldName(name)
    const named = byName.get(folded)
    if (named !== undefined || !nearestDate || !isDay(folded)) return named
    return versions.findLast((version) => version.name <= folded)
  }

  #refuse (error: () => Error): [Selection] {
    return [{ versioning: this.#versioning, error, isNamed: true }]
  }
}

/** Repeats the client's text only in a short form that is harmless wherever the message ends up. */
export function unknownVersion (name: string, known: string): Error {
  const shown = name.slice(0, 32).replace(/[^\w.-]/g, '?') + (name.length > 32 ? '...' : '')
  return new FST_ALIAS_VERSION_UNKNOWN(shown, known)
}

function waysToAsk ({ path, header, query, mediaType }: Versioning): string {
  const ways = [
    path && 'the path',
    header && `the ${header} header`,
    query && `the ${query} query parameter`,
    mediaType && 'the Accept header'
  ]
  return ways.filter(Boolean).join(' or ') || 'the request'
}
