import type { Optional, ValueOf } from './typebox.js'

interface ChangeOptions {
  /** The first version after the change. */
  in: string
  /** A sentence for that version's list of changes. */
  note?: string
}

/** `undefined` if a TypeBox schema is optional. */
type IfOptional<Schema> = Schema extends Optional<Schema> ? undefined : never

type DeepPartial<Value> = Value extends readonly unknown[]
  ? Value
  : Value extends object ? { [Key in keyof Value]?: DeepPartial<Value[Key]> } : Value

type HasSameValues<First, Second> =
  [ValueOf<First>, ValueOf<Second>] extends [ValueOf<Second>, ValueOf<First>] ? unknown : never

export interface RenamedOptions extends ChangeOptions {
  /** The name before that. On the schema of a response, its status. */
  from: string
}

export interface AddedOptions<Schema> extends ChangeOptions {
  /** What the handler gets from an older client, where the field is required or has a default. */
  default?: ValueOf<Schema>
}

export interface RemovedOptions<Schema, Parent = Record<string, unknown>> extends ChangeOptions {
  /**
   * What older clients get if the handler's object, `parent`, has no value. Annotate `parent` to
   * type it.
   */
  value?: (parent: Parent) => ValueOf<Schema> | IfOptional<Schema>
  /**
   * What an older client's value becomes: part of the newest parent, which is merged in deeply.
   * @example (city) => ({ address: { city } })
   */
  into?: (old: ValueOf<Schema>) => DeepPartial<NoInfer<Parent>> | undefined
}

export interface ChangedOptions<Schema, From> extends ChangeOptions {
  /** The schema before that: the same static type, with its old limits, default or optionality. */
  from: From & HasSameValues<Schema, From>
}

export interface ConvertedOptions<Schema, From> extends ChangeOptions {
  /** The schema before that. */
  from: From
  /**
   * Converts an old client's value. The result must pass the newer schema. It gets `undefined` for
   * a field that was optional and is now required.
   */
  up: (old: ValueOf<From> | Exclude<IfOptional<From>, IfOptional<Schema>>) =>
    ValueOf<Schema> | IfOptional<Schema>
  /** Converts what the newest version would send. It must not change its argument. */
  down: (value: ValueOf<Schema>) => ValueOf<From> | IfOptional<From>
}
