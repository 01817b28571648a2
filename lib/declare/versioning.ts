import { FST_ALIAS_INVALID_OPTION, FST_ALIAS_INVALID_VERSIONING, type Where } from '../errors.js'
import { isDay } from '../model/dates.js'
import { assertOnlyKeys } from '../model/spelling.js'
import {
  isDictionary, isSyncFunction, present, show, toList, type Dictionary
} from '../model/values.js'
import { readDeprecation, type Deprecation, type PrefixSpan } from './deprecation.js'
import { readKeyChange, renamersOf, type RenameKey } from './rename-keys.js'
import { warnOfLikelyMistakes } from './version-warnings.js'

export interface Version {
  name: string
  /** Its place in the list, oldest first. */
  index: number
  aliases: string[]
  description?: string
  deprecation?: Deprecation
  /** Set if some version's `renameKeys` gives this one other names than the code has. */
  renameKey?: RenameKey
}

const SOURCE_NAMES = ['path', 'header', 'query', 'mediaType', 'resolve', 'pinned'] as const

/** An option that says where a request's version is found. */
export type SourceName = typeof SOURCE_NAMES[number]

export interface Versioning {
  versions: Version[]
  /** By the `foldName` of each name and alias. */
  byName: Map<string, Version>
  default?: Version
  /** Applies to the requests that get the default because they name no version. */
  defaultDeprecation?: Deprecation
  path: boolean
  header?: string
  query?: string
  mediaType?: string
  resolve?: (request: never) => unknown
  pinned?: (request: never) => unknown
  /** True if it has any source but the path, so that one URL can serve several versions. */
  negotiates: boolean
  /** The request headers that the choice depends on. */
  vary: string[]
  nearestDate: boolean
  report: boolean
  /** The app sees each request's URL as the route was declared, whatever segment it came with. */
  hideSegment: boolean
  /** Equal for two versionings that choose among the same versions in the same way. */
  id: string
}

type VersionList = Pick<Versioning, 'versions' | 'byName'>

export const VERSIONING_KEYS =
  ['versions', ...SOURCE_NAMES, 'vary', 'default', 'nearestDate', 'report', 'hideSegment']
const VERSION_KEYS = ['name', 'aliases', 'deprecated', 'description', 'renameKeys']
// Safe as a path segment, a header value and part of a media type.
const NAME = /^[a-z\d][\w.-]*$/i

