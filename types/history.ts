import type { IfOptional, Older, Parsed, Sent } from './schemas.js'

interface ChangeOptions {
  /** The first version after the change. */
  in: string
  /** A sentence for that version's list of changes. */
  note?: string
}

type DeepPartial<Value> = Value extends readonly unknown[]
  ? Value
  : Value extends object ? { [Key in keyof Value]?: DeepPartial<Value[Key]> } : Value

type Defined<Value> = Exclude<Value, undefined>

type Present<Schema> = Defined<Parsed<Schema>>

type HasSameValues<First, Second> =
  [Present<First>, Present<Second>] extends [Present<Second>, Present<First>] ? unknown : never

export interface RenamedOptions extends ChangeOptions {
  /** The name before that. On the schema of a response, its status. */
  from: string
}

export interface AddedOptions<Schema> extends ChangeOptions {
  /** What the handler gets from an older client, where the field is required or has a default. */
  default?: Sent<Schema>
}

export interface RemovedOptions<Schema, Parent = Record<string, unknown>> extends ChangeOptions {
  /**
   * What older clients get if the handler's object, `parent`, has no value. Annotate `parent` to
   * type it.
   */
  value?: (parent: Parent) => Parsed<Schema> | IfOptional<Schema>
  /**
   * What an older client's value becomes: part of the newest parent, which is merged in deeply.
   * @example (city) => ({ address: { city } })
   */
  into?: (old: Defined<Parsed<Schema> | Sent<Schema>>) => DeepPartial<NoInfer<Parent>> | undefined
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
  up: (old: Defined<Older<From, Schema>> | Exclude<IfOptional<From>, IfOptional<Schema>>) =>
    Sent<Schema> | IfOptional<Schema>
  /** Converts what the newest version would send. It must not change its argument. */
  down: (value: Defined<Sent<Schema>>) => Sent<From> | IfOptional<From>
}
