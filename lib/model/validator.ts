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
  // Ajv can coerce a root value only through its parent.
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
    outcome.error = (result === false ? validate.errors : (result as Validated)?.error) || undefined
    if (isDictionary(result) && 'value' in result) outcome.value = result.value
  }
  return outcome
}

/** Runs on a part of the request that has passed validation. `given` is that part as it came. */
export type AfterValidation = (valid: unknown, given: unknown, validatorOf: ValidatorOf) => unknown
