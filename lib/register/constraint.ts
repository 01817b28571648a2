import type { FastifyInstance } from 'fastify'
import type { Dictionary } from '../model/values.js'
import { versionsIn, type ServedVersions } from '../plan/versions/ranges.js'
import { selectorOf, type RawRequest, type Selector } from '../serve/versions/selector.js'
import { varyByVersion } from '../serve/versions/vary.js'
import { rootOf } from './environment.js'

const NAME = 'aliasVersion'

/**
 * A route's constraint: a whole range of versions, so that one route serves all that share a shape.
 */
class VersionRange {
  readonly first: number
  readonly last: number
  readonly selector: Selector
  readonly #served: ServedVersions

  constructor (served: ServedVersions) {
    this.first = served.first
    this.last = served.last
    this.selector = selectorOf(served.versioning)
    this.#served = served
  }

  /** find-my-way compares two constraints by this text, and prints it. */
  toString (): string {
    const versions = versionsIn(this.#served)
    return [...new Set([versions[0]!.name, versions.at(-1)!.name])].join('..')
  }

  toJSON (): string {
    return this.toString()
  }
}

/** The routes of one method and path. find-my-way gives each a bit, and asks which bits match. */
class VersionStore {
  readonly #routes: { range: VersionRange, bit: number }[] = []

  set (range: VersionRange, bit: number): void {
    this.#routes.push({ range, bit })
    this.#routes.sort((first, second) => second.range.last - first.range.last)
  }

  get (raw: RawRequest | VersionRange): number {
    // find-my-way also asks while it fills the store, in case two routes have one value.
    if (raw instanceof VersionRange) return 0

    let serving = 0
    let refusing = 0
    let newest: number | undefined
    for (const { range, bit } of this.#routes) {
      const { version } = range.selector.select(raw)
      if (version === undefined) refusing |= range.last === (newest ??= range.last) ? bit : 0
      else if (range.first <= version.index && version.index <= range.last) serving |= bit
    }
    // A request without a usable version gets the newest route, whose first hook raises the error.
    return serving || refusing
  }
}

/** The entry for a route's `constraints`. */
export function versionConstraint (scope: FastifyInstance, served: ServedVersions): Dictionary {
  if (!scope.hasConstraintStrategy(NAME)) {
    scope.addConstraintStrategy({
      name: NAME,
      storage: () => new VersionStore(),
      // This runs for every request in the app, so it does nothing: only a store reads the version.
      deriveConstraint: (raw: RawRequest) => raw
    } as never)
  }
  return { [NAME]: new VersionRange(served) }
}

const varyingApps = new WeakSet<FastifyInstance>()

/** The answer can come from any scope, so the hook goes on the root, once. */
export function varyOnFallThrough (scope: FastifyInstance): void {
  const root = rootOf(scope)
  if (varyingApps.has(root)) return
  varyingApps.add(root)
  root.addHook('onSend', varyByVersion)
}
