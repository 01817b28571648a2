import type { Dictionary } from '../../model/values.js'
import { operationsIn, toPathKey, type Operation } from '../../document/openapi.js'
import { broken, type Break, type VersionBreak } from '../breaks.js'
import { CONTRACT_KEY, type Contract } from './contract.js'
import { OperationComparison } from './operations.js'

interface Located {
  method: string
  url: string
  operation: Operation
}

export function hasPassed (sunset: unknown, now: number): boolean {
  return Date.parse(sunset as string) <= now
}

export function breaksOfLostVersion (frozen: Contract, now: number): VersionBreak[] {
  const { sunset } = frozen[CONTRACT_KEY]
  if (hasPassed(sunset, now)) return []
  const gone = broken('other', `the version is gone ${beforeSunset(sunset)}`, {
    advice: 'Keep it in "versions". To end it, give it a sunset and freeze it again.'
  })
  return [...operationsOf(frozen).values()].map((located) => locate(frozen, located, gone))
}

export function compareDocuments (frozen: Contract, current: Contract, now: number) {
  const comparison = new OperationComparison(frozen, current)
  const today = operationsOf(current)

  function breaksOf (key: string, before: Located): Break[] {
    const after = today.get(key)
    const sunset = before.operation['x-sunset']
    const isRetiredEarly = sunset !== undefined && after?.operation.responses[410] &&
      hasPassed(after.operation['x-sunset'], now)
    if (after === undefined || isRetiredEarly) {
      const change = `${before.method} ${before.url} is gone ${beforeSunset(sunset)}`
      return hasPassed(sunset, now) ? [] : [broken('route', change)]
    }
    if (key.startsWith(WEBHOOK)) return comparison.ofOutgoing(before.operation, after.operation)
    return comparison.ofIncoming(before.operation, after.operation, before.url, after.url)
  }

  return [...operationsOf(frozen)].flatMap(([key, before]) =>
    breaksOf(key, before).map((one) => locate(frozen, before, one)))
}

export function beforeSunset (sunset: unknown): string {
  return sunset === undefined ? 'without a sunset' : `before its sunset, ${sunset}`
}

const WEBHOOK = 'webhook '

function operationsOf (contract: Contract): Map<string, Located> {
  const located = new Map<string, Located>()
  function add (items: Dictionary<object | undefined>, start: string): void {
    for (const [url, item] of Object.entries(items)) {
      for (const [name, operation] of operationsIn(item)) {
        const method = name.toUpperCase()
        located.set(`${start}${toPathKey(url)} ${method}`, { method, url, operation })
      }
    }
  }
  add({ ...contract.paths }, contract[CONTRACT_KEY].root)
  add({ ...contract.webhooks }, WEBHOOK)
  return located
}

function locate (frozen: Contract, { method, url, operation }: Located, one: Break): VersionBreak {
  const canonical = operation['x-alias-of'] as string | undefined ?? url
  return { ...one, version: frozen[CONTRACT_KEY].version, method, url, canonical }
}
