import type { IncomingMessage } from 'node:http'
import { FST_ALIAS_RESOLVE_FAILED } from '../../errors.js'
import { isDay } from '../../model/dates.js'
import { toList } from '../../model/values.js'
import {
  foldName, type SourceName, type Version, type Versioning
} from '../../declare/versioning.js'
import type { UrlRules } from '../url-rules.js'
import { versionsAccepted, versionsLabelled } from './media-types.js'

/** The version names that a request gives, outside its path. */
export interface Asked {
  /** These must all be one version. */
  names: string[]
  /** From `Accept`: any one of these will do. */
  accepted: string[]
  /** One of `names` is from `Content-Type`. */
  isLabelled: boolean
}

/** Adds what one source of a request says to `asked`. It throws what `resolve` throws. */
export type SourceReader = (raw: IncomingMessage, asked: Asked) => void

/** The router reads the path, and `pinned` is asked only if all of these find nothing. */
type ReadableSource = Exclude<SourceName, 'path' | 'pinned'>

/** A reader for each source that a versioning has. */
export function sourceReadersOf (
  versioning: Versioning,
  urlRules: UrlRules
): Record<ReadableSource, SourceReader | undefined> {
  const { header, query, mediaType, resolve } = versioning
  const key = header?.toLowerCase()
  return {
    header: key === undefined ? undefined : listing((raw) => toList(raw.headers[key])),
    query: query === undefined ? undefined : listing((raw) => valuesInQuery(raw, query, urlRules)),
    mediaType: mediaType === undefined ? undefined : mediaTypeReader(versioning, mediaType),
    resolve: resolve && listing((raw) => resolved(resolve(raw as never)))
  }
}

/** For a source whose values may each be a list with commas, as a repeated header is. */
function listing (valuesIn: (raw: IncomingMessage) => string[]): SourceReader {
  return (raw, asked) => {
    asked.names = asked.names.concat(valuesIn(raw).flatMap((value) => value.split(',')))
  }
}

function mediaTypeReader (versioning: Versioning, vendor: string): SourceReader {
  const isKnown = (name: string) => versionCalled(versioning, name) !== undefined
  return ({ headers: { accept, 'content-type': contentType } }, asked) => {
    const labelled = contentType ? versionsLabelled(contentType, vendor, isKnown) : []
    asked.names = asked.names.concat(labelled)
    asked.isLabelled = labelled.length > 0
    if (accept) asked.accepted = versionsAccepted(accept, vendor, isKnown)
  }
}

/** The version that a client means by this name. */
export function versionCalled (versioning: Versioning, name: string): Version | undefined {
  const { byName, versions, nearestDate } = versioning
  const folded = foldName(name)
  const named = byName.get(folded)
  if (named !== undefined || !nearestDate || !isDay(folded)) return named
  return versions.findLast((version) => version.name <= folded)
}

function valuesInQuery (raw: IncomingMessage, key: string, urlRules: UrlRules): string[] {
  const search = urlRules.queryOf(raw.url!)
  const parsed = search ? urlRules.parseQuery(search, raw) : {}
  const sent = Object.hasOwn(parsed, key) ? toList(parsed[key]) : []
  // A parser may make an object or a number of it.
  return sent.map((value) => typeof value === 'object' ? '' : String(value))
}

function resolved (result: unknown): string[] {
  if (typeof result === 'string') return [result]
  if (result === undefined || result === null) return []
  // A rejected promise that nobody awaits would end the process.
  Promise.resolve(result).catch(() => {})
  throw new FST_ALIAS_RESOLVE_FAILED()
}

/** For the error that a request without a version gets. */
export function waysToAsk ({ path, header, query, mediaType }: Versioning): string {
  const ways: Record<SourceName, string | false | undefined> = {
    path: path && 'the path',
    header: header && `the ${header} header`,
    query: query && `the ${query} query parameter`,
    mediaType: mediaType && 'the Accept header',
    // Only the app knows what these two read.
    resolve: false,
    pinned: false
  }
  return Object.values(ways).filter(Boolean).join(' or ') || 'the request'
}
