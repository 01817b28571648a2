import type { FastifyRequest, onRequestHookHandler, preValidationAsyncHookHandler } from 'fastify'
import { FST_ALIAS_INVALID_SUPPLIED_VALUES, FST_ALIAS_PARAM_TOO_LONG } from '../errors.js'
import { WILDCARD, type Parameter } from '../model/path.js'
import { copyOf, isDictionary, type Dictionary } from '../model/values.js'
import type { Entry } from '../declare/declaration.js'
import type { PlannedRoute } from '../plan/planned-route.js'
import { fixedQueryOf, queryRenamesOf, toVersionQuery } from '../plan/query.js'
import type { ServedRoute } from './served-route.js'

type Part = 'params' | 'query'
type Edit = (request: FastifyRequest) => void

const PARTS: Part[] = ['params', 'query']

/** By a request's `query` object, which is all that a validator is given of the request. */
const computedQueries = new WeakMap<object, Dictionary>()

export function hasSupplier (entry: Entry): boolean {
  return PARTS.some((part) => typeof entry[part] === 'function')
}

/** The entry's fixed `query`, or what its function returned for the request whose query this is. */
export function suppliedQueryOf ({ alias }: PlannedRoute, query: object): Dictionary {
  return computedQueries.get(query) ?? { ...alias.entry.query }
}

function namedWildcardOf ({ path }: PlannedRoute): Parameter | undefined {
  const last = path.at(-1)
  const isWildcard = typeof last === 'object' && last.name === WILDCARD
  return isWildcard && last.canonicalName !== WILDCARD ? last : undefined
}

/** The router limits the length of a named parameter, but not of a wildcard that stands for one. */
export function wildcardLimitHook (route: ServedRoute): onRequestHookHandler | undefined {
  if (namedWildcardOf(route) === undefined) return undefined
  const { maxParamLength } = route.urlRules
  return function limitWildcard (request, _reply, done) {
    const { length } = (request.params as Record<typeof WILDCARD, string>)[WILDCARD]
    done(length > maxParamLength ? new FST_ALIAS_PARAM_TOO_LONG(maxParamLength) : undefined)
  }
}

/** Renames keys and puts fixed values in place. Undefined for a route that has neither. */
export function fixedValuesHook (route: PlannedRoute): onRequestHookHandler | undefined {
  const { entry } = route.alias
  const edits: Edit[] = []

  // Other parameters are renamed in the router's pattern, but a wildcard is always called "*".
  const wildcard = namedWildcardOf(route)
  if (wildcard !== undefined) edits.push(renameKeys('params', [[WILDCARD, wildcard.canonicalName]]))
  if (entry.rename.query.size > 0) edits.push(renameKeys('query', [...queryRenamesOf(route)]))

  for (const part of PARTS.filter((part) => isDictionary(entry[part]))) {
    const values = part === 'query' ? fixedQueryOf(route) : { ...entry.params }
    edits.push((request) => supply(request, part, values))
  }
  if (edits.length === 0) return undefined

  return function placeFixedValues (request, _reply, done) {
    for (const edit of edits) edit(request)
    done()
  }
}

/** Calls the entry's `params` and `query` functions. */
export function computedValuesHook (route: PlannedRoute): preValidationAsyncHookHandler {
  const suppliers = PARTS.flatMap((part) => {
    const supplier = route.alias.entry[part]
    return typeof supplier === 'function' ? [{ part, supplier }] : []
  })

  return async function placeComputedValues (request) {
    for (const { part, supplier } of suppliers) {
      const values = await supplier.call(this, request)
      if (!isDictionary(values)) {
        throw new FST_ALIAS_INVALID_SUPPLIED_VALUES(part, `${route.method} ${route.url}`)
      }
      if (part === 'query') computedQueries.set(request.query as object, values)
      supply(request, part, part === 'query' ? toVersionQuery(route, values) : values)
    }
  }
}

function renameKeys (part: Part, renames: [from: string, to: string][]): Edit {
  return (request) => {
    const values = request[part] as Dictionary
    // All are read before any is written, so that two keys can swap names.
    const sent = renames.filter(([from]) => Object.hasOwn(values, from))
    const moved = sent.map(([from, to]) => ({ from, to, value: values[from] }))
    for (const { from } of moved) delete values[from]
    for (const { to, value } of moved) values[to] = value
  }
}

// Validation coerces in place, so a request gets a copy of what the user passed.
function supply (request: FastifyRequest, part: Part, supplied: Dictionary): void {
  const values = request[part] as Dictionary
  for (const [name, value] of Object.entries(supplied)) {
    if (value === undefined) delete values[name]
    else values[name] = copyOf(value)
  }
}
