import { ContentKeys } from '../../model/content-key.js'
import type { RouteSchema } from '../../model/merge-schemas.js'
import { cached } from '../../model/values.js'
import { operationsIn, type Operation } from '../openapi.js'

/**
 * Swagger goes through all shared schemas for each schema that it describes. So it describes a body
 * and its responses once, and the aliases and versions that have the same get a copy.
 */
export class SharedPayloads {
  readonly #keys = new ContentKeys()
  readonly #firstByKey = new Map<number, number>()
  readonly #sources = new Map<number, number>()

  /** What swagger has to describe of the route with this number. */
  toDescribe (number: number, schema: RouteSchema): RouteSchema {
    const { body, response, consumes, produces, hide, tags } = schema
    // Tags decide whether it is listed at all.
    const key = this.#keys.of([body, response, consumes, produces, hide, tags])
    const first = cached(this.#firstByKey, key, () => number)
    if (first === number) return schema

    this.#sources.set(number, first)
    // An empty body keeps the place of "requestBody" among the operation's keys.
    return { ...schema, body: body && {}, response: undefined }
  }

  /** `itemOf` gives the path item that swagger wrote for a number. */
  complete (number: number, operation: Operation, itemOf: (number: number) => object): Operation {
    const first = this.#sources.get(number)
    if (first === undefined) return operation
    const [, { requestBody, responses }] = operationsIn(itemOf(first))[0]!
    return { ...operation, ...requestBody && { requestBody }, responses }
  }
}
