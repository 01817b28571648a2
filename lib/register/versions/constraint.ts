import { isDeepStrictEqual } from 'node:util'
import type { FastifyInstance } from 'fastify'
import { FST_ALIAS_INVALID_VERSIONING } from '../../errors.js'
import { cached, type Dictionary } from '../../model/values.js'
import { foldName } from '../../declare/versioning.js'
import { nameOf } from '../../plan/planned-route.js'
import { includes, versionsIn, type ServedVersions } from '../../plan/versions/ranges.js'
import type { ServedRoute } from '../../serve/served-route.js'
import type { RawRequest } from '../../serve/versions/selection.js'
import { selectorOf, type VersionSelector } from '../../serve/versions/selector.js'
import { rootOf, routerOptionOf } from '../environment.js'
import { ANY_VERSION, PINNED_CONSTRAINT, VERSION_CONSTRAINT } from '../keys.js'
import { PinnedLookUps } from './pinned.js'

/** A route's constraint: a range of versions, so that one route serves all that share a shape. */
class VersionRange {
  readonly first: number
  readonly last: number
  readonly selector: VersionSelector
  /** Routes compete only if their other constraints, such as a host, are the same. */
  readonly otherConstraints: Dictionary
  readonly #served: ServedVersions

  constructor (route: ServedRoute) {
    this.#served = route.versions!
    this.first = this.#served.first
    this.last = this.#served.last
    this.selector = selectorOf(route)
    this.otherConstraints = route.alias.settings.constraints
  }

  /** Far cheaper than `instanceof`, which would walk the prototypes of every request. */
  static is (value: object): value is VersionRange {
    return #served in value
  }

  hasName (name: string): boolean {
    const version = this.#served.versioning.byName.get(foldName(name))
    return version !== undefined && includes(this, version.index)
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

interface Candidate {
  range: VersionRange
  bit: number
}

type Match = (raw: RawRequest) => number

/** The routes of one method and path. find-my-way gives each a bit, and asks which bits match. */
class VersionStore {
  /** Each list has the same other constraints, and its newest route first. */
  readonly #rivals: Candidate[][] = []
  #match!: Match

  set (range: VersionRange, bit: number): void {
    const rivals = this.#rivals.find(([first]) =>
      isDeepStrictEqual(first!.range.otherConstraints, range.otherConstraints)) ?? []
    if (rivals.length === 0) this.#rivals.push(rivals)
    rivals.push({ range, bit })
    rivals.sort((first, second) => second.range.last - first.range.last)
    this.#match = this.#rivals.map(matcherOf)
      .reduce((first, second) => (raw) => first(raw) | second(raw))
  }

  get (asked: RawRequest | VersionRange | string | symbol): number {
    // `findRoute` passes on what it was given.
    if (typeof asked !== 'object') return this.#bitsNamed(asked)
    // find-my-way also asks while it fills the store, in case two routes have one value.
    return VersionRange.is(asked) ? 0 : this.#match(asked)
  }

  #bitsNamed (name: string | symbol): number {
    return this.#rivals.flat()
      .filter(({ range }) => name === ANY_VERSION || range.hasName(String(name)))
      .reduce((bits, { bit }) => bits | bit, 0)
  }
}

function matcherOf (rivals: Candidate[]): Match {
  if (rivals.length > 1) return (raw) => bitsFor(raw, rivals)
  const { range, bit } = rivals[0]!
  const { selector } = range
  return (raw) => {
    const { version } = selector.select(raw)
    return version === undefined || includes(range, version.index) ? bit : 0
  }
}

function bitsFor (raw: RawRequest, rivals: Candidate[]): number {
  let serving = 0
  // A request without a usable version gets the newest route, whose first hook raises the error.
  let refusing = 0
  let newestLast: number | undefined

  for (const { range, bit } of rivals) {
    const { version } = range.selector.select(raw)
    if (version === undefined) {
      newestLast ??= range.last
      if (range.last === newestLast) refusing |= bit
    } else if (includes(range, version.index)) {
      serving |= bit
    }
  }
  return serving || refusing
}

const lookUpsByRoot = new WeakMap<FastifyInstance, PinnedLookUps>()

/** The constraint that selects a route by its versions. */
export function versionConstraint (route: ServedRoute): Dictionary {
  const { scope, versions } = route
  const range = new VersionRange(route)
  if (versions!.versioning.pinned === undefined) {
    // This runs for every request in the app, so it does nothing: only a store reads the version.
    addStrategy(scope, VERSION_CONSTRAINT, (raw: RawRequest) => raw)
    return { [VERSION_CONSTRAINT]: range }
  }

  const lookUps = cached(lookUpsByRoot, rootOf(scope), () => new PinnedLookUps(scope))
  lookUps.add(route)
  // The router waits for a function that has three parameters.
  addStrategy(scope, PINNED_CONSTRAINT, (raw, _context, done) => lookUps.derive(raw, done))
  return { [PINNED_CONSTRAINT]: range }
}

function addStrategy (
  scope: FastifyInstance,
  name: string,
  deriveConstraint: (raw: RawRequest, context: unknown, done: () => void) => unknown
): void {
  if (scope.hasConstraintStrategy(name)) return
  const strategy = { name, storage: () => new VersionStore(), deriveConstraint }
  scope.addConstraintStrategy(strategy as never)
}

/** Once a route has Fastify's `version` constraint, only such routes match `Accept-Version`. */
export function assertVersionIsReachable (route: ServedRoute): void {
  const { scope, versions, alias: { settings } } = route
  if (versions?.versioning.header?.toLowerCase() !== 'accept-version') return
  const customStrategies = routerOptionOf(scope, 'constraints') as Dictionary | undefined
  const isBuiltIn = customStrategies?.version === undefined
  if (!isBuiltIn || !scope.hasConstraintStrategy('version') || 'version' in settings.constraints) {
    return
  }
  throw new FST_ALIAS_INVALID_VERSIONING(nameOf(route),
    'another route has constraints.version, so Fastify answers 404 to any Accept-Version here.',
    'Read another header, or move that route into the versioned router with "since" and "until".')
}
