import type { IfOptional, Older, Parsed, Sent } from './schemas.js'

interface ChangeOptions {
  /**
   * The first version after the change.
   * @example 'v2'
   */
  in: string
  /**
   * A sentence for that version's list of changes.
   * @example 'Prices are now in cents.'
   */
  note?: string
}

type DeepPartial<Value> = Value extends readonly unknown[]
  ? Value
  : Value extends object ? { [Key in keyof Value]?: DeepPartial<Value[Key]> } : Value

type Defined<Value> = Exclude<Value, undefined>

type Present<Schema> = Defined<Parsed<Schema>>

type HasSameValues<First, Second> =
  [Present<First>, Present<Second>] extends [Present<Second>, Present<First>]
    ? unknown
    : { 'changed() keeps the type. For a new type or enum member, use converted()': never }

export interface RenamedOptions extends ChangeOptions {
  /**
   * The name before `in`. On the schema of a response, its status.
   * @example { title: renamed(Type.String(), { in: 'v2', from: 'name' }) }
   */
  from: string
  to?: undefined
}

export interface RenamedToOptions extends ChangeOptions {
  /**
   * The name from `in` on, while the code keeps its own. On the schema of a response, its status.
   * @example { name: renamed(Type.String(), { in: 'v2', to: 'title' }) }
   */
  to: string
  from?: undefined
}

export interface AddedOptions<Schema> extends ChangeOptions {
  /**
   * What the handler gets from an older client, where the field is required or has a default.
   * @example 'active'
   */
  default?: Sent<Schema>
}

export interface RemovedOptions<Schema, Parent = Record<string, unknown>> extends ChangeOptions {
  /**
   * What older clients get if the handler's object, `parent`, has no value. Annotate `parent` to
   * type it.
   * @example (order: Order) => order.address.city
   */
  value?: (parent: Parent) => Parsed<Schema> | IfOptional<Schema>
  /**
   * What an older client's value becomes: part of the newest parent, which is merged in deeply.
   * @example (city) => ({ address: { city } })
   */
  into?: (old: Defined<Parsed<Schema> | Sent<Schema>>) => DeepPartial<NoInfer<Parent>> | undefined
}

interface WithValue<Theirs, Parent> extends ChangeOptions {
  /**
   * What the clients of the other schema get if the handler's object, `parent`, has no value. It is
   * sent as it is, and their document keeps the field required. Annotate `parent` to type it.
   * @example () => 0
   */
  value?: (parent: Parent) => Sent<Theirs> | IfOptional<Theirs>
}

export interface ChangedOptions<Schema, From, Parent = Record<string, unknown>>
  extends WithValue<NoInfer<From>, Parent> {
  /**
   * The schema before that: the same static type, with its old limits, default or optionality.
   * @example Type.String({ maxLength: 1000 })
   */
  from: From & HasSameValues<Schema, From>
}

type TowardsCode<Schema, Theirs> =
  (sent: Defined<Older<Theirs, Schema>> | Exclude<IfOptional<Theirs>, IfOptional<Schema>>) =>
  Sent<Schema> | IfOptional<Schema>

type TowardsClient<Schema, Theirs> =
  (value: Defined<Sent<Schema>>) => Sent<Theirs> | IfOptional<Theirs>

export interface ConvertedOptions<Schema, From, Parent = Record<string, unknown>>
  extends WithValue<NoInfer<From>, Parent> {
  /**
   * The schema before `in`.
   * @example Type.Number()
   */
  from: From
  to?: undefined
  /**
   * Converts an old client's value. The result must pass the newer schema. It gets `undefined` for
   * a field that was optional and is now required.
   * @example (euros) => Math.round(euros * 100)
   */
  up: TowardsCode<Schema, From>
  /**
   * Converts what the newest version would send. It must not change its argument.
   * @example (cents) => cents / 100
   */
  down: TowardsClient<Schema, From>
}

export interface ConvertedToOptions<Schema, To, Parent = Record<string, unknown>>
  extends WithValue<NoInfer<To>, Parent> {
  /**
   * The schema from `in` on, while the code keeps its own.
   * @example Type.Integer()
   */
  to: To
  from?: undefined
  /**
   * Converts what the code's schema would send. It must not change its argument.
   * @example (euros) => Math.round(euros * 100)
   */
  up: TowardsClient<Schema, To>
  /**
   * Converts a new client's value. The result must pass the code's schema. It gets `undefined` for
   * a field that `to` makes optional and the code requires.
   * @example (cents) => cents / 100
   */
  down: TowardsCode<Schema, To>
}
