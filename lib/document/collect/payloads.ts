import { ContentKeys } from '../../model/content-key.js'
import type { RouteSchema } from '../../model/merge-schemas.js'
import { cached } from '../../model/values.js'
import { operationsIn, type Operation } from '../openapi.js'

/**
 * Swagger is slow to describe a schema: it goes through all shared schemas each time. So it is
 * given a body and its responses only for the first route that has them. The aliases and versions
 * with the same ones get theirs from that route's operation afterwards.
 */
export class SharedPayloads {
  readonly #keys = new ContentKeys()
  readonly #firstByKey = new Map<number, number>()
  /** From a route's number to that of the route which was described in full. */
  readonly #sources = new Map<number, number>()

  /** What swagger has to describe of the route with this number. */
  toDescribe (number: number, schema: RouteSchema): RouteSchema {
    const { body, response, consumes, produces, hide, tags } = schema
    // `hide` and `tags` count too, since a route that swagger does not list has nothing to lend.
    const key = this.#keys.of([body, response, consumes, produces, hide, tags])
    const first = cached(this.#firstByKey, key, () => number)
    if (first === number) return schema

    this.#sources.set(number, first)
    // An empty body keeps the place of "requestBody" among the operation's keys.
    return { ...schema, body: body && {}, response: undefined }
  }

  /** Puts back what `toDescribe` left out. `itemOf` gives swagger's path item for a number. */
  complete (number: number, operation: Operation, itemOf: (number: number) => object | undefined) {
    const first = this.#sources.get(number)
    const [source] = first === undefined ? [] : operationsIn(itemOf(first))
    if (source === undefined) return operation
    const [, { requestBody, responses }] = source
    return { ...operation, ...requestBody && { requestBody }, responses }
  }
}
