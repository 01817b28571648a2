import type { FastifyInstance, HTTPMethods } from 'fastify'
import { FSTWRN_ALIAS_OPTION_IGNORED } from '../../warnings.js'
import { toRouterKey, toRouterUrl, type Path } from '../../model/path.js'
import { cached } from '../../model/values.js'
import { segmentsOf, versionOfSegment, type Versioning } from '../../declare/versioning.js'
import type { Versioned } from '../../plan/planned-route.js'
import { pathUnder, prefixBeforeVersion } from '../../plan/versions/segment.js'
import type { ServedRoute } from '../../serve/served-route.js'
import type { UrlRules } from '../../serve/url-rules.js'
import {
  kRoutedUrl, showAs, textOf, withOtherSegment, type HiddenRequest
} from '../../serve/versions/hidden-segment.js'
import { isPreflight } from '../../serve/versions/selection.js'
import { findRouteFor, urlRulesOf } from '../environment.js'
import { MISS_CONSTRAINT } from '../keys.js'

/** Where the app has declared routes of one versioning. */
interface Area {
  /** The segments before the version, where a colon is a parameter. */
  head: string[]
  /** The first version of each segment that the app wrote, by what follows that segment. */
  declared: Map<string, Map<string, number>>
}

/**
 * Hides the version segment of a URL that has no route, so that `/api/v2/tasks/x` reaches the
 * not-found handler of `/api/tasks`. Fastify has no hook between its router and its choice of that
 * handler. So this adds a catch-all route with a constraint that never matches. The router asks
 * that constraint before it gives up, and Fastify chooses the handler by the URL that it leaves.
 */
class Misses {
  readonly #root: FastifyInstance
  readonly #rules: UrlRules
  readonly #areas = new Map<Versioning, Area>()

  constructor (root: FastifyInstance) {
    this.#root = root
    this.#rules = urlRulesOf(root)
    // While it fills a store, the router asks with the route's own value, which is a string.
    const get = (asked: HiddenRequest | string) => {
      if (typeof asked === 'object') this.#hide(asked)
      return 0
    }
    root.addConstraintStrategy({
      name: MISS_CONSTRAINT,
      storage: () => ({ get, set () {} }),
      deriveConstraint: (raw: HiddenRequest) => raw
    } as never)
  }

  /** Adds the catch-all route for a versioning, as narrow as its names allow: `/api/v*`. */
  watch (versioning: Versioning, head: Path): Area {
    return cached(this.#areas, versioning, () => {
      this.#addCatchAll(versioning, head)
      return { head: toRouterKey(head).split('/').slice(1), declared: new Map() }
    })
  }

  #addCatchAll (versioning: Versioning, head: Path): void {
    const url = `${toRouterUrl(head)}/${segmentsOf(versioning).reduce(commonStartOf)}*`
    try {
      this.#root.route({
        method: this.#root.supportedMethods.slice() as HTTPMethods[],
        url,
        constraints: { [MISS_CONSTRAINT]: `never served (${this.#areas.size + 1})` },
        schema: { hide: true },
        config: { swaggerTransform: false },
        handler: String
      })
    } catch (error) {
      // An app's `onRoute` hook may demand something of every route, such as a role.
      FSTWRN_ALIAS_OPTION_IGNORED('hideSegment',
        `not-found handlers will see the segment, because the route ${url} was refused ` +
        `(${String(error)}). Register the plugin before the onRoute hook that refuses it`)
    }
  }

  add ({ alias, versions: { versioning } }: Versioned<ServedRoute>): void {
    const { head, declared } = this.watch(versioning, prefixBeforeVersion(alias.prefix))
    const next = toRouterKey(pathUnder(alias, '')).split('/')[head.length + 1] ?? ''
    const { declaredSegment = '' } = alias
    const first = versionOfSegment(versioning, declaredSegment, true)?.index ?? -1
    cached(declared, this.#fold(next), () => new Map()).set(declaredSegment, first)
  }

  #hide (raw: HiddenRequest): void {
    const url = raw[kRoutedUrl] ?? raw.url!
    for (const [versioning, area] of this.#areas) {
      const shown = this.#asDeclared(url, versioning, area)
      if (shown === undefined || shown === url) continue
      // The router may yet find a route with a parameter or a wildcard in the version's place.
      // That one keeps its URL. But a preflight asks for another route, whichever one answers it.
      if (!isPreflight(raw) && findRouteFor(this.#root, raw, url, raw) !== null) return
      raw[kRoutedUrl] = url
      return showAs(raw, shown)
    }
  }

  /**
   * The URL under the segment that the app wrote for the routes next to it. Failing that: under
   * its own segment if the app wrote that, or under none if it wrote none, or under the last one.
   */
  #asDeclared (url: string, versioning: Versioning, { head, declared }: Area): string | undefined {
    const { cutAfter, ignoresCase } = this.#rules
    const textAt = (depth: number) => this.#fold(textOf(cutAfter(depth, url)[1]))
    const version = versionOfSegment(versioning, textAt(head.length), ignoresCase)
    const isInHead = (text: string, at: number) =>
      text.includes(':') || this.#fold(text) === textAt(at)
    if (version === undefined || !head.every(isInHead)) return undefined

    const reaching = (segments: Map<string, number> | undefined) =>
      [...segments ?? []].filter(([, first]) => first <= version.index)
    const nearby = reaching(declared.get(textAt(head.length + 1)))
    const anywhere = [...declared.values()].flatMap(reaching)
    const newest = (segments: [string, number][]) => segments.sort((a, b) => b[1] - a[1])[0]
    const [segment = ''] = newest(nearby) ??
      anywhere.find(([, first]) => first === version.index) ??
      anywhere.find(([written]) => written === '') ??
      newest(anywhere) ?? []
    return withOtherSegment(cutAfter(head.length, url), segment)
  }

  #fold (text: string): string {
    return this.#rules.ignoresCase ? text.toLowerCase() : text
  }
}

function commonStartOf (first: string, second: string): string {
  return second.startsWith(first) ? first : commonStartOf(first.slice(0, -1), second)
}

const missesByRoot = new WeakMap<FastifyInstance, Misses>()

export function missesOf (root: FastifyInstance): Misses {
  return cached(missesByRoot, root, () => new Misses(root))
}
