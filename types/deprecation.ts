/** A `Date`, a day (`'2027-06-30'`, 00:00 UTC), or an ISO 8601 time with its zone. */
export type DateInput = Date | string

export interface DeprecationOptions {
  /**
   * When it was, or will be, deprecated. Sent as `Deprecation`, which is `@0` without a date.
   * @example '2026-01-01'
   */
  date?: DateInput
  /**
   * When it may stop answering. Sent as `Sunset`. Not before `date`.
   * @example '2027-06-30'
   */
  sunset?: DateInput
  /**
   * A page about the deprecation, sent as `Link: <…>; rel="deprecation"`.
   * @example 'https://example.com/migrating'
   */
  link?: string
  /**
   * What replaces it: a path (for a router, mount or version, a prefix) or a URL. Its parameters
   * are filled in.
   * @default an alias's canonical path; under a path version, the same route in the newest live
   * version
   * @example '/orders/:id'
   */
  successor?: string
  /**
   * From `sunset` on, answer 410.
   * @default false
   * @example { sunset: '2027-06-30', enforce: true }
   */
  enforce?: boolean
  /**
   * Rehearsals: from `from` until just before `to`, answer 410 with `Retry-After`.
   * @example [{ from: '2027-05-04T09:00:00Z', to: '2027-05-04T11:00:00Z' }]
   */
  brownouts?: readonly { from: DateInput, to: DateInput }[]
}

/**
 * What `onDeprecated` is told. Nothing in it comes from the client, so it is safe as metric labels.
 */
export interface DeprecatedCall {
  method: string
  /** The pattern, not the request's own URL. */
  url: string
  canonical: string
  version: string | undefined
  sunset: Date | undefined
}