/** A version's name without what does not count: case, spaces, quotes and a leading "v". */
export function foldName (text: string): string {
  return text.trim().replace(/^(["'])(.*)\1$/s, '$2').trim().toLowerCase().replace(/^v/, '')
}

/** The version at a place in the list. Every such index comes from a version of the same list. */
export function versionAt ({ versions }: Versioning, index: number): Version {
  return versions[index]!
}

export function namesOf ({ versions }: Pick<Versioning, 'versions'>): string {
  return versions.map(({ name }) => name).join(', ')
}

/** Every name and alias, which are the segments that a path may have. */
export function segmentsOf ({ versions }: Versioning): string[] {
  return versions.flatMap(({ name, aliases }) => [name, ...aliases])
}

/** The version that a path segment stands for. Unlike a header, it must be spelt exactly. */
export function versionOfSegment (
  { byName }: Versioning,
  segment: string,
  ignoresCase: boolean
): Version | undefined {
  const fold = (text: string) => ignoresCase ? text.toLowerCase() : text
  const version = byName.get(foldName(segment))
  const names = version === undefined ? [] : [version.name, ...version.aliases]
  return names.map(fold).includes(fold(segment)) ? version : undefined
}

/** The version that an option names, such as `since`. `what` is that option, for the error. */
export function findVersion (
  where: Where,
  versioning: VersionList,
  what: string,
  name: unknown
): Version {
  const version = typeof name === 'string' ? versioning.byName.get(foldName(name)) : undefined
  if (version !== undefined) return version
  throw new FST_ALIAS_INVALID_VERSIONING(where,
    `${what} names the unknown version ${show(name)}.`,
    `Use one of: ${namesOf(versioning)}.`)
}

/** `span` is the part of the prefix that a version's successor replaces. */
export function readVersioning (where: Where, options: unknown, span: PrefixSpan): Versioning {
  const invalid = (...text: string[]) => new FST_ALIAS_INVALID_VERSIONING(where, ...text)
  assertOnlyKeys(where, '"versioning"', options, VERSIONING_KEYS)

  if (!Array.isArray(options.versions) || options.versions.length === 0) {
    throw invalid(`"versions" is ${show(options.versions)}. List the names, oldest first.`)
  }
  const versions = readVersions(where, options.versions, span)
  const byName = new Map<string, Version>()
  for (const version of versions) {
    for (const name of [version.name, ...version.aliases]) {
      if (byName.has(foldName(name))) {
        throw invalid(
          `the version name "${name}" is used twice; case and a leading "v" do not count.`,
          'Remove one.')
      }
      byName.set(foldName(name), version)
    }
  }

  const sources = readSources(where, options)
  const nearestDate = Boolean(options.nearestDate)
  const isLaterDay = ({ name, index }: Version) =>
    isDay(name) && name > (versions[index - 1]?.name ?? '')
  if (nearestDate && !versions.every(isLaterDay)) {
    throw invalid(
      '"nearestDate" needs dated versions.',
      'Name each like \'2026-03-01\', oldest first.')
  }

  const { hideSegment = false } = options
  if (typeof hideSegment !== 'boolean') {
    throw invalid(`"hideSegment" is ${show(hideSegment)}. Pass a boolean.`)
  }

  return {
    ...sources,
    versions,
    byName,
    ...readDefault(where, { versions, byName }, options.default, span),
    nearestDate,
    report: Boolean(options.report),
    hideSegment,
    id: JSON.stringify([namesOf({ versions }), sources])
  }
}

function readDefault (where: Where, list: VersionList, given: unknown, span: PrefixSpan) {
  if (given === undefined) return {}
  const options = isDictionary(given) ? given : { name: given }
  assertOnlyKeys(where, '"default"', options, ['name', 'deprecated'])
  return {
    default: findVersion(where, list, '"default"', options.name),
    defaultDeprecation: readDeprecation(`${where}, its default`, options.deprecated, span)
  }
}

function readVersions (where: Where, list: unknown[], span: PrefixSpan): Version[] {
  const versions = list.map((given, index) => readVersion(where, given, index, span))
  warnOfLikelyMistakes(where, list, versions)
  const renamers = renamersOf(where, versions.map(({ keyChange }) => keyChange))
  return versions.map(({ keyChange, ...version }) =>
    ({ ...version, renameKey: renamers[version.index] }))
}

function readVersion (where: Where, given: unknown, index: number, span: PrefixSpan) {
  const options = typeof given === 'string' ? { name: given } : given
  assertOnlyKeys(where, 'a version', options, VERSION_KEYS)
  const { description } = options
  if (description !== undefined && typeof description !== 'string') {
    throw new FST_ALIAS_INVALID_OPTION(where, `"description" is ${show(description)}. Pass a text.`)
  }
  const name = readName(where, 'a version\'s name', options.name)
  return {
    name,
    index,
    description,
    aliases: toList(options.aliases).map((alias) => readName(where, `an alias of ${name}`, alias)),
    deprecation: readDeprecation(`${where}, version ${name}`, options.deprecated, span),
    keyChange: readKeyChange(`${where}, version ${name}`, options.renameKeys)
  }
}

function readSources (where: Where, options: Dictionary) {
  const invalid = (...text: string[]) => new FST_ALIAS_INVALID_VERSIONING(where, ...text)
  const nameAt = (key: string, pattern: RegExp) =>
    options[key] === undefined ? undefined : readName(where, `"${key}"`, options[key], pattern)
  const header = nameAt('header', NAME)
  const query = nameAt('query', /^\S+$/)
  const mediaType = nameAt('mediaType', NAME)

  const resolve = options.resolve as Versioning['resolve']
  if (resolve !== undefined && !isSyncFunction(resolve)) {
    throw invalid(`"resolve" is ${show(resolve)}. Pass a synchronous function of the raw request.`)
  }

  const declared = toList(options.vary).map((name) => readName(where, '"vary"', name))
  const pinned = options.pinned as Versioning['pinned']
  if (pinned !== undefined && typeof pinned !== 'function') {
    throw invalid(`"pinned" is ${show(pinned)}. Pass a function of the raw request.`)
  }
  if (pinned !== undefined && declared.length === 0) {
    throw invalid(
      '"pinned" needs "vary", or a cache would give one account\'s answer to another.',
      'List the headers that it reads, such as vary: \'authorization\'.')
  }

  const others = { header, query, mediaType, resolve, pinned } satisfies
    Record<Exclude<SourceName, 'path'>, unknown>
  const negotiates = Object.values(others).some((source) => source !== undefined)
  const { path = !negotiates } = options
  if (typeof path !== 'boolean' || !(path || negotiates)) {
    throw invalid(
      `"path" is ${show(path)}.`,
      'Pass true, or name another source: header, query, mediaType, resolve or pinned.')
  }

  const headers = present([header, mediaType && 'Accept', ...declared])
  const folded = headers.map((name) => name.toLowerCase())
  const vary = headers.filter((name, at) => folded.indexOf(name.toLowerCase()) === at)
  return { path, ...others, negotiates, vary }
}

function readName (where: Where, what: string, given: unknown, pattern = NAME): string {
  if (typeof given === 'string' && pattern.test(given)) return given
  throw new FST_ALIAS_INVALID_VERSIONING(where,
    `${what} is ${show(given)}.`,
    'Use a string of letters, digits, ".", "_" and "-".')
}
