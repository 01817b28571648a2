import { cached } from '../model/values.js'

/** An old client's request must stay acceptable to the server, and a response to the client. */
export type Side = 'request' | 'response'

/** What changed, wherever it shows. Operations that share a schema share its causes. */
export interface Cause {
  /**
   * Decides the fix. A field is `gone`, `renamed` or newly `required`. Other `rules` can be mended
   * by `changed`, and another `shape` needs `converted`. A `status` or a whole `route` may be gone.
   */
  kind: 'gone' | 'renamed' | 'required' | 'rules' | 'shape' | 'status' | 'route' | 'other'
  change: string
  /** The earlier name or status. */
  from?: string
  /** The frozen form of the field that an annotation would go on, if the cause is in a field. */
  owner?: { schema: unknown, isOptional: boolean }
  /** What to do, where no annotation helps. */
  advice?: string
}

export interface Break {
  /** From the schema or operation that was compared to the place of the cause. */
  path: string
  cause: Cause
}

export interface VersionBreak extends Break {
  version: string
  method: string
  url: string
  /** The path of which `url` is an alias, or `url` itself. */
  canonical: string
}

export function broken (kind: Cause['kind'], change: string, more?: Partial<Cause>): Break {
  return { path: '', cause: { kind, change, ...more } }
}

export function breaksUnder (place: string, breaks: readonly Break[]): Break[] {
  return breaks.map(({ path, cause }) => ({ path: place + path, cause }))
}

/** Keeps the first path to each cause, or a graph of schemas would multiply them. */
export function oncePerCause (breaks: readonly Break[]): Break[] {
  const first = new Map<Cause, Break>()
  for (const one of breaks) cached(first, one.cause, () => one)
  return [...first.values()]
}
