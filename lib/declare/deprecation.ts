import { FST_ALIAS_INVALID_DATE, FST_ALIAS_INVALID_OPTION, type Where } from '../errors.js'
import { readDate } from '../model/dates.js'
import { parsePath, parsePrefix, type Path } from '../model/path.js'
import { assertOnlyKeys } from '../model/spelling.js'
import { show, toList, type Dictionary } from '../model/values.js'

export interface Brownout {
  from: number
  to: number
}

/** The parts of a route's whole prefix that one router, mount or version adds, by index. */
export interface PrefixSpan {
  start: number
  end: number
}

export interface Successor {
  /** The scheme and host of a URL; empty for a path. */
  origin: string
  path: Path
  search: string
  /** Set if `path` is only a prefix, which takes the place of this part of the route's own. */
  replaces?: PrefixSpan
}

/** Times are milliseconds since the epoch. */
export interface Deprecation {
  date?: number
  sunset?: number
  /** The sunset, if it is enforced. */
  goneAt?: number
  brownouts: Brownout[]
  link?: string
  successor?: Successor
}

const KEYS = ['date', 'sunset', 'link', 'successor', 'enforce', 'brownouts']
// A "?" at the end of a segment marks an optional parameter, and does not start a query string.
const SUCCESSOR = /^(?<origin>https?:\/\/[^/?#]+)?(?<path>.*?)(?<search>(?:\?[^/:)]|#).*)?$/is

/** Reads a `deprecated` option. A router, mount or version passes the `span` of its prefix. */
export function readDeprecation (
  where: Where,
  given: unknown,
  span?: PrefixSpan
): Deprecation | undefined {
  if (given === undefined || given === false) return undefined
  const options = given === true ? {} : given
  assertOnlyKeys(where, '"deprecated"', options, KEYS)

  const dateAt = (key: string) =>
    options[key] === undefined ? undefined : readDate(where, key, options[key])
  const date = dateAt('date')
  const sunset = dateAt('sunset')
  if (date !== undefined && sunset !== undefined && sunset < date) {
    throw new FST_ALIAS_INVALID_DATE(where,
      '"sunset" is before "date".',
      'Move the sunset to the day of the deprecation or later.')
  }
  const { enforce = false } = options
  if (typeof enforce !== 'boolean' || (enforce && sunset === undefined)) {
    throw new FST_ALIAS_INVALID_OPTION(where,
      `"enforce" is ${show(enforce)}.`,
      'Pass a boolean, and with true a "sunset".')
  }

  const successor = readText(where, options, 'successor')
  return {
    date,
    sunset,
    goneAt: enforce ? sunset : undefined,
    brownouts: toList(options.brownouts).map((brownout) => readBrownout(where, brownout)),
    link: readText(where, options, 'link'),
    successor: successor === undefined ? undefined : readSuccessor(where, successor, span)
  }
}

function readText (where: Where, options: Dictionary, key: string): string | undefined {
  const text = options[key]
  if (text === undefined || (typeof text === 'string' && text !== '')) return text
  throw new FST_ALIAS_INVALID_OPTION(where, `"${key}" is ${show(text)}. Pass a path or a URL.`)
}

function readBrownout (where: Where, given: unknown): Brownout {
  assertOnlyKeys(where, 'a brownout', given, ['from', 'to'])
  const brownout = {
    from: readDate(where, 'from', given.from),
    to: readDate(where, 'to', given.to)
  }
  if (brownout.to <= brownout.from) {
    throw new FST_ALIAS_INVALID_DATE(where,
      'a brownout does not end after it starts.',
      'Put "to" after "from".')
  }
  return brownout
}

function readSuccessor (where: Where, text: string, span?: PrefixSpan): Successor {
  const { origin = '', path = '', search = '' } = { ...SUCCESSOR.exec(text)?.groups }
  const rest = { origin, search }
  if (span === undefined || origin !== '') return { ...rest, path: parsePath(where, path) }
  return { ...rest, path: parsePrefix(where, path), replaces: span }
}

/** The earliest times win, every 410 holds, and the inner level's links replace the outer's. */
export function mergeDeprecations (
  outer: Deprecation | undefined,
  inner: Deprecation | undefined
): Deprecation | undefined {
  return outer === undefined ? inner : refineDeprecation(outer, inner)
}

/** `mergeDeprecations`, where the outer level is known to be deprecated. */
export function refineDeprecation (outer: Deprecation, inner?: Deprecation): Deprecation {
  if (inner === undefined) return outer
  const date = earliest(outer.date, inner.date)
  const sunset = earliest(outer.sunset, inner.sunset)
  return {
    // RFC 9745 forbids a sunset before the deprecation, which two levels could add up to.
    date: date === undefined ? undefined : earliest(date, sunset),
    sunset,
    goneAt: earliest(outer.goneAt, inner.goneAt),
    brownouts: [...outer.brownouts, ...inner.brownouts],
    link: inner.link ?? outer.link,
    successor: inner.successor ?? outer.successor
  }
}

function earliest (first?: number, second?: number): number | undefined {
  return first === undefined || second === undefined ? first ?? second : Math.min(first, second)
}
