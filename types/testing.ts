export interface ContractOptions {
  /**
   * Holds one `<version>.json` for each frozen version, and no other JSON file.
   * @example 'contracts'
   */
  directory: string | URL
}

/** One change to one operation that breaks the clients of a frozen version. */
export interface ContractFinding {
  version: string
  method: string
  /** The path, as the frozen document has it. */
  url: string
  /** The operation's other paths that have the same break. */
  aliases: string[]
  /**
   * Empty if the change is to the operation as a whole.
   * @example 'response[200].lines[].name'
   */
  field: string
  change: string
  /**
   * The annotation that mends it, or else what to do. After a rename, which is a guess, a comment
   * has the annotation for a removal.
   * @example "removed(Type.String(), { in: 'v3', value: … })"
   */
  fix: string
}

/** `checkContracts` rejects with this. Its message is the report. */
export interface ContractBrokenError extends Error {
  code: 'FST_ALIAS_CONTRACT_BROKEN'
  findings: ContractFinding[]
}

export interface GuardOptions {
  /**
   * Sent with every request, such as the token of a user with few rights.
   * @example { authorization: 'Bearer customer' }
   */
  headers?: Readonly<Record<string, string>>
}

export interface GuardResult {
  /** How many requests were refused, redirected or let through. */
  checked: number
  /** The URL patterns whose guards were not seen: validation failed, or another route matched. */
  unchecked: string[]
}

/** A URL that lets in a request which another URL of its route refuses. */
export interface GuardFinding {
  method: string
  /** The open URL's pattern. */
  url: string
  /** The version that was named outside the path, if one was. */
  version?: string
  /** The URL that refuses. It has a `method` only if that is another one. */
  guarded: { method?: string, url: string, version?: string, statusCode: number }
}

/** `checkGuards` rejects with this. Its message is the report. */
export interface GuardBypassedError extends Error {
  code: 'FST_ALIAS_GUARD_BYPASSED'
  findings: GuardFinding[]
}

/** A Fastify instance, whatever its server, logger and type provider. */
export interface CheckedApp {
  ready (): PromiseLike<unknown>
  hasRoute: unknown
}
