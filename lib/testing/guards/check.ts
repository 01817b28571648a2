import { isDeepStrictEqual } from 'node:util'
import type { CheckedApp, GuardFinding, GuardOptions, GuardResult } from '../../../types/testing.js'
import { FST_ALIAS_GUARD_BYPASSED, FST_ALIAS_INVALID_OPTION } from '../../errors.js'
import { assertOnlyKeys } from '../../model/spelling.js'
import { cached, groupBy, isDictionary, toList, type Dictionary } from '../../model/values.js'
import type { Version } from '../../declare/versioning.js'
import { versionsOf, type Alias } from '../../plan/planned-route.js'
import type { ServedRoute } from '../../serve/served-route.js'
import { hasSupplier } from '../../serve/supplied-values.js'
import { readyRegistries } from '../app.js'
import { defaultVersionOf } from '../contracts/contract.js'
import { probe, type Outcome } from './probe.js'

const WHERE = 'checkGuards()'

/**
 * Sends a request to every URL and version of every route, and runs no handler. Rejects with
 * `FST_ALIAS_GUARD_BYPASSED` if one URL of a route lets in what another refuses.
 */
export async function checkGuards (
  app: CheckedApp,
  options: GuardOptions = {}
): Promise<GuardResult> {
  const headers = readHeaders(options)
  const outcomes: Outcome[] = []
  for (const route of (await readyRegistries(WHERE, app)).flatMap(({ routes }) => routes)) {
    for (const version of versionsToName(route)) outcomes.push(await probe(route, version, headers))
  }

  const findings = byRoute(outcomes).flatMap(bypassesIn)
  if (findings.length > 0) {
    throw Object.assign(new FST_ALIAS_GUARD_BYPASSED(WHERE, reportBypasses(findings)), { findings })
  }
  const unknown = outcomes.filter(({ verdict }) => verdict === 'unknown')
  return {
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

/** The versions to ask a route for. `undefined` is a request that names none but by its path. */
function versionsToName (route: ServedRoute): (Version | undefined)[] {
  if (!route.versions?.isNegotiated) return [undefined]
  return [...defaultVersionOf(route) ? [undefined] : [], ...versionsOf(route)]
}

/** A route's aliases and versions share a scope and a key, and so does a route that replaces it. */
function byRoute (outcomes: Outcome[]): Outcome[][] {
  const byScope = groupBy(outcomes, ({ route }) => route.scope)
  return [...byScope.values()].flatMap((inScope) =>
    [...groupBy(inScope, ({ route }) => `${route.method} ${route.key}`).values()])
}

function bypassesIn (outcomes: Outcome[]): GuardFinding[] {
  const refused = outcomes.filter((outcome) => outcome.verdict === 'refused')
  const placeOf = ({ route, version }: Outcome) =>
    ({ url: route.url, ...version && { version: version.name } })

  return outcomes.filter(({ verdict }) => verdict === 'open').flatMap((open) => {
    const guarded = refused.find(({ route }) => !isMeantToDiffer(route.alias, open.route.alias))
    if (guarded === undefined) return []
    const { method } = open.route
    const { statusCode } = guarded
    return { method, ...placeOf(open), guarded: { ...placeOf(guarded), statusCode } }
  })
}

/** True if the guarded alias was given something of its own that can refuse a request. */
function isMeantToDiffer (guarded: Alias, open: Alias): boolean {
  if (guarded === open) return false
  const hasOwnHook = REQUEST_HOOKS.some((name) => toList(guarded.settings.hooks[name])
    .some((hook) => !toList(open.settings.hooks[name]).includes(hook)))
  const termsOf = ({ settings }: Alias) => [settings.config, settings.constraints]
  const isOtherRoute = guarded.declaration !== open.declaration &&
    !isDeepStrictEqual(termsOf(guarded), termsOf(open))
  return hasOwnHook || hasSupplier(guarded.entry) || isOtherRoute
}

const REQUEST_HOOKS = ['onRequest', 'preParsing', 'preValidation', 'preHandler'] as const

function reportBypasses (findings: GuardFinding[]): string {
  const placeText = ({ url, version }: GuardFinding['guarded'] | GuardFinding) =>
    version === undefined ? url : `${url} in ${version}`
  const byGuard = new Map<string, string[]>()
  for (const { method, guarded, ...open } of findings) {
    const refusal = `${method} ${placeText(guarded)} answers ${guarded.statusCode}`
    const heading = `${refusal}, but these are open:`
    cached(byGuard, heading, () => []).push(`     ${method} ${placeText(open as GuardFinding)}`)
  }
  return [
    'a guard can be walked around.',
    ...[...byGuard].map(([heading, lines], at) => [`${at + 1}. ${heading}`, ...lines].join('\n')),
    'Fix: have the guard read request.routeOptions.config.alias.key, which is the same on every ' +
    'alias and version, or make it a hook of the route.'
  ].join('\n\n')
}
