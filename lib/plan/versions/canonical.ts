import { toRouterKey } from '../../model/path.js'
import type { NonEmpty } from '../../model/values.js'
import type { Alias } from '../planned-route.js'
import { newestIn, type ServedVersions } from './ranges.js'
import type { Replacements } from './replacements.js'
import { isDeclaredUnder, pathUnder, takesSegment } from './segment.js'

/** The entry that one route of a declaration is an alias of. */
export interface Canonical {
  alias: Alias
  /** The segment of its URL in documents. */
  segment: string
  /** The segment of its URL in links and redirects, which keep the client's. */
  siblingSegment: string
}

export function canonicalOf (
  alias: Alias,
  method: string,
  versions: ServedVersions | undefined,
  { siblings, replacements }: { siblings: NonEmpty<Alias>, replacements: Replacements }
): Canonical {
  const [first] = siblings
  if (versions === undefined) return { alias: first, segment: '', siblingSegment: '' }

  // In a whole app, entries may name different versions. Their URLs point where they always did.
  const { declaredSegment = '' } = first
  if (isDeclaredUnder(alias, versions.segment) && !isDeclaredUnder(alias, declaredSegment)) {
    return { alias: first, segment: declaredSegment, siblingSegment: declaredSegment }
  }

  // `/api/users` and `/api/latest/users` are aliases of the URL with the version's own name.
  const segment = versions.isNegotiated ? '' : newestIn(versions).name
  const earliest = replacements.canonicalIn(siblings, method, versions.first)
  return {
    alias: differsOnlyInSegment(alias, earliest) ? alias : earliest,
    segment,
    siblingSegment: takesSegment(alias) ? versions.segment : segment
  }
}

/** Under one segment, `/api/users` and `/api/v1/users` are one URL, which is no alias of itself. */
function differsOnlyInSegment (alias: Alias, other: Alias): boolean {
  const keyOf = (one: Alias) => toRouterKey(pathUnder(one, ''))
  return alias.declaredSegment !== other.declaredSegment && keyOf(alias) === keyOf(other)
}
