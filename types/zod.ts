// Zod is an optional peer, so its schemas are known here only by their structure.

/** A schema of Zod 4, from its main entry. */
export interface ZodSchema<Input = unknown, Output = unknown> {
  _zod: { input: Input, output: Output }
  optional (): unknown
}

/** What travels. A schema that coerces takes anything, and sends what it gives. */
export type Travelling<Input, Output> = unknown extends Input ? Output : Input

type IsTransformed<Input, Output> =
  [NonNullable<Travelling<Input, Output>>] extends [NonNullable<Output>] ? false : true

/**
 * What `up` gets: the older value, parsed. But a value that the newer schema transforms too is left
 * as it was sent, so that `up` can pass it along.
 */
export type GivenToUp<OldInput, OldOutput, NewInput, NewOutput> =
  OldOutput extends readonly unknown[]
    ? { [At in keyof OldOutput]: GivenToUp<ItemOf<OldInput>, OldOutput[At], NewInput, NewOutput> }
    : OldOutput extends Record<string, unknown>
      ? {
          [Key in keyof OldOutput]: IsTransformedAt<NewInput, NewOutput, Key> extends true
            ? Travelling<FieldOf<OldInput, Key>, OldOutput[Key]>
            : UnlessShared<FieldOf<OldInput, Key>, OldOutput[Key], NewInput, NewOutput>
        }
      : UnlessShared<OldInput, OldOutput, NewInput, NewOutput>

/** A type cannot tell two transforms apart, so it takes those with one result for the same. */
type UnlessShared<Input, Output, NewInput, NewOutput> =
  [NonNullable<Output>] extends [ResultsIn<NewInput, NewOutput>]
    ? Travelling<Input, Output>
    : Output

/** The results of a schema's transforms, down to its fields' fields. */
type ResultsIn<Input, Output, Depth extends unknown[] = [0, 0, 0]> =
  Depth extends [unknown, ...infer Left]
    ? NonNullable<ItemOf<Output>> extends infer Item extends Record<string, unknown>
      ? {
          [Key in keyof Item]-?: ResultsIn<FieldOf<ItemOf<Input>, Key>, Item[Key], Left>
        }[keyof Item]
      : IsTransformed<Input, Output> extends true ? NonNullable<ItemOf<Output>> : never
    : never

type IsTransformedAt<Input, Output, Key> =
  IsTransformed<FieldOf<ItemOf<Input>, Key>, FieldOf<ItemOf<Output>, Key>>

type ItemOf<Value> = Value extends readonly (infer Item)[] ? Item : Value

type FieldOf<Value, Key> = Key extends keyof NonNullable<Value> ? NonNullable<Value>[Key] : unknown
