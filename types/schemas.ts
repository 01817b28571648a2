import type * as TypeBox from './typebox.js'
import type { GivenToUp, Travelling, ZodSchema } from './zod.js'

/** TypeBox, plain JSON Schema or Zod 4. The schemas of other libraries have `~standard`. */
export type Annotatable = ZodSchema | (object & { '~standard'?: undefined })

/** A value as a handler has it. */
export type Parsed<Schema> =
  Schema extends ZodSchema<unknown, infer Output> ? Output : TypeBox.ValueOf<Schema>

/** A value as a client has it. */
export type Sent<Schema> = Schema extends ZodSchema<infer Input, infer Output>
  ? Travelling<Input, Output>
  : TypeBox.ValueOf<Schema>

/** The argument of `up`. */
export type Older<From, Schema> = [From, Schema] extends
[ZodSchema<infer OldInput, infer OldOutput>, ZodSchema<infer NewInput, infer NewOutput>]
  ? GivenToUp<OldInput, OldOutput, NewInput, NewOutput>
  : TypeBox.ValueOf<From>

export type Optional<Schema> =
  Schema extends ZodSchema ? ReturnType<Schema['optional']> : TypeBox.Optional<Schema>

/** `undefined` if a schema is optional. */
export type IfOptional<Schema> = Schema extends ZodSchema<unknown, infer Output>
  ? Extract<Output, undefined>
  : Schema extends TypeBox.Optional<Schema> ? undefined : never
