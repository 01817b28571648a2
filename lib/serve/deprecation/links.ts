import type { FastifyRequest } from 'fastify'
import type { Dictionary } from '../../model/values.js'
import { compileFiller } from '../../plan/deprecation/fill.js'
import type { Target } from '../../plan/deprecation/targets.js'
import type { PlannedRoute } from '../../plan/planned-route.js'
import { versionReader } from '../versions/hooks.js'

/** A target's URL for one request, if it has one. */
export type UrlFor = (request: FastifyRequest) => string | undefined

export function linkTo ({ alias }: PlannedRoute, target: Target): UrlFor {
  const fill = compileFiller(target, Object.assign(Object.create(null), alias.entry.params))
  return (request) => fill(request.params as Dictionary)
}

/**
 * A link to another path of the same route. A client sends its headers again, but a version in the
 * query would be lost.
 */
export function siblingLinkTo (route: PlannedRoute, target: Target): UrlFor {
  const link = linkTo(route, target)
  const key = route.versions?.isNegotiated ? route.versions.versioning.query : undefined
  if (key === undefined) return link

  const versionOf = versionReader(route)
  const parameter = `${target.search === '' ? '?' : '&'}${encodeURIComponent(key)}=`
  return (request) => {
    const url = link(request)
    const version = versionOf(request)
    return url && version && url + parameter + version.name
  }
}
