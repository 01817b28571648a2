import { toTimestamp } from '../../model/dates.js'
import { parametersOf } from '../../model/path.js'
import {
  filterValues, groupBy, isDictionary, lastOf, mapValues, present, type Dictionary, type NonEmpty
} from '../../model/values.js'
import type { Deprecation } from '../../declare/deprecation.js'
import { foldName } from '../../declare/versioning.js'
import type { Registry } from '../../register/registry.js'
import { printValue } from '../schemas/keywords.js'
import { defaultVersionOf, servedIn, type Served } from './served.js'

/** When an operation stops answering. */
export interface Retirement {
  sunset?: string
  isEnforced?: boolean
  /** Each is its start and its end, with a slash between them. */
  brownouts?: string[]
}

/** What a client relies on, and an OpenAPI document does not show. */
export interface Terms extends Retirement {
  /** Each way to reach the operation, in words, such as `the header api-version`. */
  ways: string[]
  /** What a request has to meet, by name: the route's constraints and its parameters' patterns. */
  conditions?: Dictionary<string>
  /** The fixed `params` and `query` of the entry. */
  supplied?: string
  bodyLimit?: number
  /** For the requests that get this version because they name none. */
  unnamed?: Retirement
}

/** Most operations of a version have the same terms, so a file lists them together. */
export interface SharedTerms extends Terms {
  operations: string[]
}

export function termsOf (routes: Served[]): Map<string, Terms> {
  const byOperation = groupBy(routes, ({ operation }) => operation)
  return new Map([...byOperation].map(([operation, served]) => [operation, termsOfOne(served)]))
}

export function sharedTermsOf (registry: Registry, version: string): SharedTerms[] {
  const sorted = [...termsOf(servedIn(registry, version))].sort(([a], [b]) => a < b ? -1 : 1)
  return [...groupBy(sorted, ([, terms]) => JSON.stringify(terms)).values()]
    .map((alike) => ({ ...alike[0][1], operations: alike.map(([operation]) => operation) }))
}

function termsOfOne (served: NonEmpty<Served>): Terms {
  // Routes with different constraints can share an operation. The document shows the last.
  const { route, version } = lastOf([served[0], ...served.filter(({ isShown }) => isShown)])
  const { entry, settings } = route.alias
  const patterns = parametersOf(route.path).flatMap(({ canonicalRegex }, at) =>
    canonicalRegex === undefined ? [] : [[`path parameter ${at + 1}`, canonicalRegex]])
  const supplied = filterValues({ params: entry.params, query: entry.query }, isDictionary)
  const unnamed = served.find((one) => defaultVersionOf(one.route) === version)?.route
  const hasBody = route.schema.body !== undefined
  const { bodyLimit = route.scope.initialConfig.bodyLimit } = settings.passThrough

  return {
    ways: [...new Set(served.flatMap(waysOf))].sort(),
    conditions: unlessEmpty(
      mapValues({ ...settings.constraints, ...Object.fromEntries(patterns) }, printValue)),
    supplied: unlessEmpty(supplied) && printValue(supplied),
    bodyLimit: hasBody ? bodyLimit as number : undefined,
    ...retirementOf(route.notices.get(version)?.deprecation),
    unnamed: retirementOf((unnamed?.defaultNotice ?? unnamed?.notices.get(version))?.deprecation)
  }
}

const unlessEmpty = <Value>(values: Dictionary<Value>) =>
  Object.keys(values).length > 0 ? values : undefined

function retirementOf (deprecation: Deprecation | undefined): Retirement | undefined {
  if (deprecation === undefined) return undefined
  const { sunset, goneAt, brownouts } = deprecation
  const spans = brownouts.map(({ from, to }) => `${toTimestamp(from)}/${toTimestamp(to)}`)
  return {
    sunset: toTimestamp(sunset),
    isEnforced: goneAt === undefined ? undefined : true,
    brownouts: spans.length > 0 ? spans : undefined
  }
}

/** These words are stored in frozen files, and so must never change. */
function waysOf ({ route, version }: Served): string[] {
  const { method, form, versions, alias: { settings } } = route
  if (form === 'slash') return ['a trailing slash']
  const hasHead = method === 'GET' && settings.passThrough.exposeHeadRoute !== false
  const ways = [hasHead ? 'HEAD' : undefined]

  if (versions?.segment) ways.push(`the segment ${versions.segment}`)
  if (versions?.isNegotiated) {
    const { header, query, mediaType, resolve, pinned, nearestDate } = versions.versioning
    ways.push(
      header && `the header ${header.toLowerCase()}`,
      query && `the query key ${query}`,
      mediaType && `the media type of ${mediaType.toLowerCase()}`,
      resolve && 'resolve',
      pinned && 'pinned',
      nearestDate ? 'a later date' : undefined,
      ...version!.aliases.map((alias) => `the alias ${foldName(alias)}`))
  }
  return present(ways)
}
