import type { Dictionary } from '../../model/values.js'
import {
  operationsIn, type Document, type Operation, type ResponseObject
} from '../../document/openapi.js'
import { breaksUnder, broken, type Break, type Side } from '../breaks.js'
import { SchemaComparison } from '../schemas/comparison.js'
import { dereference } from '../schemas/keywords.js'
import { compareParameters, parameterListOf } from './parameters.js'
import { compareSecurity } from './security.js'

interface Content {
  content?: Dictionary<{ schema?: unknown }>
  required?: boolean
}

const PARTS = { path: 'params', query: 'querystring', header: 'headers', cookie: 'cookies' }
// These headers come and go with a deprecation, so no client can rely on them.
const NOTICE_HEADERS = ['deprecation', 'sunset', 'link', 'retry-after']

const JSON_TYPE = 'application/json'

const isSuccess = (status: string) => /^[23]/.test(status)

/** Compares the operations of a frozen document with today's. */
export class OperationComparison {
  readonly #frozen: Document
  readonly #current: Document
  readonly #schemas: Record<Side, SchemaComparison>

  constructor (frozen: Document, current: Document) {
    this.#frozen = frozen
    this.#current = current
    this.#schemas = {
      request: new SchemaComparison('request', frozen, current),
      response: new SchemaComparison('response', frozen, current)
    }
  }

  ofIncoming (before: Operation, after: Operation, oldUrl: string, newUrl: string): Break[] {
    const was = parameterListOf(this.#frozen, before, oldUrl, oldUrl)
    const is = parameterListOf(this.#current, after, newUrl, oldUrl)
    return [
      ...compareSecurity(this.#frozen, before, this.#current, after),
      ...Object.entries(PARTS).flatMap(([location, part]) =>
        breaksUnder(part, compareParameters(this.#schemas.request, location, was, is))),
      ...breaksUnder('body', this.#ofBody('request', before, after)),
      ...this.#ofResponses(before.responses, after.responses),
      ...this.#ofCallbacks(before, after)
    ]
  }

  /** For a webhook or callback. The client reads its request, so that is judged as a response. */
  ofOutgoing (before: Operation, after: Operation): Break[] {
    return breaksUnder('payload', this.#ofBody('response', before, after))
  }

  #ofCallbacks (before: Operation, after: Operation): Break[] {
    const callsOf = (document: Document, { callbacks }: Operation) =>
      new Map(Object.values({ ...callbacks as Dictionary })
        .flatMap((callback) => Object.entries(dereference<Dictionary<object>>(document, callback)))
        .flatMap(([url, item]) => operationsIn(item).map(([method, operation]) =>
          [`${method.toUpperCase()} ${url}`, operation])))
    const today = callsOf(this.#current, after)
    return [...callsOf(this.#frozen, before)].flatMap(([name, call]) => {
      const current = today.get(name)
      if (current === undefined) return broken('other', `the callback ${name} is gone`)
      return breaksUnder(`callback[${name}].`, this.ofOutgoing(call, current))
    })
  }

  #ofBody (side: Side, before: Operation, after: Operation): Break[] {
    const was = dereference<Content>(this.#frozen, before.requestBody)
    const is = dereference<Content>(this.#current, after.requestBody)
    const isNowRequired = side === 'request' && is.required && !was.required
    return [
      ...isNowRequired ? [broken('other', 'a body is now required')] : [],
      ...this.#ofContent(side, was, is)
    ]
  }

  #ofResponses (before: Dictionary, after: Dictionary): Break[] {
    const frozenAs = (status: string) => status in before ? status : `${status[0]}XX`
    const added = Object.keys(after).filter((status) => !(frozenAs(status) in before))
    const kept = Object.keys(after).filter((status) => !added.includes(status))
    const lost = Object.keys(before).filter((status) => !kept.map(frozenAs).includes(status))
    const [from] = lost.filter(isSuccess)
    const successes = added.filter(isSuccess)

    const statuses = successes.flatMap((status) => breaksUnder(`response[${status}]`, [
      from === undefined
        ? broken('other', `${status} is a new success status`)
        : broken('status', `the status was ${from}, and is now ${status}`, { from })
    ]))
    if (from !== undefined && successes.length === 0) {
      statuses.push(broken('other', `the success status ${from} is gone`))
    }
    const inKept = (status: string) => this.#ofResponse(before[frozenAs(status)], after[status])
    const bodies = kept.flatMap((status) => breaksUnder(`response[${status}]`, inKept(status)))
    return [...statuses, ...bodies]
  }

  #ofResponse (before: unknown, after: unknown): Break[] {
    const was = dereference<ResponseObject>(this.#frozen, before)
    const is = dereference<ResponseObject>(this.#current, after)
    const headersOf = (document: Document, { headers = {} }: ResponseObject) =>
      Object.entries(headers)
        .map(([name, header]) => ({ ...dereference<object>(document, header), name, in: 'header' }))
        .filter(({ name }) => !NOTICE_HEADERS.includes(name.toLowerCase()))
    const headers = compareParameters(
      this.#schemas.response, 'header', headersOf(this.#frozen, was), headersOf(this.#current, is))
    // Without a schema, all that the handler returned was sent. A new schema may filter that.
    const hasNewSchema = was.content === undefined && is.content?.[JSON_TYPE] !== undefined
    const sent = hasNewSchema ? { content: { [JSON_TYPE]: {} } } : was
    return [
      ...breaksUnder(' headers', headers),
      ...this.#ofContent('response', sent as Content, is as Content)
    ]
  }

  #ofContent (side: Side, { content: was = {} }: Content, { content: is = {} }: Content): Break[] {
    const today = new Map(Object.entries(is))
    return Object.entries(was).flatMap(([type, { schema: before = {} }]) => {
      const current = today.get(type)
      if (current === undefined) return broken('other', `the media type ${type} is gone`)
      const { schema: after = {} } = current
      return this.#schemas[side].compare(before, after)
    })
  }
}
