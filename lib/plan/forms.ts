import { expandOptional, isRoot, toUrl, type Path } from '../model/path.js'
import { lastOf, type NonEmpty } from '../model/values.js'
import type { Alias, Environment, PlannedRoute } from './planned-route.js'
import { pathUnder } from './versions/segment.js'

type Form = Pick<PlannedRoute, 'path' | 'form'>

/**
 * Of the one or two forms of a path, the one that corresponds to a route's `form`. The `slash` twin
 * of a prefix corresponds to the form without the slash.
 */
export function sameFormIn<Item> (forms: NonEmpty<Item>, { form }: PlannedRoute): Item {
  return form === 'short' ? lastOf(forms) : forms[0]
}

/** A route's path under another version segment. */
export function pathOfRouteUnder (route: PlannedRoute, segment: string): Path {
  return sameFormIn(expandOptional(pathUnder(route.alias, segment)), route)
}

/** The one or two URL patterns that the router needs for a declared path. */
export function formsOf (alias: Alias, segment: string, environment: Environment): NonEmpty<Form> {
  const whole = pathUnder(alias, segment)
  if (isRoot(whole) || !isRoot(alias.path)) {
    const [full, short] = expandOptional(whole)
    const form: Form = { path: full, form: 'full' }
    return short === undefined ? [form] : [form, { path: short, form: 'short' }]
  }

  // What is left is "/" under a prefix, which Fastify serves with or without the slash.
  const slashed = [...whole, '/']
  const wanted = alias.settings.passThrough.prefixTrailingSlash
  // A scope whose own prefix ends in a slash cannot register a URL without it.
  const isScopeRoot = `${toUrl(pathUnder(alias, ''))}/` === environment.prefix
  if (wanted === 'slash' || isScopeRoot) return [{ path: slashed, form: 'full' }]
  if (wanted === 'no-slash' || environment.ignoreTrailingSlash) {
    return [{ path: whole, form: 'full' }]
  }
  return [{ path: whole, form: 'full' }, { path: slashed, form: 'slash' }]
}
