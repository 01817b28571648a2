import type { FastifyRequest, onRequestHookHandler } from 'fastify'
import { FST_ALIAS_VERSION_CONFLICT } from '../../errors.js'
import { inspectObject } from '../../model/json-schema.js'
import { cached, filterValues, type Dictionary } from '../../model/values.js'
import { namesOf, type Version, type Versioning } from '../../declare/versioning.js'
import { newestIn } from '../../plan/versions/ranges.js'
import type { ResponseStep } from '../response-hooks.js'
import type { ServedRoute } from '../served-route.js'
import { selectorOf } from './selector.js'
import { addVary } from './vary.js'

export type VersionReader = (request: FastifyRequest) => Version | undefined

/**
 * Tells which version a request to this route is served in: none if it is unversioned, or is
 * refused.
 */
export function versionReader (route: ServedRoute): VersionReader {
  const { versions } = route
  if (versions === undefined) return () => undefined
  const pinned = newestIn(versions)
  if (!versions.versioning.negotiates) return () => pinned

  const selector = selectorOf(route)
  if (versions.isNegotiated) return (request) => selector.select(request.raw).version
  return (request) => {
    const { isNamed, version } = selector.select(request.raw)
    return !isNamed || version === pinned ? pinned : undefined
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

/**
 * Sends `Vary`, the version served and the report. Undefined if the versioning asks for none of
 * them.
 */
export function versionHeaders (route: ServedRoute): ResponseStep | undefined {
  const versioning = route.versions?.versioning
  if (versioning === undefined || (versioning.vary.length === 0 && !versioning.report)) {
    return undefined
  }
  const { vary } = versioning
  const header = versioning.header?.toLowerCase()
  const report = reportOf(versioning)
  const versionOf = versionReader(route)

  return (request, reply) => {
    addVary(reply, vary)
    if (report !== undefined) reply.headers(report)
    if (header === undefined) return
    const version = versionOf(request)
    if (version !== undefined) reply.header(header, version.name)
  }
}

const reports = new WeakMap<Versioning, Record<string, string>>()

function reportOf (versioning: Versioning): Dictionary<string> | undefined {
  if (!versioning.report) return undefined
  return cached(reports, versioning, () => {
    const live = versioning.versions.filter(({ deprecation }) => deprecation === undefined)
    const deprecated = versioning.versions.filter((version) => !live.includes(version))
    const headers = {
      'api-supported-versions': namesOf({ versions: live }),
      'api-deprecated-versions': namesOf({ versions: deprecated })
    }
    return filterValues(headers, (names) => names !== '')
  })
}
