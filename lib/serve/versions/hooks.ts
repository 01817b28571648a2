import type { FastifyRequest, onRequestHookHandler } from 'fastify'
import { FST_ALIAS_VERSION_CONFLICT } from '../../errors.js'
import { inspectObject } from '../../model/json-schema.js'
import type { Dictionary } from '../../model/values.js'
import type { Version } from '../../declare/versioning.js'
import { isVersioned } from '../../plan/planned-route.js'
import { newestIn } from '../../plan/versions/ranges.js'
import type { ResponseEdit } from '../response-hooks.js'
import type { ServedRoute } from '../served-route.js'
import { selectorOf } from './selector.js'

export type VersionReader = (request: FastifyRequest) => Version | undefined

/**
 * Tells which version a request to this route is served in. There is none if the route is
 * unversioned, or if the request's version is going to be refused.
 */
export function versionReader (route: ServedRoute): VersionReader {
  if (!isVersioned(route)) return () => undefined
  const { versions } = route
  const inPath = newestIn(versions)
  if (!versions.versioning.negotiates) return () => inPath

  const selector = selectorOf(route)
  if (versions.isNegotiated) return (request) => selector.select(request.raw).version
  // The path has named the version, and any other source has to agree with it.
  return (request) => {
    const { isNamed, version, acceptable } = selector.select(request.raw)
    return !isNamed || version === inPath || acceptable?.includes(inPath) ? inPath : undefined
  }
}

/**
 * Refuses a missing, unknown or conflicting version. Undefined where only the path decides.
 * @param addHeaders runs in the same hook, which is cheaper than a hook of its own
 */
export function versionCheckHook (
  route: ServedRoute,
  addHeaders: ResponseEdit | undefined
): onRequestHookHandler | undefined {
  if (!isVersioned(route) || !route.versions.versioning.negotiates) return undefined
  const { versions } = route
  const selector = selectorOf(route)
  const versionOf = versionReader(route)
  const { query } = versions.versioning
  const dropsQueryKey = query !== undefined && refusesKey(route, query)

  return function checkVersion (request, reply, done) {
    addHeaders?.(request, reply)
    if (dropsQueryKey) delete (request.query as Dictionary)[query]
    if (versionOf(request) !== undefined) return done()
    const { error, version } = selector.select(request.raw)
    if (error !== undefined) return done(error())
    done(new FST_ALIAS_VERSION_CONFLICT(newestIn(versions).name, version.name))
  }
}

/** If the app has its own `apiVersion` decorator, this fills it in where it is still empty. */
export function ownApiVersionHook (route: ServedRoute): onRequestHookHandler | undefined {
  if (!route.versions || !route.scope.hasRequestDecorator('apiVersion')) return undefined
  const versionOf = versionReader(route)
  return function fillApiVersion (request, _reply, done) {
    if (!request.apiVersion) Reflect.set(request, 'apiVersion', versionOf(request)?.name)
    done()
  }
}

/** True if the route's query schema would reject the key that carries the version. */
function refusesKey ({ schema, scope }: ServedRoute, key: string): boolean {
  const querystring = inspectObject(schema.querystring, (id) => scope.getSchema(id))
  return querystring?.additionalProperties === false && !Object.hasOwn(querystring.properties, key)
}
