import { cached } from '../model/values.js'

/** An old client's request must stay acceptable to the server, and a response to the client. */
export type Side = 'request' | 'response'

/** What changed, wherever it shows. Operations that share a schema share its causes. */
export interface Cause {
  /**
   * Decides the fix. A field is `gone`, `renamed`, newly `required` or newly `optional`. Other
   * `rules` can be mended by `changed`, and another `shape` needs `converted`. A `status` or a
   * whole `route` may be gone.
   */
  kind: 'gone' | 'renamed' | 'required' | 'optional' | 'rules' | 'shape' | 'status' | 'route' |
    'other'
  change: string
  /** The earlier name or status. */
  from?: string
  /** The field or shared schema that an annotation would go on, if the cause is in one. */
  owner?: Owner
  /** The name of the innermost shared schema that the cause is in. */
  component?: string
  /** Set if the change is that a key of the query has gained this default. */
  newDefault?: unknown
  /** What to do, where no annotation helps. */
  advice?: string
}

export interface Owner {
  name: string
  /** Its frozen form, and the document in which that form's references are looked up. */
  schema: unknown
  document: object
  isOptional: boolean
  /** Its form today, unless it is gone. */
  current?: unknown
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
  /** The `operationKeyOf` the operation, if the document has it. */
  key?: string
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

/** True for a path that leads into a declared field, and not only into items or a record. */
export const isInField = (path: string) => /\.[^*]/.test(path)

/** Notes the shared schema of each break that has none further in. */
export function inComponent (component: string | undefined, breaks: Break[]): Break[] {
  if (component === undefined) return breaks
  return breaks.map(({ path, cause }) =>
    ({ path, cause: cause.component === undefined ? { ...cause, component } : cause }))
}
