import { expandOptional, isRoot, joinPaths, toUrl, type Path } from '../model/path.js'
import type { Alias, Environment, PlannedRoute } from './planned-route.js'

type Form = Pick<PlannedRoute, 'path' | 'form'>

/** The one or two URL patterns that the router needs for a declared path. */
export function formsOf (
  { path, settings }: Alias,
  prefix: Path,
  environment: Environment
): Form[] {
  const whole = joinPaths(prefix, path)
  if (isRoot(whole) || !isRoot(path)) {
    return expandOptional(whole).map((path, at) => ({ path, form: at === 0 ? 'full' : 'short' }))
  }

  const slashed = [...whole, '/']
  const wanted = settings.passThrough.prefixTrailingSlash
  // A scope whose own prefix ends in a slash cannot register a URL without it.
  if (wanted === 'slash' || toUrl(slashed) === environment.prefix) {
    return [{ path: slashed, form: 'full' }]
  }
  if (wanted === 'no-slash' || environment.ignoreTrailingSlash) {
    return [{ path: whole, form: 'full' }]
  }
  return [{ path: whole, form: 'full' }, { path: slashed, form: 'slash' }]
}
