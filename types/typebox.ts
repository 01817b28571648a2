// `@sinclair/typebox` has one set of types for `import` and another for `require`, and neither
// accepts the other's schemas.
import type * as Esm from '@sinclair/typebox'
import type * as Cjs from '@sinclair/typebox' with { 'resolution-mode': 'require' }
/** @ts-ignore An optional peer. Only a comment of this form reaches the declaration file. */
import type * as One from 'typebox'

/** A schema of `typebox` 1.x, whose own `TSchema` would admit any object. */
type OfOne = { '~kind': string } | { '~unsafe': unknown }

/** The static type of a TypeBox schema; `unknown` for plain JSON Schema. */
export type ValueOf<Schema> =
  Schema extends Esm.TSchema ? Esm.Static<Schema>
    : Schema extends Cjs.TSchema ? Cjs.Static<Schema>
      : Schema extends OfOne ? One.Static<Schema>
        : unknown

/** What `Type.Optional` makes of a TypeBox schema. Plain JSON Schema stays as it is. */
export type Optional<Schema> =
  Schema extends Esm.TSchema ? Esm.TOptional<Schema>
    : Schema extends Cjs.TSchema ? Cjs.TOptional<Schema>
      : Schema extends OfOne ? One.TOptional<Schema>
        : Schema
