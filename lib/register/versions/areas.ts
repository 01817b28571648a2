import type { FastifyInstance } from 'fastify'
import { toRouterKey } from '../../model/path.js'
import { cached } from '../../model/values.js'
import { isVersioned, type Versioned } from '../../plan/planned-route.js'
import { prefixBeforeVersion, takesSegment } from '../../plan/versions/segment.js'
import type { ServedRoute } from '../../serve/served-route.js'
import { textOf } from '../../serve/versions/hidden-segment.js'
import { rootOf } from '../environment.js'
import { registriesOf } from '../registry.js'

/** The URLs that one versioning answers for. */
export interface Area {
  /** Any route of the area. */
  route: Versioned<ServedRoute>
  /** The segments before the version, or for an absolute alias all. A colon is a parameter. */
  head: string[]
  isAbsolute: boolean
  /** In a whole app: the version segments that the app has written in its own paths. */
  declaredSegments: Set<string | undefined>
}

const areasByRoot = new WeakMap<FastifyInstance, Area[]>()

function areasOf (root: FastifyInstance): Area[] {
  return cached(areasByRoot, root, () => {
    const areas = new Map<string, Area>()
    for (const route of registriesOf(root).flatMap(({ routes }) => routes).filter(isVersioned)) {
      const { alias, path, versions } = route
      const isAbsolute = !takesSegment(alias)
      const pattern = toRouterKey(isAbsolute ? path : prefixBeforeVersion(alias.prefix))
      const head = pattern.split('/').filter(Boolean)
      const create = () => ({ route, head, isAbsolute, declaredSegments: new Set<string>() })
      cached(areas, `${pattern} ${isAbsolute} ${versions.versioning.id}`, create)
        .declaredSegments.add(alias.declaredSegment)
    }
    return [...areas.values()].sort((first, second) => second.head.length - first.head.length)
  })
}

function covers ({ route: { urlRules }, head, isAbsolute }: Area, url: string): boolean {
  const fold = (text: string) => urlRules.ignoresCase ? text.toLowerCase() : text
  const textAt = (depth: number) => fold(textOf(urlRules.cutAfter(depth, url)[1]))
  const hasWildcard = head.at(-1)?.endsWith('*')
  const isInHead = (text: string, at: number) => /[:*]/.test(text) || fold(text) === textAt(at)
  return head.every(isInHead) && (!isAbsolute || hasWildcard || textAt(head.length) === '')
}

/** The areas that a URL is in, the most specific first. */
export function areasAt (scope: FastifyInstance, url: string): Area[] {
  return areasOf(rootOf(scope)).filter((area) => covers(area, url))
}
