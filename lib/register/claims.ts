import { isDeepStrictEqual } from 'node:util'
import type { FastifyInstance } from 'fastify'
import { FST_ALIAS_ROUTE_CLASH, FST_ALIAS_TOO_MANY_SHAPES } from '../errors.js'
import { toRouterKey, toRouterUrl, type Path } from '../model/path.js'
import { toList } from '../model/values.js'
import { NO_OPTIONS } from '../declare/declaration.js'
import { isNegotiated, nameOf, versionsOf, type PlannedRoute } from '../plan/planned-route.js'
import { isEveryVersion } from '../plan/versions/ranges.js'
import { hasRouterOption } from './environment.js'
import { settleTakeovers } from './whole-app/takeover.js'

// A limit of find-my-way.
const MAX_ROUTES_PER_URL = 31

/** Who serves each method and URL, so that a clash can name both sides. */
export class Claims {
  readonly #routes = new Map<string, PlannedRoute[]>()
  readonly #keyOf: RouteKey

  constructor (app: FastifyInstance) {
    this.#keyOf = routeKeyIn(app)
  }

  /**
   * Claims all of `routes`, or throws and claims none. Returns the routes to register: all but
   * those that are taken over, and those that `respells` finds to be the same as another.
   */
  add (routes: PlannedRoute[]): PlannedRoute[] {
    const added = new Map<string, PlannedRoute[]>()
    const claimantsOf = (key: string) => added.get(key) ?? this.#routes.get(key) ?? []
    const claimed = routes.filter((route) => {
      const key = this.#keyOf(route.method, route.path)
      const others = claimantsOf(key)
      settleTakeovers(route, (method) => claimantsOf(this.#keyOf(method, route.path)))
      if (route.isTakenOver) return false

      const rival = others.find((other) => !other.isTakenOver && clashes(other, route))
      if (rival !== undefined && respells(route, rival)) return false
      if (rival !== undefined && !isPlainDuplicate(route, rival)) {
        throw clashError(route, nameOf(rival), [route, rival].some(isPlain))
      }
      if (others.length >= MAX_ROUTES_PER_URL) {
        throw new FST_ALIAS_TOO_MANY_SHAPES(nameOf(route), MAX_ROUTES_PER_URL)
      }
      added.set(key, [...others, route])
      return true
    })
    for (const [key, claimants] of added) this.#routes.set(key, claimants)
    return claimed.filter(({ isTakenOver }) => !isTakenOver)
  }

  isClaimed (method: string, path: Path): boolean {
    return this.#routes.has(this.#keyOf(method, path))
  }

  /** True if a newer version has another route for the same method and URL. */
  isSuperseded ({ method, path, versions }: PlannedRoute): boolean {
    if (versions === undefined) return false
    const rivals = toList(this.#routes.get(this.#keyOf(method, path)))
      .filter(({ isTakenOver }) => !isTakenOver)
    return rivals.some((other) => (other.versions?.last ?? -1) > versions.last)
  }

  /** Frees the memory, once no route can be added. */
  clear (): void {
    this.#routes.clear()
  }
}

export type RouteKey = (method: string, path: Path) => string

/** Gives equal keys to the paths that the app's router takes for one. */
export function routeKeyIn (app: FastifyInstance): RouteKey {
  const ignoresDuplicateSlashes = hasRouterOption(app, 'ignoreDuplicateSlashes')
  const ignoresTrailingSlash = hasRouterOption(app, 'ignoreTrailingSlash')
  const ignoresCase = hasRouterOption(app, 'caseSensitive', false)
  return (method, path) => {
    let key = toRouterKey(path)
    if (ignoresDuplicateSlashes) key = key.replace(/\/+/g, '/')
    if (ignoresTrailingSlash) key = key.replace(/\/$/, '')
    if (ignoresCase) key = key.toLowerCase()
    return `${method} ${key}`
  }
}

/**
 * True if two entries of one declaration differ only by a trailing slash that the router ignores.
 * The second can be dropped then, provided that it has no options, such as a guard, to lose.
 */
function respells (route: PlannedRoute, rival: PlannedRoute): boolean {
  const isBare = ({ alias }: PlannedRoute) => alias.entry.options === NO_OPTIONS
  const [own, other] = [route, rival].map(({ path }) => toRouterUrl(path))
  return route.canonicalAlias === rival.canonicalAlias &&
    isBare(route) && (isBare(rival) || rival.alias === rival.canonicalAlias) &&
    (own === `${other}/` || other === `${own}/`)
}

/** True for a plain route that Fastify will refuse itself, with the error that users know. */
function isPlainDuplicate (route: PlannedRoute, rival: PlannedRoute): boolean {
  return isPlain(route) &&
    route.versions?.versioning === rival.versions?.versioning &&
    isDeepStrictEqual(route.alias.range, rival.alias.range) &&
    isDeepStrictEqual(versionsOf(route), versionsOf(rival))
}

function isPlain ({ alias }: PlannedRoute): boolean {
  return alias.declaration.plain !== undefined
}

function clashes (first: PlannedRoute, second: PlannedRoute): boolean {
  const { constraints } = first.alias.settings
  if (!isDeepStrictEqual(constraints, second.alias.settings.constraints)) return false
  const [one, other] = [first, second].filter(isNegotiated)
  if (one === undefined) return true

  // An unversioned route can stand behind a versioned one, if some version falls through to it.
  if (other === undefined) return isEveryVersion(one.alias.range, one.versions.versioning)

  const names = new Set(versionsOf(one).map(({ name }) => name))
  return versionsOf(other).some(({ name }) => names.has(name))
}

export function clashError (route: PlannedRoute, rival: string, hasPlain = false): Error {
  const inVersions = hasPlain
    ? 'End one with "until". To give that to a plain route, write it as aliasRoute.'
    : 'End one with "until", or give one a later "since" and put both inside one versioned router.'
  const advice = route.versions ? inVersions : 'Remove one, or change its path or method.'
  return new FST_ALIAS_ROUTE_CLASH(nameOf(route), rival, advice)
}
