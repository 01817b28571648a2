import { isDeepStrictEqual } from 'node:util'
import type { FastifyInstance } from 'fastify'
import { FST_ALIAS_INVALID_VERSIONING } from '../../errors.js'
import { cached, type Dictionary, type NonEmpty } from '../../model/values.js'
import { foldName, versionAt } from '../../declare/versioning.js'
import { nameOf, type Versioned } from '../../plan/planned-route.js'
import { includes, type ServedVersions } from '../../plan/versions/ranges.js'
import type { ServedRoute } from '../../serve/served-route.js'
import type { RawRequest } from '../../serve/versions/selection.js'
import { selectorOf, type VersionSelector } from '../../serve/versions/selector.js'
import { rootOf, routerOptionOf } from '../environment.js'
import { ANY_VERSION, PINNED_CONSTRAINT, VERSION_CONSTRAINT } from '../keys.js'
import { PinnedLookUps } from './pinned.js'

// When the version is not in the URL, Fastify's router picks a version's route by a custom
// constraint. A route's value is a `VersionRange`. The value derived from a request is the raw
// request itself, so a version is read only once the URL has matched a versioned route, by that
// URL's `VersionStore`.

/** The versions of one route. One route serves all the versions that share a shape. */
class VersionRange {
  readonly first: number
  readonly last: number
  /** In a whole app, this tells the router that two routes with one range are no duplicates. */
  readonly declaredSegment: string
  readonly selector: VersionSelector
  /** Routes compete only if their other constraints, such as a host, are the same. */
  readonly otherConstraints: Dictionary
  readonly #served: ServedVersions

  constructor (route: Versioned<ServedRoute>) {
    this.#served = route.versions
    this.first = this.#served.first
    this.last = this.#served.last
    this.declaredSegment = route.alias.declaredSegment ?? ''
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
    const ends = new Set([this.first, this.last])
    const names = [...ends].map((index) => versionAt(this.#served.versioning, index).name)
    return names.join('..') + (this.declaredSegment && ` from ${this.declaredSegment}`)
  }

  toJSON (): string {
    return this.toString()
  }
}

interface Candidate {
  range: VersionRange
  bit: number
}

/** Gives the bits of the routes that may serve a request. */
type Match = (raw: RawRequest) => number

/** The routes of one method and path. find-my-way gives each a bit, and asks which bits match. */
class VersionStore {
  /** The routes that compete: each list has the same other constraints, and the newest first. */
  readonly #rivals: NonEmpty<Candidate>[] = []
  /** The routes whose value is a `rankText`. Every request matches them. */
  #always = 0
  #match: Match = () => 0

  set (range: VersionRange | string, bit: number): void {
    if (typeof range === 'string') this.#always |= bit
    else this.#add(range, bit)
  }

  #add (range: VersionRange, bit: number): void {
    const rivals = this.#rivals.find(([first]) =>
      isDeepStrictEqual(first.range.otherConstraints, range.otherConstraints))
    if (rivals === undefined) {
      this.#rivals.push([{ range, bit }])
    } else {
      rivals.push({ range, bit })
      rivals.sort((first, second) => second.range.last - first.range.last)
    }
    this.#match = this.#rivals.map(matcherOf)
      .reduce((first, second) => (raw) => first(raw) | second(raw))
  }

  get (asked: RawRequest | VersionRange | string | symbol): number {
    // `app.findRoute` passes on its caller's value: a version's name, or `ANY_VERSION`.
    if (typeof asked !== 'object') return this.#bitsNamed(asked) | this.#always
    // While it fills the store, find-my-way asks with each route's own value, in case another route
    // has the same. Each route has a `VersionRange` of its own, so the answer is no bits.
    return VersionRange.is(asked) ? 0 : this.#match(asked) | this.#always
  }

  #bitsNamed (name: string | symbol): number {
    return this.#rivals.flat()
      .filter(({ range }) => name === ANY_VERSION || range.hasName(String(name)))
      .reduce((bits, { bit }) => bits | bit, 0)
  }
}

/** Most URLs have one route, and skip the loop of `bitsFor`. */
function matcherOf (rivals: NonEmpty<Candidate>): Match {
  if (rivals.length > 1) return (raw) => bitsFor(raw, rivals)
  const { range, bit } = rivals[0]
  const { selector } = range
  return (raw) => {
    const { version } = selector.select(raw)
    return version === undefined || includes(range, version.index) ? bit : 0
  }
}

function bitsFor (raw: RawRequest, rivals: Candidate[]): number {
  let serving = 0
  // A request without a usable version gets the newest route, whose first hook raises the error.
  // Each rival has its own selector, because routers with different versionings may share a URL.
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
export function versionConstraint (route: Versioned<ServedRoute>): Dictionary {
  const { scope, versions } = route
  const range = new VersionRange(route)
  const { pinned } = versions.versioning
  if (pinned === undefined) {
    addVersionStrategy(scope)
    return { [VERSION_CONSTRAINT]: range }
  }

  // `pinned` is the app's function that looks a client's version up, as in a database.
  const lookUps = cached(lookUpsByRoot, rootOf(scope), () => new PinnedLookUps(scope))
  lookUps.add(route, pinned)
  // find-my-way takes a function with three parameters for an asynchronous one, and waits for it.
  addStrategy(scope, PINNED_CONSTRAINT, (raw, _context, done) => lookUps.derive(raw, done))
  return { [PINNED_CONSTRAINT]: range }
}

export function addVersionStrategy (scope: FastifyInstance): void {
  // This runs for every request in the app, so it does nothing: only a store reads the version.
  addStrategy(scope, VERSION_CONSTRAINT, (raw: RawRequest) => raw)
}

/** A value for either constraint that every request matches. It only raises a route's rank. */
export function rankText (declaredSegment = ''): string {
  return `any${declaredSegment && `, from ${declaredSegment}`}`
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

/**
 * Once any route has Fastify's `version` constraint, a request with `Accept-Version` matches only
 * such routes. A route of ours that reads that header could then never be reached.
 */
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
