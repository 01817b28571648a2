import { expandOptional, isRoot, toUrl, type Path } from '../model/path.js'
import { lastOf, type NonEmpty } from '../model/values.js'
import type { Alias, Environment, PlannedRoute } from './planned-route.js'
import { declaredPathOf, pathUnder } from './versions/segment.js'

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
  if (!isRoot(alias.path)) {
    const [full, short] = expandOptional(whole)
    const form: Form = { path: full, form: 'full' }
    return short === undefined ? [form] : [form, { path: short, form: 'short' }]
  }
  if (isRoot(whole)) return formsOfScopeRoot(whole, alias, environment)

  // What is left is "/" under a prefix, which Fastify serves with or without the slash.
  const slashed = [...whole, '/']
  const wanted = alias.settings.passThrough.prefixTrailingSlash
  // A scope whose own prefix ends in a slash cannot register a URL without it.
  const isScopeRoot = `${toUrl(declaredPathOf(alias))}/` === environment.prefix
  if (isScopeRoot) return formsOfScopeRoot(slashed, alias, environment)
  if (wanted === 'slash') return [{ path: slashed, form: 'full' }]
  if (wanted === 'no-slash' || environment.ignoreTrailingSlash) {
    return [{ path: whole, form: 'full' }]
  }
  return [{ path: whole, form: 'full' }, { path: slashed, form: 'slash' }]
}

/** Under a prefix that ends in a slash, Fastify serves a plain "/" with a second slash as well. */
function formsOfScopeRoot (path: Path, alias: Alias, environment: Environment): NonEmpty<Form> {
  const { declaration, entry, settings } = alias
  const { prefix, ignoreTrailingSlash, ignoreDuplicateSlashes } = environment
  const hasTwin = declaration.plain && entry.path === '/' && prefix.endsWith('/') &&
    settings.passThrough.prefixTrailingSlash !== 'no-slash' &&
    !ignoreTrailingSlash && !ignoreDuplicateSlashes
  const form: Form = { path, form: 'full' }
  return hasTwin ? [form, { path: [...path, '/'], form: 'slash' }] : [form]
}
