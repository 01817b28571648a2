import type { IncomingMessage } from 'node:http'
import type { NonEmpty } from '../../model/values.js'
import type { Version, Versioning } from '../../declare/versioning.js'

/** What one versioning makes of a request: a version, or else the error to answer with. */
export type Selection = SelectionFacts & (
  | { version: Version, error?: undefined }
  | { version?: undefined, error: () => Error }
)

interface SelectionFacts {
  versioning: Versioning
  /** False if the request names no version at all. */
  isNamed: boolean
  /** The request names no version, and gets the `default`. */
  isDefault?: boolean
  /** The request names no version, and `pinned` has not been asked yet. */
  isPending?: boolean
  /** If only `Accept` names versions, and it prefers several equally: all of those. */
  acceptable?: Version[]
  /** The request's `Content-Type` names a version. */
  isLabelled?: boolean
}

/** One for each versioning that has read a request. Requests share these lists: never edit one. */
export type Selections = Readonly<NonEmpty<Selection>>

export const kSelections = Symbol('fastify-alias-router.selections')

/** Node's request. It has selections once its URL has matched a route that negotiates. */
export type RawRequest = IncomingMessage & { [kSelections]?: Selections }

/** True for a CORS preflight, with which a browser sends none of the application's headers. */
export function isPreflight ({ method, headers }: IncomingMessage): boolean {
  return method === 'OPTIONS' && 'access-control-request-method' in headers
}
