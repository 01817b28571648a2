import type { Optional, ValueOf } from './typebox.js'

export interface RenamedOptions {
  /** The first version with the new name. */
  in: string
  /** The name before that. */
  from: string
}

export interface AddedOptions<Schema> {
  /** The first version that has the field. */
  in: string
  /** What the handler gets from an older client, where the field is required. */
  default?: ValueOf<Schema>
}

export interface RemovedOptions<Schema, Parent = Record<string, unknown>> {
  /** The first version without the field. */
  in: string
  /**
   * What older clients get if the handler's object, `parent`, has no value. Annotate `parent` to
   * type it.
   */
  value?: (parent: Parent) =>
    ValueOf<Schema> | (Schema extends Optional<Schema> ? undefined : never)
}

export interface ConvertedOptions<Schema, From> {
  /** The first version with the new schema. */
  in: string
  /** The schema before that. */
  from: From
  /** Converts an old client's value. The result must pass the newer schema. */
  up: (old: ValueOf<From>) => ValueOf<Schema>
  /** Converts the handler's value for an old client. It must not change its argument. */
  down: (value: ValueOf<Schema>) => ValueOf<From>
}
