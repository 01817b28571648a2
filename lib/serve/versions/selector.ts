import {
  FST_ALIAS_PINNED_FAILED, FST_ALIAS_RESOLVE_FAILED, FST_ALIAS_VERSION_CONFLICT,
  FST_ALIAS_VERSION_REQUIRED, FST_ALIAS_VERSION_UNKNOWN
} from '../../errors.js'
import { cached, mapNonEmpty, present } from '../../model/values.js'
import { namesOf, versionAt, type Versioning } from '../../declare/versioning.js'
import type { Versioned } from '../../plan/planned-route.js'
import type { ServedRoute } from '../served-route.js'
import type { UrlRules } from '../url-rules.js'
import {
  isPreflight, kSelections, type RawRequest, type Selection, type Selections
} from './selection.js'
import {
  sourceReadersOf, versionCalled, waysToAsk, type Asked, type SourceReader
} from './sources.js'

const selectors = new WeakMap<Versioning, VersionSelector>()

export function selectorOf ({ versions, urlRules }: Versioned<ServedRoute>): VersionSelector {
  const { versioning } = versions
  return cached(selectors, versioning, () => new VersionSelector(versioning, urlRules))
}

/**
 * Chooses the version of a request for one versioning, and keeps the choice on the request. Common
 * outcomes are built in advance, so a request allocates nothing and no client's text is cached.
 */
export class VersionSelector {
  readonly #versioning: Versioning
  readonly #readers: SourceReader[]
  readonly #read: (raw: RawRequest) => Selections
  /** By a version's exact name: the outcome if the request names it, and if `pinned` does. */
  readonly #named: Map<unknown, Selections>
  readonly #pinned: Map<unknown, Selections>
  /** For a request that names no version, while `pinned` is still to be asked. */
  readonly #pending: Selections | undefined
  /** For a request that names no version, and that `pinned` has none for. */
  readonly #unnamed: Selections

  constructor (versioning: Versioning, urlRules: UrlRules) {
    const { versions, header, pinned, default: version } = versioning
    const byName = (isNamed: boolean) => new Map<unknown, Selections>(
      versions.map((version) => [version.name, [{ versioning, version, isNamed }]]))
    const required = () =>
      new FST_ALIAS_VERSION_REQUIRED(waysToAsk(versioning), namesOf(versioning))

    this.#versioning = versioning
    this.#named = byName(true)
    this.#pinned = byName(false)
    this.#pending = pinned && [{ versioning, error: notAsked, isNamed: false, isPending: true }]
    this.#unnamed = version === undefined
      ? [{ versioning, error: required, isNamed: false }]
      : [{ versioning, version, isNamed: false, isDefault: true }]

    const readers = sourceReadersOf(versioning, urlRules)
    this.#readers = present(Object.values(readers))
    this.#read = this.#readers.every((reader) => reader === readers.header)
      ? this.#headerShortCut(header?.toLowerCase())
      : (raw) => this.#readEverySource(raw)
  }

  /** Never throws: the router calls it, and no error handler could catch a throw there. */
  select (raw: RawRequest): Selection {
    const made = raw[kSelections] ??= this.#read(raw)
    const first = made[0]
    return first.versioning === this.#versioning ? first : this.#selectBeside(raw, made)
  }

  /** For a URL that has also matched a route of another versioning. */
  #selectBeside (raw: RawRequest, made: Selections): Selection {
    const known = made.find(({ versioning }) => versioning === this.#versioning)
    if (known !== undefined) return known
    const [selection] = this.#read(raw)
    raw[kSelections] = [...made, selection]
    return selection
  }

