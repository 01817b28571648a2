// TypeBox has one set of types for `import` and another for `require`, and neither accepts the
// other's schemas.
import type * as Esm from '@sinclair/typebox'
import type * as Cjs from '@sinclair/typebox' with { 'resolution-mode': 'require' }

/** The static type of a TypeBox schema; `unknown` for plain JSON Schema. */
export type ValueOf<Schema> =
  Schema extends Esm.TSchema ? Esm.Static<Schema>
    : Schema extends Cjs.TSchema ? Cjs.Static<Schema>
      : unknown

/** What `Type.Optional` makes of a TypeBox schema. Plain JSON Schema stays as it is. */
export type Optional<Schema> =
  Schema extends Esm.TSchema ? Esm.TOptional<Schema>
    : Schema extends Cjs.TSchema ? Cjs.TOptional<Schema>
      : Schema
