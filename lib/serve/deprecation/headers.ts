import type { FastifyReply } from 'fastify'
import { localTarget } from '../../plan/deprecation/targets.js'
import { fixedQueryOf } from '../../plan/query.js'
import type { ResponseEdit } from '../response-hooks.js'
import type { ServedRoute } from '../served-route.js'
import { siblingLinkTo } from './links.js'
import { noticeReader } from './notice.js'

/** Sends `Deprecation`, `Sunset` and their links. Undefined for a route that is not deprecated. */
export function deprecationHeaders (route: ServedRoute): ResponseEdit | undefined {
  const noticeFor = noticeReader(route)
  if (noticeFor === undefined) return undefined

  return (request, reply) => {
    const notice = noticeFor(request)
    if (notice === undefined) return
    const { deprecationHeader, sunsetHeader, pageLink, successorLink } = notice
    reply.header('deprecation', deprecationHeader)
    if (sunsetHeader !== undefined) reply.header('sunset', sunsetHeader)

    const page = pageLink?.(request)
    if (page !== undefined) addLink(reply, `<${page}>; rel="deprecation"`)
    const successor = successorLink?.(request)
    if (successor !== undefined) addLink(reply, `<${successor}>; rel="successor-version"`)
  }
}

export function canonicalLinkHeader (route: ServedRoute): ResponseEdit | undefined {
  if (!route.alias.settings.canonicalLink || route.isCanonical) return undefined
  const link = siblingLinkTo(route, localTarget(route.canonical, fixedQueryOf(route)))
  return (request, reply) => {
    const url = link(request)
    if (url !== undefined) addLink(reply, `<${url}>; rel="canonical"`)
  }
}

function addLink (reply: FastifyReply, link: string): void {
  const existing = reply.getHeader('link')
  if (existing === undefined) {
    reply.header('link', link)
    return
  }
  // An error passes here twice: by onError, then by onSend.
  const links = [existing].flat().join(', ')
  if (!links.includes(link)) reply.header('link', `${links}, ${link}`)
}
