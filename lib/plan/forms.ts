import { expandOptional, isRoot, toUrl, type Path } from '../model/path.js'
import type { Alias, Environment, PlannedRoute } from './planned-route.js'
import { pathUnder } from './versions/segment.js'

type Form = Pick<PlannedRoute, 'path' | 'form'>

/** Of the forms of a route's path under some other segment, the one that matches the route's. */
export function sameFormIn<Item> (forms: Item[], { form }: Pick<PlannedRoute, 'form'>): Item {
  // The slash twin of a prefix goes by the path without the slash.
  return forms.at(form === 'short' ? -1 : 0)!
}

/** A route's path under another version segment. */
export function pathOfRouteUnder (route: PlannedRoute, segment: string): Path {
  return sameFormIn(expandOptional(pathUnder(route.alias, segment)), route)
}

/** The one or two URL patterns that the router needs for a declared path. */
export function formsOf (alias: Alias, segment: string, environment: Environment): Form[] {
  const whole = pathUnder(alias, segment)
  if (isRoot(whole) || !isRoot(alias.path)) {
    return expandOptional(whole).map((path, at) => ({ path, form: at === 0 ? 'full' : 'short' }))
  }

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
