import { cached, type Dictionary } from '../../model/values.js'
import type { Registry } from '../../register/registry.js'
import { operationsIn, type Document, type Operation } from '../../document/openapi.js'
import { broken, type Break, type VersionBreak } from '../breaks.js'
import { CONTRACT_KEY, documentedOf, type Contract, type Documented } from './contract.js'
import { OperationComparison } from './operations.js'
import {
  beforeSunset, hasPassed, operationIn, operationKeyOf, reachedFrom, UNVERSIONED
} from './served.js'

export interface Located {
  /** The document in which the operation's references are looked up. */
  document: Document
  method: string
  url: string
  operation: Operation
}

/** By `operationKeyOf` the method and the whole path. */
export type Operations = Map<string, Located>

export function breaksOfLostVersion (frozen: Contract, now: number): VersionBreak[] {
  const { sunset } = frozen[CONTRACT_KEY]
  if (hasPassed(sunset, now)) return []
  const gone = broken('other', `the version is gone ${beforeSunset(sunset)}`, {
    advice: 'Keep it in "versions". To end it, give it a sunset and freeze it again.'
  })
  return [...operationsOf(frozen).values()].map((located) => locate(frozen, located, gone))
}

/** The operations that the clients of a frozen file reach today. */
export function todaysOperations (registry: Registry, name: string): Operations {
  const own = operationsOf(documentedOf(registry, name))
  if (name !== UNVERSIONED) return own

  const byVersion = new Map<string, Operations>()
  const inVersions = reachedFrom(registry, name).flatMap(({ route, version, operation }) => {
    if (version === undefined) return []
    const listed =
      cached(byVersion, version.name, () => operationsOf(documentedOf(registry, version.name)))
    const located = listed.get(operationKeyOf(operationIn(route, version.name)))
    return located === undefined ? [] : [[operationKeyOf(operation), located] as const]
  })
  return new Map([...inVersions, ...own])
}

export function compareDocuments (frozen: Contract, today: Operations, now: number) {
  const comparisons = new Map<Document, Map<Document, OperationComparison>>()
  const comparisonOf = (before: Document, after: Document) =>
    cached(cached(comparisons, before, () => new Map()), after, () =>
      new OperationComparison(before, after))
  const { defaults } = frozen[CONTRACT_KEY]
  const defaultKeys = new Set(defaults.map(({ method, url }) => operationKeyOf(`${method} ${url}`)))

  function breaksOf (key: string, before: Located): Break[] {
    const after = today.get(key)
    const sunset = before.operation['x-sunset']
    const isRetiredEarly = sunset !== undefined && after?.operation.responses[410] &&
      hasPassed(after.operation['x-sunset'], now)
    if (after === undefined || isRetiredEarly) {
      // `compareDefaults` reports an absolute alias that is gone.
      if (after === undefined && before.document !== frozen && defaultKeys.has(key)) return []
      const change = `${before.method} ${before.url} is gone ${beforeSunset(sunset)}`
      return hasPassed(sunset, now) ? [] : [broken('route', change)]
    }
    const comparison = comparisonOf(before.document, after.document)
    if (key.startsWith(WEBHOOK)) return comparison.ofOutgoing(before.operation, after.operation)
    return comparison.ofIncoming(before.operation, after.operation, before.url, after.url)
  }

  return [...operationsOf(frozen)].flatMap(([key, before]) =>
    breaksOf(key, before).map((one) => locate(frozen, before, one)))
}

const WEBHOOK = 'webhook '

export function operationsOf (contract: Documented): Operations {
  const { root, absolute } = contract[CONTRACT_KEY]
  const located = new Map<string, Located>()
  function add (document: Document, items: Dictionary<object | undefined>, kind = ''): void {
    for (const [url, item] of Object.entries(items)) {
      for (const [name, operation] of operationsIn(item)) {
        const method = name.toUpperCase()
        const key = operationKeyOf(kind ? `${kind}${method} ${url}` : `${method} ${root}${url}`)
        located.set(key, { document, method, url, operation })
      }
    }
  }
  add(contract, { ...contract.paths })
  if (absolute !== undefined) add(absolute, { ...absolute.paths })
  add(contract, { ...contract.webhooks }, WEBHOOK)
  return located
}

export function locate (frozen: Contract, located: Located, one: Break): VersionBreak {
  const { method, url, operation } = located
  const { version, root } = frozen[CONTRACT_KEY]
  const canonical = operation['x-alias-of'] as string | undefined ?? url
  const key = operationKeyOf(`${method} ${root}${url}`)
  return { ...one, version, method, url, canonical, key }
}