  /** Settles a pending selection with what `pinned` returned. */
  pin (raw: RawRequest, name: unknown): void {
    if (name === undefined || name === null) return this.#replace(raw, this.#unnamed)
    const exact = this.#pinned.get(name)
    if (exact !== undefined) return this.#replace(raw, exact)

    const version = typeof name === 'string' ? versionCalled(this.#versioning, name) : undefined
    if (version !== undefined) return this.pin(raw, version.name)
    const problem = `returned none of the versions ${namesOf(this.#versioning)}`
    this.failToPin(raw, new FST_ALIAS_PINNED_FAILED(problem, { cause: name }))
  }

  /** Settles a pending selection with what `pinned` threw. */
  failToPin (raw: RawRequest, cause: unknown): void {
    const error = () => cause instanceof Error
      ? cause
      : new FST_ALIAS_PINNED_FAILED('threw something other than an Error', { cause })
    this.#replace(raw, [{ versioning: this.#versioning, error, isNamed: false }])
  }

  #replace (raw: RawRequest, own: Selections): void {
    const made = raw[kSelections]
    raw[kSelections] = made === undefined || made === this.#pending
      ? own
      : mapNonEmpty(made, (other) => other.versioning === this.#versioning ? own[0] : other)
  }

  /** Where a header is all there is to read, most requests send a version's exact name, or none. */
  #headerShortCut (header: string | undefined): (raw: RawRequest) => Selections {
    if (header === undefined) return (raw) => this.#withoutName(raw)
    const named = this.#named
    return (raw) => {
      const sent = raw.headers[header]
      if (sent === undefined) return this.#withoutName(raw)
      return named.get(sent) ?? this.#readEverySource(raw)
    }
  }

  #readEverySource (raw: RawRequest): Selections {
    try {
      const asked: Asked = { names: [], accepted: [], isLabelled: false }
      for (const read of this.#readers) read(raw, asked)
      const selected = this.#choose(asked) ?? this.#withoutName(raw)
      return asked.isLabelled ? [{ ...selected[0], isLabelled: true }] : selected
    } catch (cause) {
      const error = cause instanceof Error ? cause : new FST_ALIAS_RESOLVE_FAILED({ cause })
      return this.#refuse(() => error)
    }
  }

  /** Undefined if the request names no version. */
  #choose ({ names, accepted }: Asked): Selections | undefined {
    const find = (name: string) => versionCalled(this.#versioning, name)
    const unknown = [...names, ...accepted].find((name) => find(name) === undefined)
    if (unknown !== undefined) {
      return this.#refuse(() => unknownVersion(unknown, namesOf(this.#versioning)))
    }

    // A version that a source names wins. Failing that, the newest that `Accept` allows.
    const named = present(names.map(find))
    const acceptable = present(accepted.map(find)).sort((a, b) => b.index - a.index)
    const [version] = [...named, ...acceptable]
    if (version === undefined) return undefined

    const other = named.find((one) => one !== version) ??
      (acceptable.includes(version) ? undefined : acceptable[0])
    if (other !== undefined) {
      return this.#refuse(() => new FST_ALIAS_VERSION_CONFLICT(version.name, other.name))
    }
    const isTie = named.length === 0 && acceptable.length > 1
    if (!isTie) return this.#named.get(version.name)
    return [{ versioning: this.#versioning, version, isNamed: true, acceptable }]
  }

  #withoutName (raw: RawRequest): Selections {
    if (!isPreflight(raw)) return this.#pending ?? this.#unnamed
    const versioning = this.#versioning
    const version = versioning.default ?? versionAt(versioning, versioning.versions.length - 1)
    return [{ versioning, version, isNamed: false }]
  }

  #refuse (error: () => Error): Selections {
    return [{ versioning: this.#versioning, error, isNamed: true }]
  }
}

/** The error of a selection that is still pending when its route is reached. */
function notAsked (): Error {
  return new FST_ALIAS_PINNED_FAILED('could not be called before the request was routed')
}

/** The message has the client's text only in a short form that is harmless wherever it goes. */
export function unknownVersion (name: string, known: string): Error {
  const shown = name.slice(0, 32).replace(/[^\w.-]/g, '?') + (name.length > 32 ? '...' : '')
  return new FST_ALIAS_VERSION_UNKNOWN(shown, known)
}
