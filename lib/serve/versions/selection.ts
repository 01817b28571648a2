import type { IncomingMessage } from 'node:http'
import type { Version, Versioning } from '../../declare/versioning.js'

/** What one versioning makes of a request: a version, or the error to answer with. */
export interface Selection {
  versioning: Versioning
  version?: Version
  error?: () => Error
  /** False if the request names no version at all. */
  isNamed: boolean
  isDefault?: boolean
  /** The request names none, and `pinned` has not been asked yet. */
  isPending?: boolean
  /** Where only `Accept` names any: all that it prefers equally. */
  acceptable?: Version[]
  /** The request's `Content-Type` names a version. */
  isLabelled?: boolean
}

export const kSelections = Symbol('fastify-alias-router.selections')

/** It has selections once its URL has matched a versioned route. Requests share these lists. */
export type RawRequest = IncomingMessage & { [kSelections]?: readonly Selection[] }

/** A browser sends none of the application's headers with one. */
export function isPreflight ({ method, headers }: IncomingMessage): boolean {
  return method === 'OPTIONS' && 'access-control-request-method' in headers
}
