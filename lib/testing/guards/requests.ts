import { isDeepStrictEqual } from 'node:util'
import type { InjectOptions } from 'fastify'
import { flatten, type GetSchema } from '../../model/json-schema.js'
import { parametersOf, WILDCARD, type Parameter, type Path } from '../../model/path.js'
import type { Dictionary } from '../../model/values.js'
import type { Version } from '../../declare/versioning.js'
import { toQueryString } from '../../plan/deprecation/targets.js'
import { queryRenamesOf } from '../../plan/query.js'
import type { ServedRoute } from '../../serve/served-route.js'
import { vendorTypeOf } from '../../serve/versions/media-types.js'
import { findRouteFor } from '../../register/environment.js'
import { defaultVersionOf } from '../contracts/contract.js'
import { asJsonSchema, sampleOf } from './samples.js'

export interface ProbeRequest extends InjectOptions {
  url: string
  headers: Dictionary<string>
}

// Tried in turn for a parameter with a regex.
const GUESSES = ['1', 'a', 'A', 'aa', 'aaa', '11', '111', '1111']

/**
 * A request for a route. Undefined if it might reach another route: a plain route does not stop a
 * probe, so its handler would run.
 * @param version the version to name outside the path, if any
 */
export function requestFor (
  route: ServedRoute,
  version: Version | undefined,
  given: Dictionary<string>
): ProbeRequest | undefined {
  const { scope, method, schema, versions } = route
  const { host, version: acceptVersion, ...custom } = route.alias.settings.constraints
  const sample = (part: unknown) => sampleOf(part, (id) => scope.getSchema(id))

  const ownHost = typeof host === 'string' ? host : 'localhost'
  const headers: Dictionary<string> = { host: ownHost, ...given }
  if (typeof acceptVersion === 'string') headers['accept-version'] = acceptVersion
  const query = { ...sample(schema.querystring) as Dictionary }
  for (const [own, name] of queryRenamesOf(route)) query[own] = query[name]

  if (versions !== undefined && version !== undefined) {
    const { header, query: key, mediaType } = versions.versioning
    if (header !== undefined) headers[header.toLowerCase()] = version.name
    else if (key !== undefined) query[key] = version.name
    else if (mediaType !== undefined) headers.accept = vendorTypeOf(mediaType, version.name)
  }

  const params = paramsFor(route)
  const path = pathWith(route.path, params)
  const raw = { method, headers } as never
  const found = findRouteFor(scope, raw, path, (version ?? defaultVersionOf(route))?.name)
  const isReached = found !== null && isDeepStrictEqual({ ...found.params }, params)
  if (!isReached || Object.keys(custom).length > 0) return undefined

  const content = (schema.body as { content?: Dictionary<Dictionary> } | undefined)?.content
  const body = sample(content?.['application/json']?.schema ?? schema.body)
  if (body !== undefined) headers['content-type'] = 'application/json'
  const search = toQueryString(query)
  const url = search === '' ? path : `${path}?${search}`
  return { method: method as 'GET', url, headers, payload: JSON.stringify(body) }
}

function nameInRouter ({ name, canonicalName }: Parameter): string {
  return name === WILDCARD ? name : canonicalName
}

function paramsFor ({ path, schema, scope }: ServedRoute): Dictionary<string> {
  const getSchema: GetSchema = (id) => scope.getSchema(id)
  const properties = flatten(asJsonSchema(schema.params), getSchema)?.properties
  return Object.fromEntries(parametersOf(path).map((parameter) => {
    const sample = String(sampleOf(properties?.[parameter.canonicalName], getSchema) ?? '1')
    const pattern = new RegExp(`^${parameter.canonicalRegex ?? '.*'}$`)
    const fitting = [sample, ...GUESSES].find((text) => pattern.test(text))
    return [nameInRouter(parameter), fitting ?? sample]
  }))
}

function pathWith (path: Path, params: Dictionary<string>): string {
  return path.map((part) => typeof part === 'string'
    ? encodeURI(part)
    : encodeURIComponent(params[nameInRouter(part)]!)).join('')
}
