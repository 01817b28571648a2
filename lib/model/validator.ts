import type { FastifySchemaCompiler, FastifySchemaValidationError } from 'fastify'
import { FST_ALIAS_ASYNC_VALIDATOR } from '../errors.js'
import type { JsonSchema } from './json-schema.js'
import { isDictionary, isThenable } from './values.js'

export type Validator = ReturnType<FastifySchemaCompiler<unknown>>

/** Compiles a schema with the route's own compiler, once. */
export type ValidatorOf = (schema: JsonSchema) => Validator

export interface Validated {
  /** What the validator returned. */
  result: unknown
  value?: unknown
  error?: Error | FastifySchemaValidationError[]
}

/** Runs a validator of any kind that Fastify accepts. It may have coerced the value. */
export function runValidator (validate: Validator, value: unknown): Validated {
  // Ajv coerces a root value by writing to its parent, so `outcome` stands in as that parent.
  // `schemaEnv` marks a validator as Ajv's, here as in Fastify.
  const outcome: Validated = { result: true, value, error: undefined }
  const context = { parentData: outcome, parentDataProperty: 'value' }
  const ajvValidate = validate as (value: unknown, context: object) => ReturnType<Validator>
  const result: unknown = 'schemaEnv' in validate ? ajvValidate(value, context) : validate(value)
  if (result === true) return outcome

  outcome.result = result
  if (isThenable(result)) {
    // A rejection that nobody awaits would end the process.
    result.then(undefined, () => {})
    outcome.error = new FST_ALIAS_ASYNC_VALIDATOR()
  } else {
    const error = result === false ? validate.errors : (result as Validated)?.error
    outcome.error = error || undefined
    if (isDictionary(result) && 'value' in result) outcome.value = result.value
  }
  return outcome
}

/**
 * Runs on a part of the request that has passed validation, and returns the value to use for it.
 * @param valid what the validator made of the part
 * @param given the part that the validator was given
 */
export interface AfterValidation {
  (valid: unknown, given: unknown, validatorOf: ValidatorOf, sent: unknown): unknown
  /** A validator may change `given`. If this is set, `sent` is a copy from before it ran. */
  needsSent?: boolean
}
