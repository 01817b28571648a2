import type { FastifySchemaCompiler } from 'fastify'
import { FST_ALIAS_TOO_DEEP } from '../../errors.js'
import type { JsonSchema } from '../../model/json-schema.js'
import {
  runValidator, type AfterValidation, type Validator, type ValidatorOf
} from '../../model/validator.js'
import { cached, filterValues, isThenable, type Dictionary } from '../../model/values.js'
import { MAX_DEPTH } from '../../history/convert/converter.js'
import type { PlannedRoute } from '../../plan/planned-route.js'
import { upgradersOf } from '../../serve/history/requests.js'

export type ValidatorCompiler = FastifySchemaCompiler<unknown>

type AfterValidationFor = (part: string, contentType?: string) => AfterValidation | undefined

/** What a route does to its request after validation. Undefined if nothing. */
export function afterValidationOf (route: PlannedRoute): AfterValidationFor | undefined {
  const upgraderFor = upgradersOf(route)
  const { unvalidatedParams } = route.alias
  if (unvalidatedParams.length === 0) return upgraderFor

  // A Zod schema returns only the parameters that it names, and cannot be extended with a prefix's.
  const keepParams: AfterValidation = (valid, given) => {
    const kept = filterValues(given as Dictionary, (_, name) => unvalidatedParams.includes(name))
    return { ...kept, ...valid as Dictionary }
  }
  return (part, contentType) => part === 'params' ? keepParams : upgraderFor?.(part, contentType)
}

/**
 * Validation is the last annotation before the app's `preHandler` hooks that belongs to one route alone.
 * Work done here is seen by all of them, and unlike an app-wide hook costs other routes nothing.
 */
export function extendCompiler (
  compile: ValidatorCompiler,
  afterValidationFor: AfterValidationFor
): ValidatorCompiler {
  return (definition) => {
    const validate = compile(definition)
    const afterValidation = afterValidationFor(definition.httpPart!, definition.contentType)
    if (afterValidation === undefined) return validate

    const validators = new Map<JsonSchema, Validator>()
    const addValidator: ValidatorOf = (schema) =>
      cached(validators, schema, () => compile({ ...definition, schema }))
    const validatorOf: ValidatorOf = (schema) => validators.get(schema) ?? addValidator(schema)
    const isOptional = definition.httpPart === 'params'
    return extend(validate, isOptional, (valid, given) => afterValidation(valid, given, validatorOf))
  }
}

/**
 * `isOptional`: the work only restores what validation removed, and an async one removes nothing.
 */
function extend (
  validate: Validator,
  isOptional: boolean,
  finish: (valid: unknown, given: unknown) => unknown
): Validator {
  // Newer Fastify gives a validator with `schemaEnv` a context, which `validateInput` never does.
  let getsContext = false

  function extended (given: unknown, context?: object) {
    getsContext ||= context !== undefined
    const isManual = getsContext && context === undefined
    try {
      const { result, value, error } = runValidator(validate, given)
      extended.errors = validate.errors
      if (isManual) return result
      if (error !== undefined) return isThenable(result) && !isOptional ? fail(error) : result
      return finishValid(result, value, given)
    } catch (thrown) {
      if (!isStackOverflow(thrown)) throw thrown
      return fail(new FST_ALIAS_TOO_DEEP(MAX_DEPTH))
    }
  }

  function finishValid (result: unknown, value: unknown, given: unknown) {
    try {
      const finished = finish(value, given)
      // Fastify validates a missing body as null, but leaves it undefined.
      return finished === given ? result : { value: finished }
    } catch (thrown) {
      // Anything without a status is the server's fault, such as a schema that does not compile.
      if (!(thrown instanceof Error && 'statusCode' in thrown)) throw thrown
      return fail(thrown)
    }
  }

  // In `errors` it keeps its status; Fastify makes a 500 of whatever a validator throws.
  function fail (error: unknown): false {
    extended.errors = error as never
    return false
  }

  extended.errors = validate.errors
  return Object.assign(extended, { schemaEnv: true }, validate) as Validator
}

function isStackOverflow (thrown: unknown): boolean {
  return thrown instanceof RangeError && thrown.message.includes('call stack')
}
