import type { IncomingMessage } from 'node:http'
import { FST_ALIAS_RESOLVE_FAILED } from '../../errors.js'
import { isDay } from '../../model/dates.js'
import { toList } from '../../model/values.js'
import { foldName, type Version, type Versioning } from '../../declare/versioning.js'
import type { UrlRules } from '../url-rules.js'
import { versionsAccepted, versionsLabelled } from './media-types.js'

/** The version names that a request gives, outside its path. */
export interface Asked {
  /** These must all be one version. */
  names: string[]
  /** Any one of these will do. */
  accepted: string[]
  isLabelled: boolean
}

/** Throws what `resolve` throws. */
export function readVersionsAsked (
  raw: IncomingMessage,
  versioning: Versioning,
  urlRules: UrlRules
): Asked {
  const { header, query, mediaType, resolve } = versioning
  const { accept, 'content-type': contentType } = raw.headers
  const isKnown = (name: string) => versionCalled(versioning, name) !== undefined

  const labelled = mediaType && contentType
    ? versionsLabelled(contentType, mediaType).filter(isKnown)
    : []
  const values = [
    ...header ? toList(raw.headers[header.toLowerCase()]) : [],
    ...query ? valuesInQuery(raw, query, urlRules) : [],
    ...labelled,
    ...resolve ? resolved(resolve(raw as never)) : []
  ]
  return {
    names: values.flatMap((value) => value.split(',')),
    accepted: mediaType && accept ? versionsAccepted(accept, mediaType, isKnown) : [],
    isLabelled: labelled.length > 0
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

export function waysToAsk ({ path, header, query, mediaType }: Versioning): string {
  const ways = [
    path && 'the path',
    header && `the ${header} header`,
    query && `the ${query} query parameter`,
    mediaType && 'the Accept header'
  ]
  return ways.filter(Boolean).join(' or ') || 'the request'
}
