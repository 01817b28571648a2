import type { IncomingMessage } from 'node:http'
import { unescape } from 'node:querystring'
import type { FastifyRequest } from 'fastify'
import { isSameSegment, takesSegment } from '../../plan/versions/segment.js'
import type { ServedRoute } from '../served-route.js'
import type { CutUrl, UrlRules } from '../url-rules.js'

/** The URL that the client sent. A raw request has it once its version segment has been hidden. */
export const kSentUrl = Symbol('fastify-alias-router.sent-url')

/** The URL that the router was given. It is kept if that found no route, or was rewritten. */
export const kRoutedUrl = Symbol('fastify-alias-router.routed-url')

export interface HiddenRequest extends IncomingMessage {
  originalUrl?: string
  [kSentUrl]?: string
  [kRoutedUrl]?: string
}

/** True if the route is served under another segment than the app is to see. */
export function hidesSegment ({ alias, versions, declaredSegment }: ServedRoute): boolean {
  if (!versions?.versioning.hideSegment || !takesSegment(alias)) return false
  return !isSameSegment(declaredSegment, versions.segment)
}

/** From here on, the app sees the request under `url`. */
export function showAs (raw: HiddenRequest, url: string): void {
  // `rewriteUrl` may have changed the URL already. Fastify then keeps the first in `originalUrl`.
  if (raw.originalUrl !== undefined) raw[kRoutedUrl] ??= raw.url
  raw[kSentUrl] ??= raw.originalUrl ?? raw.url
  raw.url = url
}

const kFirstRead = Symbol('fastify-alias-router.first-read')

/**
 * The getter of `request.originalUrl`. Fastify's own reads `raw.originalUrl`, which would not do:
 * @fastify/middie overwrites it. For any other request, this does what Fastify's does.
 */
export function originalUrl (this: FastifyRequest & { [kFirstRead]?: string }) {
  const raw: HiddenRequest = this.raw
  return raw[kSentUrl] ?? (this[kFirstRead] ??= raw.originalUrl || raw.url)
}

/** The text of a URL's segment, as the router compares it. */
export function textOf (segment: string): string {
  // Unlike `decodeURI`, this never throws.
  return unescape(segment.replace(/^\/+/, ''))
}

/** Puts a URL together again with another segment, or with none. */
export function withOtherSegment ([before, , after]: CutUrl, segment: string): string {
  if (segment !== '') return `${before}/${segment}${after}`
  const hasPath = after.startsWith('/') || !/^(\w+:\/\/[^/]*)?$/.test(before)
  return hasPath ? before + after : `${before}/${after}`
}

/**
 * Returns a function that exchanges the version segment of a URL, however the URL spells it.
 * @param head the pattern before the version, in which each parameter is a colon
 * @param from empty for a URL without a segment, as `to` may be
 */
export function segmentChanger (rules: UrlRules, head: string, from: string, to: string) {
  const depth = head.split('/').length - 1
  const usual = from === '' ? `${head}/` : `${head}/${from}/`
  const changed = to === '' ? head : `${head}/${to}`
  const restStart = usual.length - 1

  return (url: string): string => {
    if (url.startsWith(usual)) return changed + url.slice(restStart)
    const cut = rules.cutAfter(depth, url)
    const [before, segment, after] = cut
    if (from === '') return withOtherSegment([before, '', segment + after], to)
    // A plugin may have copied the route to a URL that has something else in this place.
    return isSameSegment(textOf(segment), from) ? withOtherSegment(cut, to) : url
  }
}
