import { FST_ALIAS_INVALID_PATH, type Where } from '../errors.js'

export interface Parameter {
  /** The name and regex as declared; `*` for a wildcard. */
  name: string
  regex?: string
  optional: boolean
  /** The name and regex that the router is given. */
  canonicalName: string
  canonicalRegex?: string
}

/** Literal text and parameters, in order. */
export type Path = readonly (string | Parameter)[]

export const WILDCARD = '*'

const TEXT = '(?:::|[^:*{}?#])+'
const NAME = '[^-./:*?#(){}\\s]+'
const TOKEN = new RegExp(`(?<text>${TEXT})|:(?<colon>${NAME})|\\{(?<brace>${NAME})\\}|\\*`, 'y')

const PLAIN_TOKEN = /(?<text>(?:::|[^:*])+)|:(?<name>(?:(?!\?\/?$)[^-./(])*)|\*/y

/** Reads find-my-way's syntax and `{name}`. The result starts with exactly one slash. */
export function parsePath (where: Where, given: string): Path {
  const invalid = (...text: string[]) => new FST_ALIAS_INVALID_PATH(where, `"${given}"`, ...text)
  const source = '/' + given.replace(/^\/+/, '')
  const path: (string | Parameter)[] = []

  for (let at = 0; at < source.length;) {
    TOKEN.lastIndex = at
    const match = TOKEN.exec(source)
    if (match === null) {
      const [, braced] = /^\{([^/{}]*[-.][^/{}]*)\}/.exec(source.slice(at)) ?? []
      if (braced !== undefined) {
        throw invalid(
          `has the parameter "${braced}", but the router ends a name at a hyphen or a dot.`,
          'Use letters, digits and "_".')
      }
      throw invalid(
        `cannot be read from "${source.slice(at)}".`,
        'Write a parameter as :name or {name}, a colon as ::, and no query string.')
    }
    at = TOKEN.lastIndex

    const { text, colon, brace } = { ...match.groups }
    if (text !== undefined) {
      path.push(text.replaceAll('::', ':'))
      continue
    }

    const name = colon ?? brace ?? WILDCARD
    if (name === WILDCARD && at < source.length) {
      throw invalid('goes on after its wildcard. Put * last.')
    }
    const previous = path.at(-1)
    if (typeof previous === 'object' && previous.regex === undefined) {
      throw invalid('has two parameters with nothing between them. Separate them.')
    }

    const regex = source[at] === '(' ? readRegex(source, at) : undefined
    if (regex === '') throw invalid('has a regex that is never closed. Add the missing ")".')
    at += regex?.length ?? 0

    const optional = source[at] === '?'
    if (optional && !(String(previous).endsWith('/') && /^\/?$/.test(source.slice(++at)))) {
      throw invalid(
        'has a misplaced "?".',
        'Only a parameter that is the whole last segment can be optional.')
    }
    path.push({ name, regex, optional, canonicalName: name, canonicalRegex: regex })
  }
  return path
}

/** The regex that opens at `start`, with its parentheses. Empty if it is never closed. */
function readRegex (source: string, start: number): string {
  for (let at = start, depth = 0; at < source.length; at++) {
    if (source[at] === '\\') at++
    else if (source[at] === '(') depth++
    else if (source[at] === ')' && --depth === 0) return source.slice(start, at + 1)
  }
  return ''
}

/** A prefix has no trailing slash, so joining is concatenation. */
export function parsePrefix (where: Where, given: string): Path {
  const trimmed = given.replace(/\/+$/, '')
  const prefix = trimmed === '' ? [] : parsePath(where, trimmed)
  if (parametersOf(prefix).some(({ name, optional }) => optional || name === WILDCARD)) {
    throw new FST_ALIAS_INVALID_PATH(where,
      `the prefix "${given}" has a wildcard or an optional parameter.`,
      'Move that to the route\'s path.')
  }
  return prefix
}

// A path has an empty part where its URL leaves the version out.
const isPresent = (part: Path[number]) => part !== ''

export function isRoot (path: Path): boolean {
  return path.length === 1 && path[0] === '/'
}

/** The root of a prefix is the prefix itself, without a trailing slash. */
export function joinPaths (prefix: Path, path: Path): Path {
  if (!prefix.some(isPresent)) return path.length > 0 ? path : ['/']
  const parts = prefix.filter(isPresent)
  return isRoot(path) ? parts : parts.concat(path)
}

export function parametersOf (path: Path): Parameter[] {
  return path.filter((part) => typeof part !== 'string')
}

export function canonicalNamesOf (path: Path): string[] {
  return parametersOf(path).map(({ canonicalName }) => canonicalName)
}

/** The path with its optional parameter, and without; just the path if it has none. */
export function expandOptional (path: Path): [full: Path] | [full: Path, short: Path] {
  const at = path.findIndex((part) => typeof part !== 'string' && part.optional)
  if (at === -1) return [path]
  const full = path.with(at, { ...path[at] as Parameter, optional: false })
  const withoutSlash = (path[at - 1] as string).slice(0, -1)
  const short = path.toSpliced(at - 1, 2, withoutSlash).filter(isPresent)
  return [full, short.length > 0 ? short : ['/']]
}

function format (
  path: Path,
  formatParameter: (parameter: Parameter, next: Path[number] | undefined) => string
): string {
  const following = (at: number) => path.slice(at + 1).find(isPresent)
  return path.map((part, at) => {
    if (typeof part === 'string') return part.includes(':') ? part.replaceAll(':', '::') : part
    return part.name === WILDCARD ? WILDCARD : formatParameter(part, following(at))
  }).join('')
}

/** The pattern as its author wrote it: `/customers/:customerId`. */
export function toUrl (path: Path): string {
  return format(path, ({ name, regex = '', optional }) => `:${name}${regex}${optional ? '?' : ''}`)
}

/** The pattern for find-my-way, under the canonical names: `/customers/:id`. */
export function toRouterUrl (path: Path): string {
  return format(path, ({ canonicalName, canonicalRegex }, next) => {
    // find-my-way ends a name only at one of these characters, or at a regex.
    const endsName = next === undefined || /^[-./]/.test(next as string)
    return `:${canonicalName}${canonicalRegex ?? (endsName ? '' : '(.+?)')}`
  })
}

/**
 * Equal for two paths that find-my-way takes for one route. It ignores the names of parameters and
 * the text of a regex.
 */
export function toRouterKey (path: Path): string {
  return format(path, ({ canonicalRegex }) => canonicalRegex === undefined ? ':' : ':()')
}

/** The pattern for @fastify/swagger, which turns `*` into `{*}` and `::` into `:` itself. */
export function toSwaggerUrl (path: Path, keepsColons: boolean): string {
  // Swagger misreads a colon in any but the simplest parameter.
  return format(path, ({ name }, next = '/') =>
    keepsColons && /^\w+$/.test(name) && (next as string)[0] === '/' ? `:${name}` : `{${name}}`)
}

/** The OpenAPI template: `/customers/{customerId}`. */
export function toTemplate (path: Path): string {
  return path.map((part) => typeof part === 'string' ? part : `{${part.name}}`).join('')
}

/**
 * Reads the path of a plain Fastify route exactly as find-my-way will, so braces are text. It
 * refuses nothing: Fastify reports such a route's mistakes.
 */
export function parsePlainPath (source: string): Path {
  const path: (string | Parameter)[] = []
  for (let at = 0; at < source.length;) {
    PLAIN_TOKEN.lastIndex = at
    const { text, name = WILDCARD } = { ...PLAIN_TOKEN.exec(source)?.groups }
    at = PLAIN_TOKEN.lastIndex
    if (text !== undefined) {
      path.push(text.replaceAll('::', ':'))
      continue
    }

    const regex = source[at] === '(' ? readRegex(source, at) || source.slice(at) : undefined
    at += regex?.length ?? 0
    const optional = String(path.at(-1)).endsWith('/') && /^\?\/?$/.test(source.slice(at))
    if (optional) at++
    path.push({ name, regex, optional, canonicalName: name, canonicalRegex: regex })
  }
  return path
}

/** Clients resolve these before they send a URL, so no request would arrive. */
export function assertNoDotSegment (where: Where, given: string): void {
  if (!/(^|\/)\.\.?(\/|$)/.test(given)) return
  throw new FST_ALIAS_INVALID_PATH(where,
    `"${given}" has a "." or ".." segment.`,
    'To leave a prefix, write the whole path in an entry with "absolute: true".')
}
