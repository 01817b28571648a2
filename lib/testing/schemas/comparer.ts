import type { Break, Side } from '../breaks.js'

/** What the comparison of an object's fields needs from the comparison around it. */
export interface SchemaComparer {
  readonly side: Side
  /** The two documents, in which the schemas' references are looked up. */
  readonly frozen: object
  readonly current: object
  /** Each list holds the schemas that apply to one value together. */
  compareAll (was: unknown[], is: unknown[]): readonly Break[]
  /** The name of a shared schema of the frozen document. Undefined for any other schema. */
  componentNameOf (schema: unknown): string | undefined
  /** Turns `[frozen, current]` into `[writer, reader]`, and back. */
  orient<Value> (first: Value, second: Value): [Value, Value]
}
