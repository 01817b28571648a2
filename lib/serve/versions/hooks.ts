import type { FastifyRequest, onRequestHookHandler } from 'fastify'
import { FST_ALIAS_VERSION_CONFLICT } from '../../errors.js'
import { inspectObject } from '../../model/json-schema.js'
import type { Dictionary } from '../../model/values.js'
import type { Version } from '../../declare/versioning.js'
import { newestIn } from '../../plan/versions/ranges.js'
import type { ServedRoute } from '../served-route.js'
import { selectorOf } from './selector.js'

export type VersionReader = (request: FastifyRequest) => Version | undefined

/**
 * Tells which version a request to this route is served in: none if it is unversioned, or is
 * refused.
 */
export function versionReader (route: ServedRoute): VersionReader {
  const { versions } = route
  if (versions === undefined) return () => undefined
  const inPath = newestIn(versions)
  if (!versions.versioning.negotiates) return () => inPath

  const selector = selectorOf(route)
  if (versions.isNegotiated) return (request) => selector.select(request.raw).version
  return (request) => {
    const { isNamed, version, acceptable } = selector.select(request.raw)
    return !isNamed || version === inPath || acceptable?.includes(inPath) ? inPath : undefined
  }
}

/** Raises the error of a request that has no version. Undefined where only the path decides. */
export function versionCheckHook (route: ServedRoute): onRequestHookHandler | undefined {
  const { versions } = route
  if (!versions?.versioning.negotiates) return undefined
  const selector = selectorOf(route)
  const versionOf = versionReader(route)
  const { query } = versions.versioning
  const dropsQueryKey = query !== undefined && refusesKey(route, query)

  return function checkVersion (request, _reply, done) {
    if (dropsQueryKey) delete (request.query as Dictionary)[query]
    if (versionOf(request) !== undefined) return done()
    const { error, version } = selector.select(request.raw)
    done(error?.() ?? new FST_ALIAS_VERSION_CONFLICT(newestIn(versions).name, version!.name))
  }
}

/** An app that has decorated `apiVersion` itself gets the version wherever it left that empty. */
export function ownApiVersionHook (route: ServedRoute): onRequestHookHandler | undefined {
  if (!route.versions || !route.scope.hasRequestDecorator('apiVersion')) return undefined
  const versionOf = versionReader(route)
  return function fillApiVersion (request, _reply, done) {
    if (!request.apiVersion) Reflect.set(request, 'apiVersion', versionOf(request)?.name)
    done()
  }
}

function refusesKey ({ schema, scope }: ServedRoute, key: string): boolean {
  const querystring = inspectObject(schema.querystring, (id) => scope.getSchema(id))
  return querystring?.additionalProperties === false && !Object.hasOwn(querystring.properties, key)
}
