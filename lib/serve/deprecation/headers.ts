import type { FastifyReply } from 'fastify'
import { localTarget } from '../../plan/deprecation/targets.js'
import { fixedQueryOf } from '../../plan/query.js'
import type { ResponseEdit } from '../response-hooks.js'
import type { ServedRoute } from '../served-route.js'
import { siblingLinkTo } from './links.js'
import { noticeReader } from './notice.js'

// The headers are set before the handler, and again as the response is sent. A reply keeps the
// links of the first time: validation may change the parameters, and so make a second, other link.
const kPageLink = Symbol('fastify-alias-router.page-link')
const kSuccessorLink = Symbol('fastify-alias-router.successor-link')
const kCanonicalLink = Symbol('fastify-alias-router.canonical-link')

type WithLinks = FastifyReply &
  { [kPageLink]?: string, [kSuccessorLink]?: string, [kCanonicalLink]?: string }

/** Sends `Deprecation`, `Sunset` and their links. Undefined for a route that is not deprecated. */
export function deprecationHeaders (route: ServedRoute): ResponseEdit | undefined {
  const noticeFor = noticeReader(route)
  if (noticeFor === undefined) return undefined

  return (request, reply: WithLinks) => {
    const notice = noticeFor(request)
    if (notice === undefined) return
    const { deprecationHeader, sunsetHeader, pageLink, successorLink } = notice
    reply.header('deprecation', deprecationHeader)
    if (sunsetHeader !== undefined) reply.header('sunset', sunsetHeader)

    if (pageLink) addLink(reply, reply[kPageLink] ??= linkOf(pageLink(request), 'deprecation'))
    addLink(reply, reply[kSuccessorLink] ??= linkOf(successorLink?.(request), 'successor-version'))
  }
}

export function canonicalLinkHeader (route: ServedRoute): ResponseEdit | undefined {
  if (!route.alias.settings.canonicalLink || route.isCanonical) return undefined
  const link = siblingLinkTo(route, localTarget(route.canonical, fixedQueryOf(route)))
  return (request, reply: WithLinks) => {
    addLink(reply, reply[kCanonicalLink] ??= linkOf(link(request), 'canonical'))
  }
}

/** Empty if there is no URL. */
function linkOf (url: string | undefined, relation: string): string {
  return url === undefined ? '' : `<${url}>; rel="${relation}"`
}

function addLink (reply: FastifyReply, link: string): void {
  if (link === '') return
  const existing = reply.getHeader('link')
  if (existing === undefined) {
    reply.header('link', link)
  } else if (existing !== link) {
    const links = [existing].flat().join(', ')
    if (!links.includes(link)) reply.header('link', `${links}, ${link}`)
  }
}
