import {
  expandOptional, parametersOf, WILDCARD, type Parameter, type Path
} from '../../model/path.js'
import type { Dictionary } from '../../model/values.js'
import type { Target } from './targets.js'

/**
 * Builds a URL from a request's parameters, or gives up if none would lead back to the same values.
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

/**
 * `fixed` holds the entry's fixed parameters, which a request that fails early does not have yet.
 */
export function compileFiller (target: Target, fixed: Dictionary, maxLength: number): Filler {
  const { path } = target
  const [full, short] = expandOptional(path)
    .map((form) => compileForm({ ...target, path: form }, fixed, maxLength))
  if (short === undefined) return full!

  const { canonicalName } = parametersOf(path).at(-1)!
  return (params) => {
    const isAbsent = (fixed[canonicalName] ?? params[canonicalName]) === undefined
    return isAbsent ? short(params) : full!(params)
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
  // Slashes stay escaped where they would make an unsafe segment; the router reads both forms
  // alike.
  const segments = text.replace(/\/$/, '').split('/')
  return segments.some(isUnsafeSegment) ? encoded : encoded?.replaceAll('%2F', '/')
}

function encoderFor (
  { name, canonicalRegex }: Parameter,
  path: Path,
  at: number
): (text: string) => string | undefined {
  if (name === WILDCARD) return encodeWildcard

  // The router splits ":a-:b" after decoding, so no escape can hide a "-" in either value.
  const separators = [[at - 1, at - 2], [at + 1, at + 2]]
    .filter(([, neighbour]) => typeof path[neighbour!] === 'object')
    .map(([between]) => path[between!])
    .filter((text): text is string => typeof text === 'string' && !text.includes('/'))
  const sharesSegment = separators.length > 0 || /^[^/]/.test(String(path[at + 1] ?? ''))
  if (canonicalRegex === undefined && !sharesSegment) return encodeSegment

  const pattern = new RegExp(`^${canonicalRegex ?? '.*'}$`)
  return (text) => {
    const hasSeparator = separators.some((separator) => text.includes(separator))
    return pattern.test(text) && !hasSeparator ? encodeSegment(text) : undefined
  }
}
