import { isDeepStrictEqual } from 'node:util'
import type { RouteSchema } from '../model/merge-schemas.js'
import { toRouterKey } from '../model/path.js'
import { groupBy, isNonEmpty, toList, type NonEmpty } from '../model/values.js'
import { RouteHistories } from '../history/route-history.js'
import { planAliases } from './aliases.js'
import { formsOf } from './forms.js'
import type { Placement } from './placement.js'
import { planPlainAlias } from './plain-alias.js'
import {
  isVersionedAlias, type Alias, type AliasDraft, type Environment, type PlannedRoute
} from './planned-route.js'
import { canonicalOf } from './versions/canonical.js'
import { includes, newestIn, versionsIn, type ServedVersions } from './versions/ranges.js'
import { Replacements } from './versions/replacements.js'
import { pathCache, takesSegment, type PathCache } from './versions/segment.js'
import { splitByVersion } from './versions/split.js'
import { withVersions } from './versions/whole-app.js'

interface Context {
  /** The aliases of one declaration in one place. */
  siblings: NonEmpty<Alias>
  replacements: Replacements
  histories: RouteHistories
  pathOf: PathCache
  environment: Environment
}

type Shape = Pick<PlannedRoute, 'schema' | 'adapter'>

/** Multiplies declarations into the flat list of routes that serve them. */
export function planRoutes (placements: Placement[], environment: Environment): PlannedRoute[] {
  const families = placements.map((placement) => {
    const { plain } = placement.member
    const drafts: NonEmpty<AliasDraft> = plain
      ? [planPlainAlias(placement, plain, environment)]
      : planAliases(placement, environment)
    return withVersions(drafts, environment.wholeApps)
  })
  const replacements = new Replacements(families.flat())
  const histories = new RouteHistories(environment.getSchema)
  const routes = families.flatMap((siblings) => {
    const context = { siblings, replacements, histories, pathOf: pathCache(), environment }
    return siblings.flatMap((alias) =>
      alias.methods.flatMap((method) => planMethod(alias, method, context)))
  })
  return settleHeadRoutes(routes)
}

function planMethod (alias: Alias, method: string, context: Context): PlannedRoute[] {
  const { siblings, replacements, histories, pathOf } = context
  const { entry, versioning } = alias
  const schema = schemaFor(method, alias, context)
  const served = versioning ? versionsIn({ versioning, ...alias.range }) : []
  const history = histories.of(`${method} ${pathOf(alias, '').url}`, schema, versioning, served)
  const editsQuery = entry.query !== undefined || entry.rename.query.size > 0
  const shapeAt = (version: number) => history?.at(version, editsQuery) ?? { schema }
  if (!isVersionedAlias(alias)) return planUrl(alias, method, shapeAt(0), undefined, context)

  // Versions share a route only if they have the same schemas and the same canonical entry. The
  // canonical entry can change wherever an entry before this one begins or ends.
  const canonicalChanges = siblings.slice(0, siblings.indexOf(alias))
    .map((earlier) => replacements.rangeOf(earlier, method))
    .flatMap(({ first, last }) => [first, last + 1])
  const changes = [...canonicalChanges, ...history?.changes ?? []]
  return splitByVersion(alias, replacements.rangeOf(alias, method), changes)
    .flatMap((versions) => planUrl(alias, method, shapeAt(versions.first), versions, context))
}

function planUrl (
  alias: Alias,
  method: string,
  shape: Shape,
  versions: ServedVersions | undefined,
  context: Context
): PlannedRoute[] {
  const { siblings, replacements, pathOf, environment } = context
  const segment = versions?.segment ?? ''
  const versionInUrl = versions?.isNegotiated === false ? newestIn(versions) : undefined
  const canonical = canonicalOf(alias, method, versions, context)
  const canonicalAlias = canonical.alias
  const isDeprecated = versionInUrl?.deprecation ?? canonicalAlias.settings.deprecation
  const newer = isDeprecated && versionInUrl && isVersionedAlias(alias)
    ? replacements.newerPathOf(alias, siblings, method, versionInUrl.index)
    : undefined
  const hasCanonicalSegment = !takesSegment(alias) || segment === canonical.segment
  const [first] = siblings

  return formsOf(alias, segment, environment).map(({ path, form }) => ({
    alias,
    method,
    path,
    form,
    versions,
    url: pathOf(alias, segment).url,
    canonicalUrl: pathOf(first, canonical.segment).url,
    key: pathOf(first, first.declaredSegment ?? '').url,
    siblingSegment: canonical.siblingSegment,
    canonicalAlias,
    canonical: pathOf(canonicalAlias, canonical.segment).path,
    isCanonical: alias === canonicalAlias && hasCanonicalSegment,
    newer,
    redirect: alias === canonicalAlias ? undefined : alias.entry.redirect,
    schema: shape.schema,
    adapter: shape.adapter,
    hasOwnHead: false
  }))
}

/** The alias's schema, without `body` for a method that takes none. */
function schemaFor (method: string, alias: Alias, { siblings, environment }: Context): RouteSchema {
  const { declaration, settings: { schema } } = alias
  if (schema.body === undefined || environment.takesBody(method)) return schema

  // If no method of the route can use its own body schema, that stays, for Fastify to refuse.
  const isUsed = declaration.plain === undefined &&
    siblings.some(({ methods }) => methods.some(environment.takesBody))
  if (!isUsed && declaration.options.schema?.body !== undefined) return schema
  const { body, ...bodyless } = schema
  return bodyless
}

/**
 * Fastify generates a HEAD route for each GET, and would then refuse an explicit one. So a GET
 * whose HEAD is declared gets `hasOwnHead`. An explicit HEAD with only some of the GET's versions
 * stands beside the generated one instead, and goes last: the router prefers the later route.
 */
function settleHeadRoutes (routes: PlannedRoute[]): PlannedRoute[] {
  const heads = routes.filter(({ method }) => method === 'HEAD')
  if (!isNonEmpty(heads) || heads[0].alias.declaration.plain) return routes

  const byPath = groupBy(heads, ({ path }) => toRouterKey(path))
  const hasOwnHead = (route: PlannedRoute) =>
    toList(byPath.get(toRouterKey(route.path))).some((head) => covers(head, route))
  const others = routes.filter(({ method }) => method !== 'HEAD')
    .map((route) => ({ ...route, hasOwnHead: hasOwnHead(route) }))
  return [...others, ...heads]
}

/** True if `head` answers every request that the generated HEAD of `route` would. */
function covers (head: PlannedRoute, route: PlannedRoute): boolean {
  if (!isDeepStrictEqual(head.alias.settings.constraints, route.alias.settings.constraints)) {
    return false
  }
  if (!head.versions?.isNegotiated) return true
  return route.versions?.versioning.id === head.versions.versioning.id &&
    includes(head.versions, route.versions.first) && includes(head.versions, route.versions.last)
}
