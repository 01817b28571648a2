import { isDeepStrictEqual } from 'node:util'
import type { GuardFinding } from '../../../types/testing.js'
import { groupBy, toList } from '../../model/values.js'
import type { Alias } from '../../plan/planned-route.js'
import type { ServedRoute } from '../../serve/served-route.js'
import { hasSupplier } from '../../serve/supplied-values.js'
import type { Outcome } from './probe.js'

const REQUEST_HOOKS = ['onRequest', 'preParsing', 'preValidation', 'preHandler'] as const

/** Each URL that lets in a request which another URL of its route refuses. */
export function bypassesIn (outcomes: Outcome[]): GuardFinding[] {
  return byRoute(outcomes).flatMap((ofRoute) => {
    const refused = ofRoute.filter(({ verdict }) => verdict === 'refused')
    return ofRoute.filter(({ verdict }) => verdict === 'open').flatMap((open) => {
      const rivals = refused.filter(({ route }) =>
        isComparable(route, open.route) && !isMeantToDiffer(route.alias, open.route.alias))
      const guarded = rivals.find(({ route }) => route.method === open.route.method) ?? rivals[0]
      return guarded === undefined ? [] : findingOf(open, guarded)
    })
  })
}

/** A route's aliases and versions share a scope and a key, and so does a route that replaces it. */
function byRoute (outcomes: Outcome[]): Outcome[][] {
  const byScope = groupBy(outcomes, ({ route }) => route.scope)
  return [...byScope.values()].flatMap((inScope) =>
    [...groupBy(inScope, ({ route }) => route.key).values()])
}

/**
 * A guard may well let GET through and refuse DELETE. So two methods are compared only where one
 * stands in for the other: in two entries of a declaration, of which neither has both.
 */
function isComparable (guarded: ServedRoute, open: ServedRoute): boolean {
  if (guarded.method === open.method) return true
  return guarded.alias.declaration === open.alias.declaration &&
    !guarded.alias.methods.includes(open.method) &&
    !open.alias.methods.includes(guarded.method)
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

function findingOf (open: Outcome, guarded: Outcome): GuardFinding {
  const placeOf = ({ route, version }: Outcome) =>
    ({ url: route.url, ...version && { version: version.name } })
  const { method } = open.route
  const otherMethod = guarded.route.method === method ? {} : { method: guarded.route.method }
  return {
    method,
    ...placeOf(open),
    guarded: { ...otherMethod, ...placeOf(guarded), statusCode: guarded.statusCode }
  }
}
