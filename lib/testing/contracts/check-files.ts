import { isDeepStrictEqual } from 'node:util'
import { inspectObject } from '../../model/json-schema.js'
import { toList } from '../../model/values.js'
import type { Registry } from '../../register/registry.js'
import { mergeVersionNames } from '../../document/version-order.js'
import type { VersionBreak } from '../breaks.js'
import { compareTrials } from '../trials/trials.js'
import { CONTRACT_KEY, type Contract } from './contract.js'
import { compareDefaults } from './defaults.js'
import {
  breaksOfLostVersion, compareDocuments, locate, operationsOf, todaysOperations, type Operations
} from './documents.js'
import { readContractFile, whileReading } from './files.js'
import { appFactsOf, type AppFacts } from './fixes.js'
import { reportBreaks } from './report.js'
import { operationKeyOf, reachedFrom, UNVERSIONED } from './served.js'
import { compareTerms } from './term-breaks.js'
import { termsOf } from './terms.js'

/** The breaks of the clients that these frozen files stand for. */
export async function checkFiles (registry: Registry, files: string[]) {
  const names = [UNVERSIONED, ...mergeVersionNames(registry.versionings)]
  const now = (registry.options.clock ?? Date.now)()
  const app = appFactsOf(registry)

  const breaks: VersionBreak[][] = []
  for (const file of files) {
    const frozen = await readContractFile(file)
    const { version } = frozen[CONTRACT_KEY]
    const today = names.includes(version) ? todaysOperations(registry, version) : undefined
    // Damage inside a document shows only when that part is compared.
    breaks.push(await whileReading(file, () => today === undefined
      ? breaksOfLostVersion(frozen, now)
      : breaksOf(frozen, today, registry, now).filter((one) => !isMeant(one, app))))
  }
  return reportBreaks(breaks.flat(), app)
}

function breaksOf (frozen: Contract, today: Operations, registry: Registry, now: number) {
  const shown = compareDocuments(frozen, today, now)
  // What the document does not show matters only once the document agrees again.
  const reported = new Set(shown.map(({ key }) => key))
  const unshown = [compareAllTerms, compareTrials]
    .flatMap((compare) => compare(frozen, registry, now))
    .filter(({ key }) => !reported.has(key))
  return [...shown, ...compareDefaults(frozen, registry, now), ...unshown]
}

/** A default that only `changed` has, and not the code, is how a key is made required. */
function isMeant (one: VersionBreak, app: AppFacts): boolean {
  const route = one.cause.newDefault === undefined ? undefined : app.routeOf(one)
  if (route?.adapter === undefined) return false
  const { querystring } = route.alias.settings.schema
  const fields = inspectObject(querystring, (id) => route.scope.getSchema(id))?.properties
  return fields !== undefined && Object.values(fields)
    .every((field) => !isDeepStrictEqual(Object(field).default, one.cause.newDefault))
}

function compareAllTerms (frozen: Contract, registry: Registry, now: number): VersionBreak[] {
  const { version, terms } = frozen[CONTRACT_KEY]
  const documented = operationsOf(frozen)
  const today = new Map([...termsOf(reachedFrom(registry, version))]
    .map(([operation, own]) => [operationKeyOf(operation), own]))

  return toList(terms).flatMap((was) => was.operations.map(operationKeyOf).flatMap((key) => {
    const [located, is] = [documented.get(key), today.get(key)]
    if (located === undefined || is === undefined) return []
    return compareTerms(was, is, now).map((one) => locate(frozen, located, one))
  }))
}
