import type { Dictionary } from '../../model/values.js'
import { compileFiller, encodeReference } from '../../plan/deprecation/fill.js'
import type { Target } from '../../plan/deprecation/targets.js'
import type { ServedRoute, UrlFor } from '../served-route.js'
import { readsAs } from '../url-rules.js'
import { versionReader } from '../versions/hooks.js'

export function linkTo (route: ServedRoute, target: Target): UrlFor {
  const link = filledLinkTo(route, target)
  return target.origin === '' ? underBasePath(route, link) : link
}

export function pageLinkTo (route: ServedRoute, reference: string): UrlFor {
  const encoded = encodeReference(reference)
  const isPath = /^\/(?!\/)/.test(encoded)
  return isPath ? underBasePath(route, () => encoded) : () => encoded
}

function underBasePath ({ basePath }: ServedRoute, link: UrlFor): UrlFor {
  if (basePath === undefined) return link
  return (request) => {
    const path = link(request)
    const base = path && basePath(request)
    return base === undefined ? undefined : base + path
  }
}

function filledLinkTo ({ alias, urlRules }: ServedRoute, target: Target): UrlFor {
  const fixed = Object.assign(Object.create(null), alias.entry.params)
  const maxLength = target.origin === '' ? urlRules.maxParamLength : Infinity
  const fill = compileFiller(target, fixed, maxLength)
  const { fixedQuery, search } = target
  if (!fixedQuery || search === '') return (request) => fill(request.params as Dictionary)

  // The app's query parser can be reached only through a request, so the first one tests it.
  let isReadBack: boolean | undefined
  return ({ params, raw }) => {
    isReadBack ??= readsAs(urlRules.parseQuery(search.slice(1), raw), fixedQuery)
    return isReadBack ? fill(params as Dictionary) : undefined
  }
}

/**
 * A link to another path of the same route, in the same version. A client that follows it sends its
 * headers again, but a version in the query string has to be written into the link.
 */
export function siblingLinkTo (route: ServedRoute, target: Target): UrlFor {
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
