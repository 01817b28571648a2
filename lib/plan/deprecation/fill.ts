import {
  expandOptional, parametersOf, WILDCARD, type Parameter, type Path
} from '../../model/path.js'
import type { Dictionary } from '../../model/values.js'
import type { Target } from './targets.js'

/**
 * Builds a URL from a request's parameters. Undefined if no URL would give the router those same
 * values back, as for an empty value or "..".
 */
export type Filler = (params: Dictionary) => string | undefined

interface ParameterSlot {
  name: string
  fixedValue: unknown
  encode: (text: string) => string | undefined
  /** The longest value that the router takes. */
  limit: number
  /** The text up to the next parameter. */
  after: string
}

const UNSAFE_IN_REFERENCE = /%(?![\da-f]{2})|[^\w%!#$&'()*+,./:;=?@~[\]-]/giu

/** Makes text safe in a header's URL, and keeps the escapes that it already has. */
export function encodeReference (text: string): string {
  return text.toWellFormed().replace(UNSAFE_IN_REFERENCE, encodeURIComponent)
}

/** @param fixed the entry's fixed `params`, which a request that fails early does not have yet */
export function compileFiller (target: Target, fixed: Dictionary, maxLength: number): Filler {
  const [fullPath, shortPath] = expandOptional(target.path)
  const full = compileForm({ ...target, path: fullPath }, fixed, maxLength)
  const optional = parametersOf(target.path).find((parameter) => parameter.optional)
  if (shortPath === undefined || optional === undefined) return full

  const short = compileForm({ ...target, path: shortPath }, fixed, maxLength)
  const { canonicalName } = optional
  return (params) => {
    const isAbsent = (fixed[canonicalName] ?? params[canonicalName]) === undefined
    return isAbsent ? short(params) : full(params)
  }
}

function compileForm (target: Target, fixed: Dictionary, maxLength: number): Filler {
  const { path } = target
  const search = encodeReference(target.search)
  const slots: ParameterSlot[] = []
  let start = encodeReference(target.origin)
  for (const [at, part] of path.entries()) {
    const last = slots.at(-1)
    if (typeof part !== 'string') {
      const name = part.canonicalName
      const encode = encoderFor(part, path, at)
      const limit = part.name === WILDCARD ? Infinity : maxLength
      slots.push({ name, fixedValue: fixed[name], encode, limit, after: '' })
    } else if (last === undefined) {
      start += encodeReference(part)
    } else {
      last.after += encodeReference(part)
    }
  }

  return (params) => {
    let url = start
    for (const { name, fixedValue, encode, limit, after } of slots) {
      const value = fixedValue ?? params[name]
      // A schema may have turned the text into something that has no one spelling.
      if (value === undefined || typeof value === 'object') return undefined
      const text = `${value as string}`
      const encoded = text.length > limit ? undefined : encode(text)
      if (encoded === undefined) return undefined
      url += encoded + after
    }
    return url + search
  }
}

const PLAIN = /^[\w~-]+$/

// Clients resolve "." and ".." even when escaped, and an empty first segment would name a host.
const isUnsafeSegment = (text: string) => text === '' || text === '.' || text === '..'

function encodeSegment (text: string): string | undefined {
  if (PLAIN.test(text)) return text
  return isUnsafeSegment(text) || !text.isWellFormed() ? undefined : encodeURIComponent(text)
}

function encodeWildcard (text: string): string | undefined {
  if (text === '') return text
  const encoded = encodeSegment(text)
  // The router reads "%2F" as "/", so slashes stay escaped if they would make an unsafe segment.
  const segments = text.replace(/\/$/, '').split('/')
  return segments.some(isUnsafeSegment) ? encoded : encoded?.replaceAll('%2F', '/')
}

/** How to write a value for the parameter at `at`. It refuses what the router would misread. */
function encoderFor (
  { name, canonicalRegex }: Parameter,
  path: Path,
  at: number
): (text: string) => string | undefined {
  if (name === WILDCARD) return encodeWildcard

  // The router splits ":a-:b" after decoding, so no escape can hide a "-" in either value.
  const separators = [-1, 1]
    .filter((side) => typeof path[at + 2 * side] === 'object')
    .map((side) => path[at + side])
    .filter((text): text is string => typeof text === 'string' && !text.includes('/'))
  const sharesSegment = separators.length > 0 || /^[^/]/.test(String(path[at + 1] ?? ''))
  if (canonicalRegex === undefined && !sharesSegment) return encodeSegment

  const pattern = new RegExp(`^${canonicalRegex ?? '.*'}$`)
  return (text) => {
    const hasSeparator = separators.some((separator) => text.includes(separator))
    return pattern.test(text) && !hasSeparator ? encodeSegment(text) : undefined
  }
}
