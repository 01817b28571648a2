import { cached } from '../model/values.js'

/** Who writes a value: a request must stay acceptable, and a response readable. */
export type Side = 'request' | 'response'

/** What changed, wherever it shows. Operations that share a schema share its causes. */
export interface Cause {
  kind: 'gone' | 'renamed' | 'required' | 'rules' | 'shape' | 'status' | 'route' | 'other'
  change: string
  /** The earlier name or status. */
  from?: string
  /** The field that an annotation would go on, as it was. Set once the cause is inside one. */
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
