import type { InjectOptions } from 'fastify'
import { flatten, type GetSchema } from '../../model/json-schema.js'
import { parametersOf, WILDCARD, type Parameter, type Path } from '../../model/path.js'
import { isDictionary, type Dictionary } from '../../model/values.js'
import { toQueryString } from '../../plan/deprecation/targets.js'
import { queryRenamesOf } from '../../plan/query.js'
import { newestIn } from '../../plan/versions/ranges.js'
import type { ServedRoute } from '../../serve/served-route.js'
import { vendorTypeOf } from '../../serve/versions/media-types.js'
import { defaultVersionOf } from '../contracts/served.js'
import type { Door } from './door.js'
import { asJsonSchema, sampleOf } from './samples.js'

export interface ProbeRequest extends InjectOptions {
  url: string
  headers: Dictionary<string>
}

// Tried in turn for a parameter with a regex.
const GUESSES = ['1', 'a', 'A', 'aa', 'aaa', '11', '111', '1111']

/** Values for the headers that the route's schema requires, by their names in lower case. */
export function requiredHeadersOf ({ route, version }: Door): Dictionary<string> {
  const { schema, scope, versions } = route
  const sample = sampleOf(schema.headers, (id) => scope.getSchema(id))
  const headers = Object.fromEntries(Object.entries(isDictionary(sample) ? sample : {})
    .map(([name, value]) => [name.toLowerCase(), String(value)]))
  // `inject` works it out from the body.
  delete headers['content-length']

  const versionHeader = versions?.versioning.header?.toLowerCase()
  if (versions !== undefined && versionHeader !== undefined && versionHeader in headers) {
    headers[versionHeader] = (version ?? defaultVersionOf(route) ?? newestIn(versions)).name
  }
  return headers
}

/** A request that is meant for a route. The router may yet give it to another. */
export function requestFor (
  { route, version }: Door,
  given: Dictionary<string>,
  madeUp: Dictionary<string> = {}
): ProbeRequest {
  const { scope, method, schema, versions } = route
  const { host, version: acceptVersion } = route.alias.settings.constraints
  const sample = (part: unknown) => sampleOf(part, (id) => scope.getSchema(id))

  const ownHost = typeof host === 'string' ? { host } : undefined
  const headers: Dictionary<string> = { host: 'localhost', ...madeUp, ...ownHost, ...given }
  if (typeof acceptVersion === 'string') headers['accept-version'] = acceptVersion
  const query = { ...sample(schema.querystring) as Dictionary }
  for (const [own, name] of queryRenamesOf(route)) query[own] = query[name]

  if (versions !== undefined && version !== undefined) {
    const { header, query: key, mediaType } = versions.versioning
    if (header !== undefined) headers[header.toLowerCase()] = version.name
    else if (key !== undefined) query[key] = version.name
    else if (mediaType !== undefined) headers.accept = vendorTypeOf(mediaType, version.name)
  }

  const path = pathWith(route.path, paramsFor(route))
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
