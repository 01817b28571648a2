import { isDeepStrictEqual } from 'node:util'
import type { RouteSchema } from '../model/merge-schemas.js'
import { toRouterKey } from '../model/path.js'
import { toList } from '../model/values.js'
import { RouteHistories } from '../history/route-history.js'
import { planAliases } from './aliases.js'
import { formsOf } from './forms.js'
import type { Placement } from './placement.js'
import { planPlainAlias } from './plain-alias.js'
import type { Alias, Environment, PlannedRoute } from './planned-route.js'
import { includes, newestIn, type ServedVersions } from './versions/ranges.js'
import { Replacements } from './versions/replacements.js'
import { pathCache, withSegment, type PathCache } from './versions/segment.js'
import { splitByVersion } from './versions/split.js'

interface Context {
  /** The aliases of one declaration in one place. */
  siblings: Alias[]
  replacements: Replacements
  histories: RouteHistories
  locate: PathCache
  environment: Environment
}

type Shape = Pick<PlannedRoute, 'schema' | 'adapter'>

/** Multiplies declarations into the flat list of routes that serve them. */
export function planRoutes (placements: Placement[], environment: Environment): PlannedRoute[] {
  const families = placements.map((placement) => placement.member.plain
    ? [planPlainAlias(placement, environment)]
    : planAliases(placement, environment))
  const replacements = new Replacements(families.flat())
  const histories = new RouteHistories(environment.getSchema)
  const routes = families.flatMap((siblings) => {
    const context = { siblings, replacements, histories, locate: pathCache(), environment }
    return siblings.flatMap((alias) =>
      alias.methods.flatMap((method) => planMethod(alias, method, context)))
  })
  return settleHeadRoutes(routes)
}

function planMethod (alias: Alias, method: string, context: Context): PlannedRoute[] {
  const { siblings, replacements, histories, locate } = context
  const { entry, versioning } = alias
  const schema = schemaFor(method, alias, context)
  const history = histories.of(`${method} ${locate(alias, '').url}`, schema, versioning)
  const editsQuery = entry.query !== undefined || entry.rename.query.size > 0
  const shapeAt = (version: number) => history?.at(version, editsQuery) ?? { schema }
  if (versioning === undefined) return planUrl(alias, method, shapeAt(0), undefined, context)

  // The canonical entry can change wherever an earlier entry begins or ends.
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
  const { siblings, replacements, locate, environment } = context
  const segment = versions?.segment ?? ''
  const pinned = versions?.isNegotiated === false ? newestIn(versions) : undefined
  // The legacy URLs and those under a version's other names are aliases of the ones under its name.
  const canonicalSegment = pinned?.name ?? ''
  const canonicalAlias = versions === undefined
    ? siblings[0]!
    : replacements.canonicalIn(siblings, method, versions.first)
  const deprecation = pinned?.deprecation ?? canonicalAlias.settings.deprecation
  const isOutdated = pinned !== undefined && deprecation !== undefined
  const { isAbsolute } = alias.entry
  const prefix = withSegment(alias.prefix, isAbsolute ? canonicalSegment : segment)

  return formsOf(alias, segment, environment).map(({ path, form }) => ({
    alias,
    method,
    path,
    form,
    versions,
    url: locate(alias, segment).url,
    canonicalUrl: locate(siblings[0]!, canonicalSegment).url,
    key: locate(siblings[0]!, '').url,
    prefix,
    canonicalAlias,
    canonical: locate(canonicalAlias, canonicalSegment).path,
    isCanonical: alias === canonicalAlias && (isAbsolute || segment === canonicalSegment),
    newer: isOutdated ? replacements.newerPathOf(alias, siblings, method, pinned.index) : undefined,
    redirect: alias === canonicalAlias ? undefined : alias.entry.redirect,
    schema: shape.schema,
    adapter: shape.adapter,
    hasOwnHead: false
  }))
}

function schemaFor (method: string, alias: Alias, { siblings, environment }: Context): RouteSchema {
  const { declaration, settings: { schema } } = alias
  if (schema.body === undefined || environment.takesBody(method)) return schema

  // A route's own body schema that no method can use is a mistake, which Fastify reports.
  const isUsed = declaration.plain === undefined &&
    siblings.some(({ methods }) => methods.some(environment.takesBody))
  if (!isUsed && declaration.options.schema?.body !== undefined) return schema
  const { body, ...bodyless } = schema
  return bodyless
}

// Fastify generates a HEAD route for each GET, and would then refuse an explicit one. Explicit ones
// go last: where one has only some of a GET's versions, the router prefers the later route.
function settleHeadRoutes (routes: PlannedRoute[]): PlannedRoute[] {
  const heads = routes.filter(({ method }) => method === 'HEAD')
  if (heads.length === 0 || heads[0]!.alias.declaration.plain) return routes

  const byShape = new Map<string, PlannedRoute[]>()
  for (const head of heads) {
    byShape.set(toRouterKey(head.path), [...byShape.get(toRouterKey(head.path)) ?? [], head])
  }
  const hasOwnHead = (route: PlannedRoute) =>
    toList(byShape.get(toRouterKey(route.path))).some((head) => covers(head, route))
  const others = routes.filter(({ method }) => method !== 'HEAD')
    .map((route) => ({ ...route, hasOwnHead: hasOwnHead(route) }))
  return [...others, ...heads]
}

function covers (head: PlannedRoute, route: PlannedRoute): boolean {
  if (!isDeepStrictEqual(head.alias.settings.constraints, route.alias.settings.constraints)) {
    return false
  }
  if (!head.versions?.isNegotiated) return true
  return route.versions?.versioning.id === head.versions.versioning.id &&
    includes(head.versions, route.versions.first) && includes(head.versions, route.versions.last)
}
