import type { IncomingMessage } from 'node:http'
import { parse } from 'node:querystring'
import type { FastifyError, FastifyInstance } from 'fastify'
import { cached, present, type Dictionary } from '../model/values.js'
import type { Environment } from '../plan/planned-route.js'
import { urlCutter, type UrlRules } from '../serve/url-rules.js'
import { ANY_VERSION, PINNED_CONSTRAINT, VERSION_CONSTRAINT } from './keys.js'
import { mountOf, wholeAppsOf } from './mount.js'

type RouterFlag =
  'caseSensitive' | 'ignoreTrailingSlash' | 'ignoreDuplicateSlashes' | 'useSemicolonDelimiter'

const DEFAULT_MAX_PARAM_LENGTH = 100

/** Router options stand in `routerOptions`, or in their older place at the top level. */
function placesOf ({ initialConfig }: FastifyInstance): Dictionary[] {
  return present([initialConfig.routerOptions, initialConfig]) as Dictionary[]
}

export function hasRouterOption (scope: FastifyInstance, name: RouterFlag, value = true): boolean {
  return placesOf(scope).some((options) => options[name] === value)
}

export function routerOptionOf (scope: FastifyInstance, name: string): unknown {
  return present(placesOf(scope).map((options) => options[name]))[0]
}

/** The app itself. Fastify makes each scope with `Object.create` from its parent. */
export function rootOf (scope: FastifyInstance): FastifyInstance {
  const parent = Object.getPrototypeOf(scope)
  return 'addHook' in parent ? rootOf(parent) : scope
}

/** A scope, its parent and so on, up to the app itself. */
export function scopesAround (scope: FastifyInstance): FastifyInstance[] {
  return scope === rootOf(scope) ? [scope] : [scope, ...scopesAround(Object.getPrototypeOf(scope))]
}

/**
 * Whether the app parses a body for this method. Fastify has no getter for that, so this declares
 * a route with a body schema and sees what is refused. Fastify checks a list of methods in order,
 * before any hook runs, and 0 is no method. So the call always throws, and never adds a route.
 */
export function takesBody (scope: FastifyInstance, method: string): boolean {
  let refusal: string | undefined
  try {
    scope.route({ method: [method, 0 as never], url: '/', schema: { body: {} }, handler: String })
  } catch (error) {
    refusal = (error as FastifyError).code
  }
  return refusal !== 'FST_ERR_ROUTE_BODY_VALIDATION_SCHEMA_NOT_SUPPORTED'
}

export function environmentOf (scope: FastifyInstance): Environment {
  const bodyMethods = new Map<string, boolean>()
  return {
    prefix: scope.prefix,
    mountLength: mountOf(scope)?.inherited.prefix.length,
    methods: scope.supportedMethods,
    takesBody: (method) => cached(bodyMethods, method, () => takesBody(scope, method)),
    ignoreTrailingSlash: hasRouterOption(scope, 'ignoreTrailingSlash'),
    ignoreDuplicateSlashes: hasRouterOption(scope, 'ignoreDuplicateSlashes'),
    wholeApps: wholeAppsOf(scope),
    getSchema: (id) => scope.getSchema(id)
  }
}

const urlRules = new WeakMap<object, UrlRules>()

export function urlRulesOf (scope: FastifyInstance): UrlRules {
  return cached(urlRules, scope.initialConfig, () => {
    const delimiters = hasRouterOption(scope, 'useSemicolonDelimiter') ? '?#;' : '?#'
    const queryStart = new RegExp(`[${delimiters}]`)
    const limits = present(placesOf(scope).map((options) => options.maxParamLength as number))
    const parser = routerOptionOf(scope, 'querystringParser') as (query: string) => Dictionary

    function split (url = ''): [path: string, query?: string] {
      const at = url.search(queryStart)
      return at === -1 ? [url] : [url.slice(0, at), url.slice(at + 1)]
    }

    return {
      // The place that the app did not use holds the default.
      maxParamLength: limits.find((limit) => limit !== DEFAULT_MAX_PARAM_LENGTH) ??
        DEFAULT_MAX_PARAM_LENGTH,
      ignoresCase: hasRouterOption(scope, 'caseSensitive', false),
      cutAfter: urlCutter(delimiters, hasRouterOption(scope, 'ignoreDuplicateSlashes')),
      queryOf: (url) => split(url)[1],
      // A parser that was given at the top level is not in `initialConfig`, but the router has it.
      parseQuery: (query, raw) => parser?.(query) ??
        findRouteFor(scope, raw, `${split(raw.url)[0]}?${query}`)?.searchParams ??
        parse(query)
    }
  })
}

/**
 * Asks the router for `url`, with the constraints that Fastify would derive from the request.
 * @param apiVersion a version's name, or a request to read the version from
 * @param custom values for the app's own constraints, which cannot be derived here
 */
export function findRouteFor (
  scope: FastifyInstance,
  raw: IncomingMessage,
  url: string,
  apiVersion: unknown = ANY_VERSION,
  custom?: Dictionary
) {
  const { host, ':authority': authority, 'accept-version': version } = raw.headers
  const constraints = {
    [VERSION_CONSTRAINT]: apiVersion,
    [PINNED_CONSTRAINT]: apiVersion,
    host: host ?? authority,
    version: version !== undefined && scope.hasConstraintStrategy('version') ? version : undefined
  }
  if (custom !== undefined) Object.assign(constraints, custom)
  return scope.findRoute({ method: raw.method!, url, constraints: constraints as never })
}
