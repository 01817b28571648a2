import type { JsonSchema } from '../../model/json-schema.js'
import type { ValidatorOf } from '../../model/validator.js'

// A converter is built once, at start-up, and run for each payload. This file has what is needed
// to run one; `combinators.ts` has the pieces that converters are built from.

/** Converts a value into a new one. It never changes its argument. */
export interface Converter {
  (value: unknown, tools: ConverterTools): unknown
  /** For a whole request: call `noteSentKeys` first, if a validator may have added defaults. */
  needsSentKeys?: boolean
}

/** What converters need from the route that runs them, and their state during one payload. */
export interface ConverterTools {
  /** For requests: validates what `up` and `into` return. */
  validatorOf?: ValidatorOf
  /** For responses: shows what the newest version would send. Without it, `JSON.stringify` does. */
  serializerOf?: (schema: JsonSchema) => (value: unknown) => string
  /** How many recursive schemas the conversion of a request is inside. */
  depth: number
  /** How many values around the current one will be validated after their conversion. */
  openChecks: number
  /** After a response's conversion: why the serializer may fail, in the code's names. */
  lack?: string
}

export const MAX_DEPTH = 512

export function toolsOf (given: Partial<ConverterTools> = {}): ConverterTools {
  const { validatorOf, serializerOf } = given
  return { validatorOf, serializerOf, depth: 0, openChecks: 0, lack: undefined }
}

/**
 * Thrown when a converted value fails the newer schema. Each object or array that it is thrown
 * through adds its key to `path`.
 */
export class Rejection {
  readonly path: (string | number)[] = []
  readonly reason: string | undefined

  constructor (reason: string | undefined) {
    this.reason = reason
  }
}

/**
 * Carries an error out of a validator. Fastify makes a 500 of whatever a validator throws, but the
 * `cause` of this one is to keep its status.
 */
export class ClientFacing extends Error {
  constructor (cause: unknown) {
    super('A request could not be converted', { cause })
  }
}

/** Returns the error, to throw again. A `Rejection` has `key` put in front of its path. */
export function thrownAt (key: string | number, error: unknown): unknown {
  if (error instanceof Rejection) error.path.unshift(key)
  return error
}

/** Converts the value that stands under `key`, unless it is absent. */
export function convertAt (
  key: string | number,
  convert: Converter | undefined,
  value: unknown,
  tools: ConverterTools
): unknown {
  if (convert === undefined || value === undefined) return value
  try {
    return convert(value, tools)
  } catch (error) {
    throw thrownAt(key, error)
  }
}
