import type { Declaration } from '../declare/declaration.js'
import type { Group } from '../declare/group.js'
import { planAliases } from './aliases.js'
import type { RouteSchema } from './merge-schemas.js'
import { expandOptional, isRoot, joinPaths, toShape, toUrl, type Path } from './path.js'
import type { Alias, Environment, PlannedRoute } from './planned-route.js'
import { place } from './surroundings.js'

type Form = Pick<PlannedRoute, 'path' | 'form'>

const BODYLESS = ['GET', 'HEAD', 'TRACE']

/** Multiplies a declaration, or all those in a group, into the flat list of routes that serve them. */
export function planRoutes (root: Declaration | Group, environment: Environment): PlannedRoute[] {
  const families = place(root, environment).map((placement) => planAliases(placement, environment))
  return settleHeadRoutes(families.flatMap((aliases) => aliases.flatMap((alias) => planAlias(alias, aliases, environment))))
}

function planAlias (alias: Alias, siblings: Alias[], environment: Environment): PlannedRoute[] {
  const first = siblings[0]!
  const canonical = joinPaths(first.prefix, first.path)
  const url = toUrl(joinPaths(alias.prefix, alias.path))

  return alias.methods.flatMap((method) => formsOf(alias, alias.prefix, environment).map((form) => ({
    ...form,
    alias,
    method,
    url,
    canonicalUrl: toUrl(canonical),
    prefix: alias.prefix,
    canonicalAlias: first,
    canonical,
    redirect: alias.entry.redirect,
    isCanonical: alias === first,
    schema: schemaFor(method, alias, siblings),
    hasOwnHead: false
  })))
}

function formsOf ({ path, settings }: Alias, prefix: Path, environment: Environment): Form[] {
  if (prefix.length === 0 || !isRoot(path)) {
    return expandOptional([...prefix, ...path]).map((form, at) => ({ path: form, form: at === 0 ? 'full' : 'short' }))
  }

  const slashed = [...prefix, '/']
  const wanted = settings.passThrough.prefixTrailingSlash
  // A scope whose own prefix ends in a slash cannot register a URL without it.
  if (wanted === 'slash' || toUrl(slashed) === environment.prefix) return [{ path: slashed, form: 'full' }]
  if (wanted === 'no-slash' || environment.ignoreTrailingSlash) return [{ path: prefix, form: 'full' }]
  return [{ path: prefix, form: 'full' }, { path: slashed, form: 'slash' }]
}

function schemaFor (method: string, { declaration, settings: { schema } }: Alias, siblings: Alias[]): RouteSchema {
  if (!BODYLESS.includes(method) || schema.body === undefined) return schema

  // A route's own body schema that no method can use is a mistake, which Fastify reports.
  const isUsed = siblings.some(({ methods }) => methods.some((other) => !BODYLESS.includes(other)))
  if (!isUsed && declaration.options.schema?.body !== undefined) return schema
  const { body, ...bodyless } = schema
  return bodyless
}

// Fastify generates a HEAD route for each GET, and would then refuse the explicit one.
function settleHeadRoutes (routes: PlannedRoute[]): PlannedRoute[] {
  const heads = routes.filter(({ method }) => method === 'HEAD')
  if (heads.length === 0) return routes

  const shapes = new Set(heads.map(({ path }) => toShape(path)))
  const others = routes.filter(({ method }) => method !== 'HEAD')
  return [...others.map((route) => ({ ...route, hasOwnHead: shapes.has(toShape(route.path)) })), ...heads]
}
