import FindMyWay from 'find-my-way'
import { toRouterKey, toRouterUrl } from '../../model/path.js'
import { groupBy } from '../../model/values.js'
import { versionOfSegment, type Versioning } from '../../declare/versioning.js'
import type { Versioned } from '../../plan/planned-route.js'
import { pathOfRouteUnder } from '../../plan/forms.js'
import { includes } from '../../plan/versions/ranges.js'
import { prefixBeforeVersion } from '../../plan/versions/segment.js'
import type { ResponseEdit } from '../response-hooks.js'
import type { ServedRoute } from '../served-route.js'
import { segmentChanger, textOf } from './hidden-segment.js'
import { versionReader } from './hooks.js'

type Route = Versioned<ServedRoute>
type Router = ReturnType<typeof FindMyWay>

/**
 * A handler that never sees the version segment writes its `Location` without one, which would send
 * a v2 client to v1. This knows the declared paths of one versioning, and puts the segment back.
 */
export class Locations {
  readonly #versioning: Versioning
  readonly #routes: Route[] = []
  /** A router of the declared paths. Fastify's own does not tell which route it has found. */
  #declared: Router | undefined

  constructor (versioning: Versioning) {
    this.#versioning = versioning
  }

  add (route: Route): void {
    this.#routes.push(route)
  }

  editFor (route: Route): ResponseEdit {
    const versionOf = versionReader(route)
    return (request, reply) => {
      const location = reply.getHeader('location')
      if (typeof location !== 'string' || !/^\/(?![/\\])/.test(location)) return
      const base = route.basePath?.(request) ?? ''
      const ownBase = location.startsWith(`${base}/`) ? base : ''
      const path = location.slice(ownBase.length)
      const version = versionOf(request)
      const target = version && this.#routesAt(path, route)
        .find(({ alias }) => includes(alias.range, version.index))
      if (target === undefined) return

      const { declaredSegment = '', prefix } = target.alias
      const head = toRouterKey(prefixBeforeVersion(prefix))
      const change = segmentChanger(route.urlRules, head, declaredSegment, route.versions.segment)
      const moved = change(path)
      // v2's handler may send a client on to v1's. The client's segment would bring it back here.
      const isLoop = request.originalUrl.endsWith(moved) && target.key !== route.key
      if (!isLoop) reply.header('location', ownBase + moved)
    }
  }

  /** The routes that were declared with this path. */
  #routesAt (path: string, { scope, urlRules }: Route): Route[] {
    this.#declared ??= routerOf(this.#routes, urlRules.ignoresCase)
    const found = this.#declared.find('GET', path)
    if (!found?.store) return []

    // `/docs` fits a versioned `/:slug`, but the app's router prefers the route with less to match.
    const served = scope.findRoute({ method: 'GET', url: path })
    const countOf = ({ params }: { params: object }) => Object.keys(params).length
    if (served !== null && countOf(served) < countOf(found)) return []

    // `/api/v1/x` fits `/api/*` too, but has its segment already.
    return (found.store as Route[]).filter(({ alias }) => {
      const depth = toRouterKey(prefixBeforeVersion(alias.prefix)).split('/').length - 1
      const [, segment] = urlRules.cutAfter(depth, path)
      const named = versionOfSegment(this.#versioning, textOf(segment), urlRules.ignoresCase)
      return named === undefined || alias.declaredSegment
    })
  }
}

function routerOf (routes: Route[], ignoresCase: boolean): Router {
  // Fastify has checked these patterns, and the handler has written the path.
  const lenient = { allowUnsafeRegex: true, maxParamLength: Infinity, ignoreTrailingSlash: true }
  const router = FindMyWay({ ...lenient, caseSensitive: !ignoresCase })
  const urlOf = (route: Route) => toRouterUrl(pathOfRouteUnder(route, route.declaredSegment))

  for (const [url, declared] of groupBy(routes, urlOf)) {
    // Two patterns that differ in a name or a trailing slash are one for the router.
    const known = router.findRoute('GET', url.replace(/(?<=.)\/$/, ''))
    if (known === null) router.on('GET', url, String, declared)
    else (known.store as Route[]).push(...declared)
  }
  return router
}
