import { FST_ALIAS_INVALID_OPTION, type Where } from '../errors.js'
import { refuseNearMisses } from '../model/spelling.js'
import {
  filterValues, isDictionary, show, symbolKeysOf, toList, type Dictionary
} from '../model/values.js'

export const HOOKS = [
  'onRequest', 'preParsing', 'preValidation', 'preHandler', 'preSerialization',
  'onSend', 'onResponse', 'onError', 'onTimeout', 'onRequestAbort'
] as const

export type HookName = typeof HOOKS[number]
export type Hook = (...args: never[]) => unknown
export type Hooks = Partial<Record<HookName, Hook[]>>

/** What one mount, router, route or entry says, checked but not yet merged. */
export interface Options extends Dictionary {
  schema?: Dictionary
  config?: Dictionary
  constraints?: Dictionary
  statusCode?: number
  canonicalLink?: boolean
}

const FASTIFY_KEYS = [
  ...HOOKS, 'schema', 'config', 'constraints', 'attachValidation', 'exposeHeadRoute',
  'validatorCompiler', 'serializerCompiler', 'schemaErrorFormatter', 'errorHandler',
  'childLoggerFactory', 'bodyLimit', 'handlerTimeout', 'logLevel', 'logSerializers',
  'prefixTrailingSlash'
]
const SHARED_KEYS = ['statusCode', 'deprecated', 'canonicalLink', 'since', 'until']
const LEVEL_KEYS = {
  group: ['prefix', 'tags', 'versioning'],
  route: ['handler'],
  entry: ['path', 'methods', 'rename', 'params', 'query', 'redirect', 'absolute']
}

/** The keys that the planner consumes; all others go on to Fastify. */
export const OWN_KEYS = new Set([SHARED_KEYS, ...Object.values(LEVEL_KEYS), 'url', 'method'].flat())

const SCHEMA_KEYS = ['body', 'querystring', 'query', 'params', 'headers', 'response']

// Keys that Fastify would ignore where they stand, with the place where they work.
const HOMES: Dictionary<string> = {
  prefix: 'on a router or mount',
  versioning: 'on a router or mount',
  versions: 'in "versioning"',
  methods: 'on an entry of "paths"',
  redirect: 'on an entry of "paths"',
  sunset: 'in "deprecated"',
  successor: 'in "deprecated"',
  rename: 'on an entry of "paths"',
  params: 'in "schema", or on an entry of "paths" to supply values',
  query: 'in "schema", or on an entry of "paths" to supply values',
  handler: 'on the route; an entry can hand it a flag in "config"',
  tags: 'in "schema", or on a router or mount',
  body: 'in "schema"',
  querystring: 'in "schema"',
  response: 'in "schema"',
  rateLimit: 'in "config"'
}

/** Checks one level's options, and returns a copy without the keys that are `undefined`. */
export function readOptions (
  where: Where,
  level: keyof typeof LEVEL_KEYS,
  given: unknown
): Options {
  const invalid = (...text: string[]) => new FST_ALIAS_INVALID_OPTION(where, ...text)
  if (!isDictionary(given)) throw invalid(`the options are ${show(given)}. Pass an object.`)

  const options: Options = filterValues(given, (value) => value !== undefined)
  Object.assign(options, symbolKeysOf(given))
  const known = [...FASTIFY_KEYS, ...SHARED_KEYS, ...LEVEL_KEYS[level]]

  const misplaced = Object.keys(HOMES).find((key) => key in options && !known.includes(key))
  if (misplaced !== undefined) {
    throw invalid(`"${misplaced}" has no effect here. Put it ${HOMES[misplaced]}.`)
  }
  refuseNearMisses(where, options, known)

  for (const key of ['schema', 'config', 'constraints']) {
    if (key in options && !isDictionary(options[key])) {
      throw invalid(`"${key}" is ${show(options[key])}. Pass an object.`)
    }
  }
  refuseNearMisses(where, options.schema ?? {}, SCHEMA_KEYS)
  refuseNearMisses(where, options.config ?? {}, ['rateLimit'])
  if (options.schema?.query !== undefined && options.schema.querystring !== undefined) {
    throw invalid('the schema has both "query" and "querystring". Keep one.')
  }

  for (const name of HOOKS) {
    if (toList(options[name]).some((hook) => typeof hook !== 'function')) {
      throw invalid(`"${name}" is ${show(options[name])}. Pass a function or a list of functions.`)
    }
  }

  const { statusCode = 200 } = options
  if (!Number.isInteger(statusCode) || statusCode < 200 || statusCode > 399) {
    throw invalid(`"statusCode" is ${show(statusCode)}. Use a success status, from 200 to 399.`)
  }
  return options
}
