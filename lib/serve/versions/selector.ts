import {
  FST_ALIAS_PINNED_FAILED, FST_ALIAS_RESOLVE_FAILED, FST_ALIAS_VERSION_CONFLICT,
  FST_ALIAS_VERSION_REQUIRED, FST_ALIAS_VERSION_UNKNOWN
} from '../../errors.js'
import { cached, present } from '../../model/values.js'
import { namesOf, type Versioning } from '../../declare/versioning.js'
import type { ServedRoute } from '../served-route.js'
import type { UrlRules } from '../url-rules.js'
import { isPreflight, kSelections, type RawRequest, type Selection } from './selection.js'
import { readVersionsAsked, versionCalled, waysToAsk, type Asked } from './sources.js'

type Selected = readonly [Selection]

const selectors = new WeakMap<Versioning, VersionSelector>()

export function selectorOf ({ alias: { versioning }, urlRules }: ServedRoute): VersionSelector {
  return cached(selectors, versioning!, () => new VersionSelector(versioning!, urlRules))
}

/** Chooses a request's version. It keeps nothing that a client sent. */
export class VersionSelector {
  readonly #versioning: Versioning
  readonly #urlRules: UrlRules
  readonly #read: (raw: RawRequest) => Selected
  /** For each version's exact name, its selection, already in the list that a request keeps. */
  readonly #named: Map<string, Selected>
  readonly #pinned: Map<string, Selected>
  readonly #pending: Selected | undefined
  readonly #unnamed: Selected

  constructor (versioning: Versioning, urlRules: UrlRules) {
    const { versions, header, query, mediaType, resolve, pinned, default: version } = versioning
    const byName = (isNamed: boolean) => new Map(versions.map((version) =>
      [version.name, [{ versioning, version, isNamed }] as Selected]))
    const required = () => new FST_ALIAS_VERSION_REQUIRED(waysToAsk(versioning), namesOf(versioning))

    this.#versioning = versioning
    this.#urlRules = urlRules
    this.#named = byName(true)
    this.#read = (query ?? mediaType ?? resolve) === undefined
      ? this.#headerReader(header?.toLowerCase())
      : (raw) => this.#readEverySource(raw)
    this.#pinned = byName(false)
    this.#pending = pinned && [{ versioning, error: notAsked, isNamed: false, isPending: true }]
    this.#unnamed = version === undefined
      ? [{ versioning, error: required, isNamed: false }]
      : [{ versioning, version, isNamed: false, isDefault: true }]
  }

  /** Never throws: the router calls it where no error handler could catch that. */
  select (raw: RawRequest): Selection {
    const made = raw[kSelections]
    const first = (made ?? (raw[kSelections] = this.#read(raw)))[0]!
    return first.versioning === this.#versioning ? first : this.#selectBeside(raw, made!)
  }

  /** The URL has also matched a route of another versioning. */
  #selectBeside (raw: RawRequest, made: readonly Selection[]): Selection {
    const known = made.find(({ versioning }) => versioning === this.#versioning)
    if (known !== undefined) return known
    const [selection] = this.#read(raw)
    raw[kSelections] = [...made, selection]
    return selection
  }

  /** Settles a pending selection with what `pinned` returned. */
  pin (raw: RawRequest, name: unknown): void {
    if (name === undefined || name === null) return this.#replace(raw, this.#unnamed)
    const exact = this.#pinned.get(name as string)
    if (exact !== undefined) return this.#replace(raw, exact)

    const version = typeof name === 'string' ? versionCalled(this.#versioning, name) : undefined
    if (version !== undefined) return this.pin(raw, version.name)
    const problem = `returned none of the versions ${namesOf(this.#versioning)}`
    this.failToPin(raw, new FST_ALIAS_PINNED_FAILED(problem, { cause: name }))
  }

  failToPin (raw: RawRequest, cause: unknown): void {
    const error = () => cause instanceof Error
      ? cause
      : new FST_ALIAS_PINNED_FAILED('threw something other than an Error', { cause })
    this.#replace(raw, [{ versioning: this.#versioning, error, isNamed: false }])
  }

  #replace (raw: RawRequest, selected: Selected): void {
    const made = raw[kSelections]!
    raw[kSelections] = made === this.#pending
      ? selected
      : made.map((other) => other.versioning === this.#versioning ? selected[0] : other)
  }

  /** Most requests send a version's exact name, or none. */
  #headerReader (header: string | undefined): (raw: RawRequest) => Selected {
    if (header === undefined) return (raw) => this.#withoutName(raw)
    const named = this.#named
    return (raw) => {
      const sent = raw.headers[header]
      if (sent === undefined) return this.#withoutName(raw)
      return named.get(sent as string) ?? this.#readEverySource(raw)
    }
  }

  #readEverySource (raw: RawRequest): Selected {
    try {
      const asked = readVersionsAsked(raw, this.#versioning, this.#urlRules)
      const selected = this.#choose(asked) ?? this.#withoutName(raw)
      return asked.isLabelled ? [{ ...selected[0], isLabelled: true }] : selected
    } catch (cause) {
      const error = cause instanceof Error ? cause : new FST_ALIAS_RESOLVE_FAILED({ cause })
      return this.#refuse(() => error)
    }
  }

  #choose ({ names, accepted }: Asked): Selected | undefined {
    const find = (name: string) => versionCalled(this.#versioning, name)
    const unknown = [...names, ...accepted].find((name) => find(name) === undefined)
    if (unknown !== undefined) {
      return this.#refuse(() => unknownVersion(unknown, namesOf(this.#versioning)))
    }

    const named = present(names.map(find))
    const acceptable = present(accepted.map(find)).sort((a, b) => b.index - a.index)
    const [version] = [...named, ...acceptable]
    if (version === undefined) return undefined

    const other = named.find((one) => one !== version) ??
      (acceptable.includes(version) ? undefined : acceptable[0])
    if (other !== undefined) {
      return this.#refuse(() => new FST_ALIAS_VERSION_CONFLICT(version.name, other.name))
    }
    const selected = this.#named.get(version.name)!
    return named.length === 0 && acceptable.length > 1 ? [{ ...selected[0], acceptable }] : selected
  }

  #withoutName (raw: RawRequest): Selected {
    if (!isPreflight(raw)) return this.#pending ?? this.#unnamed
    const versioning = this.#versioning
    const version = versioning.default ?? versioning.versions.at(-1)
    return [{ versioning, version, isNamed: false }]
  }

  #refuse (error: () => Error): Selected {
    return [{ versioning: this.#versioning, error, isNamed: true }]
  }
}

function notAsked (): Error {
  return new FST_ALIAS_PINNED_FAILED('could not be called before the request was routed')
}

/** Repeats the client's text only in a short form that is harmless wherever the message ends up. */
export function unknownVersion (name: string, known: string): Error {
  const shown = name.slice(0, 32).replace(/[^\w.-]/g, '?') + (name.length > 32 ? '...' : '')
  return new FST_ALIAS_VERSION_UNKNOWN(shown, known)
}
