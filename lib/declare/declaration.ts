import type { FastifyRequest } from 'fastify'
import {
  FST_ALIAS_INVALID_HANDLER, FST_ALIAS_INVALID_METHOD, FST_ALIAS_INVALID_OPTION,
  FST_ALIAS_INVALID_PATH, FST_ALIAS_INVALID_RENAME, type Where
} from '../errors.js'
import {
  isDictionary, isName, mapNonEmpty, present, show, toList, type Dictionary, type NonEmpty
} from '../model/values.js'
import { readOptions, type Hook, type Options } from './options.js'

export type Supplier = (request: FastifyRequest) => unknown

/** One item of a declaration's paths. */
export interface Entry {
  path: string
  methods: readonly string[]
  options: Options
  rename: { params: Map<string, string>, query: Map<string, string> }
  params?: Dictionary | Supplier
  query?: Dictionary | Supplier
  /** The status to redirect with. */
  redirect?: number
  /** The path is taken from the app's root. */
  isAbsolute?: boolean
}

/** One call of `aliasRoute`, or of `route` in an included plugin. The first entry is canonical. */
export interface Declaration {
  entries: NonEmpty<Entry>
  options: Options
  handler: Hook
  /** Set for a route that an included plugin declared in Fastify's own way. */
  plain?: PlainRoute
}

export interface PlainRoute {
  /** The options that go on to Fastify unread. */
  options: Dictionary
  /** Its `method` was an array, so Fastify has to get one route for all of them. */
  hasMethodList: boolean
}

export type DeclarationArguments =
  [paths: unknown, methods: unknown, optionsOrHandler?: unknown, handler?: unknown]

/** The methods of `router.all`, which only the app that loads it knows. Compared by identity. */
export const EVERY_METHOD: readonly string[] = ['ALL']

// What an entry has that is only a string. The planner compares by identity, to skip work for it.
export const NO_OPTIONS: Options = {}
export const NO_RENAMES: Entry['rename'] = { params: new Map(), query: new Map() }

export function readDeclaration (
  ...[paths, methods, optionsOrHandler, lastArgument]: DeclarationArguments
): Declaration {
  const [first, ...others] = toList(paths)
  const where = whereOf({ path: isDictionary(first) ? first.path : first, methods })
  if (first === undefined) {
    throw new FST_ALIAS_INVALID_PATH(where,
      'there are no paths.',
      'Pass a path or a list of them, the canonical one first.')
  }

  const hasOptions = typeof optionsOrHandler !== 'function' && optionsOrHandler !== undefined
  const options = readOptions(where, 'route', hasOptions ? optionsOrHandler : {})
  const handlers = present([hasOptions ? options.handler : optionsOrHandler, lastArgument])
  if (handlers.length !== 1 || typeof handlers[0] !== 'function') {
    throw new FST_ALIAS_INVALID_HANDLER(where,
      'it needs exactly one handler.',
      'Pass a function last, or as "handler" in the options.')
  }

  const sharedMethods = readMethods(where, methods)
  return {
    entries: mapNonEmpty([first, ...others], (entry) => readEntry(entry, sharedMethods)),
    options,
    handler: handlers[0] as Hook
  }
}

/** Names a declaration in an error, however malformed it is. */
export function whereOf ({ path, methods }: { path?: unknown, methods?: unknown }): Where {
  const names = toList(methods).map((method) => String(method).toUpperCase()).join(',')
  return `${names || '(no method)'} ${typeof path === 'string' ? path : '(no path)'}`
}

function readMethods (where: Where, given: unknown): readonly string[] {
  if (given === EVERY_METHOD) return EVERY_METHOD
  const methods = toList(given)
  if (methods.length === 0 || !methods.every((method) => typeof method === 'string')) {
    throw new FST_ALIAS_INVALID_METHOD(where,
      `the methods are ${show(given)}.`,
      'Pass a name such as \'GET\', or a list of names.')
  }
  return [...new Set(methods.map((method) => method.toUpperCase()))]
}

function readEntry (given: unknown, sharedMethods: readonly string[]): Entry {
  if (typeof given === 'string') {
    return { path: given, methods: sharedMethods, options: NO_OPTIONS, rename: NO_RENAMES }
  }

  const entry = isDictionary(given) ? given : { path: given }
  const where = whereOf({ path: entry.path, methods: entry.methods ?? sharedMethods })
  const options = readOptions(where, 'entry', entry)
  if (typeof options.path !== 'string') {
    throw new FST_ALIAS_INVALID_PATH(where,
      `${show(given)} is not a path.`,
      'Pass a string, or an object with a "path".')
  }
  const { absolute = false } = options
  if (typeof absolute !== 'boolean') {
    throw new FST_ALIAS_INVALID_OPTION(where, `"absolute" is ${show(absolute)}. Pass a boolean.`)
  }
  return {
    path: options.path,
    methods: 'methods' in options ? readMethods(where, options.methods) : sharedMethods,
    options,
    rename: readRename(where, options.rename ?? {}),
    params: readSupplied(where, options, 'params'),
    query: readSupplied(where, options, 'query'),
    redirect: readRedirect(where, options.redirect),
    isAbsolute: absolute
  }
}

function readRename (where: Where, rename: unknown): Entry['rename'] {
  const isNameMap = (names: unknown) => isDictionary(names) && Object.values(names).every(isName)
  const isPart = ([key, names]: [string, unknown]) =>
    ['params', 'query'].includes(key) && isNameMap(names)
  if (!isDictionary(rename) || !Object.entries(rename).every(isPart)) {
    throw new FST_ALIAS_INVALID_RENAME(where,
      `"rename" is ${show(rename)}.`,
      "Write { params: { aliasName: 'canonicalName' }, query: { aliasName: 'canonicalName' } }.")
  }
  const { params = {}, query = {} } = rename as Dictionary<Dictionary<string>>
  return { params: new Map(Object.entries(params)), query: new Map(Object.entries(query)) }
}

function readSupplied (
  where: Where,
  options: Options,
  key: 'params' | 'query'
): Dictionary | Supplier | undefined {
  const supplied = options[key]
  if (supplied === undefined || isDictionary(supplied)) return supplied
  if (typeof supplied === 'function') return supplied as Supplier
  throw new FST_ALIAS_INVALID_OPTION(where,
    `"${key}" is ${show(supplied)}.`,
    'Pass an object of values, or a function that returns one.')
}

function readRedirect (where: Where, redirect: unknown): number | undefined {
  if (redirect === undefined || redirect === false) return undefined
  const status = redirect === true ? 308 : redirect as number
  if ([301, 302, 307, 308].includes(status)) return status
  throw new FST_ALIAS_INVALID_OPTION(where,
    `"redirect" is ${show(redirect)}.`,
    'Use true, 301, 302, 307 or 308.')
}
