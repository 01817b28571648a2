import { isDeepStrictEqual } from 'node:util'
import { expandOptional, toRouterKey } from '../../model/path.js'
import { cached } from '../../model/values.js'
import { isRetiring } from '../deprecation/targets.js'
import type { Alias, VersionedAlias } from '../planned-route.js'
import { includes, type Range } from './ranges.js'
import { pathAt, pathUnder, takesSegment } from './segment.js'

/**
 * Settles which alias serves a method and path in each version. Aliases with the same method and
 * path are rivals, and one with a later `since` replaces an earlier one from that version on.
 */
export class Replacements {
  /** For each alias and method, all aliases with the same method and path, itself included. */
  readonly #rivals = new Map<Alias, Map<string, Alias[]>>()

  constructor (aliases: Alias[]) {
    const byPath = new Map<string, Alias[]>()
    for (const alias of aliases) {
      if (alias.versioning === undefined) continue
      const forms = expandOptional(pathAt(alias.prefix, alias)).map(toRouterKey)
      // `/api/v2/users` must not end `/api/users`, whose URL stays. `takeover.ts` parts those two.
      const key = `${forms} ${alias.versioning.id} ${Boolean(alias.declaredSegment)}`
      this.#rivals.set(alias, new Map(alias.methods.map((method) => {
        const rivals = cached(byPath, `${method} ${key}`, () => [])
        rivals.push(alias)
        return [method, rivals]
      })))
    }
  }

  /** An alias ends where a rival with a later `since` begins. */
  rangeOf (alias: Alias, method: string): Range {
    const { first, last } = alias.range
    const successions = this.#rivalsOf(alias, method)
      .map(({ range }) => range.first)
      .filter((start) => start > first)
    return { first, last: Math.min(last, ...successions.map((start) => start - 1)) }
  }

  /** The first entry that a version has. The caller's own alias is one, so there is a first. */
  canonicalIn (siblings: Alias[], method: string, version: number): Alias {
    return siblings.find((alias) => includes(this.rangeOf(alias, method), version))!
  }

  /** The path of the same route in the newest later version where it is not deprecated. */
  newerPathOf (alias: VersionedAlias, siblings: Alias[], method: string, version: number) {
    const candidates = (isRetiring(alias) ? siblings : [alias, ...siblings]).filter(takesSegment)
    const laterVersions = alias.versioning.versions.slice(version + 1)
    for (const { name, index, deprecation } of laterVersions.reverse()) {
      if (deprecation !== undefined) continue
      const isLive = (rival: Alias) =>
        includes(this.rangeOf(rival, method), index) && rival.settings.deprecation === undefined
      const found = candidates.find((candidate) => this.#rivalsOf(candidate, method).some(isLive))
      if (found !== undefined) return pathUnder(found, name)
    }
    return undefined
  }

  #rivalsOf (alias: Alias, method: string): Alias[] {
    const rivals = this.#rivals.get(alias)?.get(method) ?? []
    const { constraints } = alias.settings
    return rivals.filter(({ settings }) => isDeepStrictEqual(settings.constraints, constraints))
  }
}
