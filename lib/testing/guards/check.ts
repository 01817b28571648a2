import type { CheckedApp, GuardFinding, GuardOptions, GuardResult } from '../../../types/testing.js'
import { FST_ALIAS_GUARD_BYPASSED, FST_ALIAS_INVALID_OPTION } from '../../errors.js'
import { assertOnlyKeys } from '../../model/spelling.js'
import { groupBy, isDictionary, type Dictionary } from '../../model/values.js'
import { readyRegistries } from '../app.js'
import { bypassesIn } from './bypasses.js'
import { doorsOf } from './door.js'
import { probe, type Outcome } from './probe.js'
import { watchingReplies } from './replies.js'
import { doorText, reportBypasses } from './report.js'
import { requestFor, requiredHeadersOf } from './requests.js'

const WHERE = 'checkGuards()'

export interface GuardSurvey extends GuardResult {
  findings: GuardFinding[]
}

/**
 * Sends a request to every URL and version of every route, and runs no handler. Rejects with
 * `FST_ALIAS_GUARD_BYPASSED` if one URL of a route lets in what another refuses.
 * @example assert.deepEqual((await checkGuards(app)).unchecked, [])
 */
export async function checkGuards (
  app: CheckedApp,
  options: GuardOptions = {}
): Promise<GuardResult> {
  const { findings, ...result } = await surveyGuards(app, readHeaders(options))
  if (findings.length === 0) return result
  throw Object.assign(new FST_ALIAS_GUARD_BYPASSED(WHERE, reportBypasses(findings)), { findings })
}

/** @param headers with names in lower case */
export async function surveyGuards (
  app: CheckedApp,
  headers: Dictionary<string>,
  onProgress?: (done: number, total: number) => void
): Promise<GuardSurvey> {
  const registries = await readyRegistries(WHERE, app)
  const doors = registries.flatMap(({ routes }) => routes).flatMap(doorsOf)
  const outcomes: Outcome[] = []
  // A made-up header satisfies a guard that only asks for one, so a request also goes without.
  const withoutMadeUp: Outcome[] = []

  await watchingReplies(WHERE, app, async () => {
    for (const door of doors) {
      onProgress?.(outcomes.length, doors.length)
      const required = requiredHeadersOf(door)
      const outcome = await probe(door, requestFor(door, headers, required))
      const isMadeUp = Object.keys(required).some((name) => !Object.hasOwn(headers, name))
      outcomes.push(outcome)
      withoutMadeUp.push(isMadeUp ? await probe(door, requestFor(door, headers)) : outcome)
    }
  })

  const unknown = outcomes.filter(({ verdict }) => verdict === 'unknown')
  return {
    findings: withoutRepeats([outcomes, withoutMadeUp].flatMap(bypassesIn)),
    checked: outcomes.length - unknown.length,
    unchecked: [...new Set(unknown.map(({ route }) => route.url))]
  }
}

function readHeaders (options: unknown): Dictionary<string> {
  assertOnlyKeys(WHERE, 'the options', options, ['headers'])
  const { headers = {} } = options
  if (!isDictionary(headers) || Object.values(headers).some((value) => typeof value !== 'string')) {
    throw new FST_ALIAS_INVALID_OPTION(WHERE, '"headers" must be an object of strings.')
  }
  return Object.fromEntries(Object.entries(headers).map(([name, value]) =>
    [name.toLowerCase(), value as string]))
}

function withoutRepeats (findings: GuardFinding[]): GuardFinding[] {
  return [...groupBy(findings, doorText).values()].map(([first]) => first)
}
