import { FSTWRN_ALIAS_NOT_TRIED } from '../../warnings.js'
import { isRequestPart } from '../../model/merge-schemas.js'
import { groupBy, toList } from '../../model/values.js'
import type { Registry } from '../../register/registry.js'
import { broken, type VersionBreak } from '../breaks.js'
import { CONTRACT_KEY, type Contract } from '../contracts/contract.js'
import { locate, operationsOf } from '../contracts/documents.js'
import { hasPassed, operationKeyOf, reachedFrom } from '../contracts/served.js'
import { freezeExamples, tryExamples } from './examples.js'
import { messageOf, payloadsOf, type Failure, type Payload } from './payloads.js'
import { tryRequests, UNDECLARED } from './requests.js'
import { tryResponses } from './responses.js'

// A version's document shows the schemas on the clients' side of each conversion, and stays the
// same whatever the conversion does. So the check also runs the conversions, on made-up values.
// It tries a request even without a conversion, since no document shows all of Zod's rules.

const ADVICE = 'Convert this value in the "up" or "down" of converted(), or undo the edit that ' +
  'causes this. If no real client has such a value, freeze again with --accept-breaks.'

function operationsToTry (contract: Contract, registry: Registry) {
  const documented = operationsOf(contract)
  return reachedFrom(registry, contract[CONTRACT_KEY].version).flatMap((served) => {
    const located = documented.get(operationKeyOf(served.operation))
    if (!served.isShown || located === undefined) return []
    return { ...served, located, payloads: payloadsOf(served, located) }
  })
}

function failuresOf (payload: Payload): Failure[] {
  try {
    if (isRequestPart(payload.part)) return tryRequests(payload)
    return payload.shape === payload.written ? [] : tryResponses(payload)
  } catch (error) {
    const change = `the check cannot try its conversion (${messageOf(error)})`
    return [{ key: `${payload.place}: no value`, path: '', change }]
  }
}

/** Adds what the trials come to today, so that only a later failure is a finding. */
export function withTrials (contract: Contract, registry: Registry): Contract {
  const operations = operationsToTry(contract, registry)
    .sort((first, second) => first.operation < second.operation ? -1 : 1)
  const failing = operations.flatMap(({ operation, route, payloads }) => {
    const keys = [...new Set(payloads.flatMap(failuresOf).map(({ key }) => key))].sort()
    const isConverted = route.adapter !== undefined && keys.some((key) => !key.endsWith(UNDECLARED))
    return keys.length > 0 ? { operation, keys, isConverted } : []
  })

  const unseen = failing.filter(({ isConverted }) => isConverted).map(({ operation }) => operation)
  const facts = contract[CONTRACT_KEY]
  if (unseen.length > 0) FSTWRN_ALIAS_NOT_TRIED(`${facts.version}.json`, unseen.join(', '))
  return {
    ...contract,
    [CONTRACT_KEY]: {
      ...facts,
      failing: Object.fromEntries(failing.map(({ operation, keys }) => [operation, keys])),
      examples: operations.flatMap(({ payloads }) => payloads.flatMap(freezeExamples))
    }
  }
}

export function compareTrials (frozen: Contract, registry: Registry, now: number): VersionBreak[] {
  const { failing, examples } = frozen[CONTRACT_KEY]
  if (failing === undefined) return []
  const known = new Map(Object.entries(failing).map(([name, keys]) => [operationKeyOf(name), keys]))
  const examplesByKey = groupBy(toList(examples), ({ operation }) => operationKeyOf(operation))

  return operationsToTry(frozen, registry).flatMap(({ operation, located, payloads }) => {
    if (hasPassed(located.operation['x-sunset'], now)) return []
    const key = operationKeyOf(operation)
    const excused = new Set(known.get(key))

    return payloads.flatMap((payload) => {
      const failures = [
        ...tryExamples(payload, toList(examplesByKey.get(key))),
        ...failuresOf(payload).filter((failure) => !excused.has(failure.key))
      ]
      return oneForEachField(failures).map(({ path, change, advice = ADVICE }) => {
        const { cause } = broken('other', change, { advice })
        return locate(frozen, located, { path: payload.place + path, cause })
      })
    })
  })
}

/** If the plainest value of an object fails, so does each value that is built on it. */
function oneForEachField (failures: Failure[]): Failure[] {
  const isInside = (inner: string, outer: string) => `${inner}.`.startsWith(`${outer}.`) ||
    inner.startsWith(`${outer}[`)
  const kept: Failure[] = []
  for (const failure of failures) {
    const isRelated = ({ path }: Failure) =>
      isInside(failure.path, path) || isInside(path, failure.path)
    if (!kept.some(isRelated)) kept.push(failure)
  }
  return kept
}
