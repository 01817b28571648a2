import { FST_ALIAS_INVALID_PATH } from '../errors.js'
import { assertNoDotSegment } from '../model/path.js'
import { assertOnlyKeys } from '../model/spelling.js'
import { show } from '../model/values.js'
import { readVersioning, VERSIONING_KEYS, type Versioning } from './versioning.js'

/** The plugin's `versioning` option, which versions every route under one path. */
export interface WholeApp {
  /** The path that the version follows, from the app's root. It has no trailing slash. */
  head: string
  versioning: Versioning
  /** The app's router has `caseSensitive: false`. */
  ignoresCase: boolean
}

const WHERE = 'fastify-alias-router'

// The prefix of a route in a whole app always begins with two parts: the head, and the version.
const SEGMENT_SPAN = { start: 1, end: 2 }

/** @param scopePrefix that of the scope in which the plugin is registered */
export function readWholeApp (given: unknown, scopePrefix: string, ignoresCase: boolean): WholeApp {
  assertOnlyKeys(WHERE, '"versioning"', given, [...VERSIONING_KEYS, 'prefix'])
  const { prefix = '', hideSegment = true, ...options } = given
  return {
    head: readHead(scopePrefix, prefix),
    versioning: readVersioning(WHERE, { ...options, hideSegment }, SEGMENT_SPAN),
    ignoresCase
  }
}

function readHead (scopePrefix: string, prefix: unknown): string {
  const invalid = (...text: string[]) => new FST_ALIAS_INVALID_PATH(WHERE, ...text)
  if (typeof prefix !== 'string') {
    throw invalid(`"versioning.prefix" is ${show(prefix)}.`, 'Pass a string such as \'/api\'.')
  }
  assertNoDotSegment(WHERE, prefix)

  const head = `${scopePrefix}/${prefix}`.replace(/\/+/g, '/').replace(/\/$/, '')
  if (/[:*{}?#]/.test(head)) {
    throw invalid(
      `the version would follow "${head}", which is not a fixed path.`,
      'For a prefix with parameters, put "versioning" on a router or mount.')
  }
  return head
}
