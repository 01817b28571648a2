import type { FastifySchemaCompiler } from 'fastify'
import { FST_ALIAS_TOO_DEEP } from '../../errors.js'
import type { JsonSchema } from '../../model/json-schema.js'
import {
  runValidator, type AfterValidation, type Validator, type ValidatorOf
} from '../../model/validator.js'
import { cached, copyOf, filterValues, isThenable, type Dictionary } from '../../model/values.js'
import { ClientFacing, MAX_DEPTH } from '../../history/convert/converter.js'
import type { PlannedRoute } from '../../plan/planned-route.js'
import { upgradersOf, type AfterValidationFor } from '../../serve/history/requests.js'

export type ValidatorCompiler = FastifySchemaCompiler<unknown>

/** What a route does to its request after validation. Undefined if nothing. */
export function afterValidationOf (route: PlannedRoute): AfterValidationFor | undefined {
  const upgraderFor = upgradersOf(route)
  const { unvalidatedParams } = route.alias
  if (unvalidatedParams.length === 0) return upgraderFor

  // A Zod schema returns only the parameters that it names, so a prefix's are put back.
  const keepParams: AfterValidation = (valid, given) => {
    const kept = filterValues(given as Dictionary, (_, name) => unvalidatedParams.includes(name))
    return { ...kept, ...valid as Dictionary }
  }
  return (part, contentType) => part === 'params' ? keepParams : upgraderFor?.(part, contentType)
}

/**
 * A compiler whose validators also convert. A request must be converted after validation and before
 * the app's `preHandler` hooks. A hook of the route would run after those, and an app-wide hook
 * would cost every other route. So the work is done inside the validator.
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
    const allowsAsync = definition.httpPart === 'params'
    return extend(validate, allowsAsync, afterValidation, validatorOf)
  }
}

/**
 * A validator that runs `finish` on a valid value.
 * @param allowsAsync an asynchronous `validate` may skip `finish`. That is so for `params`, where
 * `finish` only restores stripped keys: Fastify ignores the value of such a validator.
 */
function extend (
  validate: Validator,
  allowsAsync: boolean,
  finish: AfterValidation,
  validatorOf: ValidatorOf
): Validator {
  const { needsSent } = finish
  // `request.validateInput` calls this validator too, and must get a plain verdict. Newer Fastify
  // passes a context to a validator with `schemaEnv` when it validates a request, and only then.
  // So once a context has been seen, a call without one is manual.
  let getsContext = false

  function extended (given: unknown, context?: object) {
    getsContext ||= context !== undefined
    const isManual = getsContext && context === undefined
    try {
      const sent = needsSent ? copyOf(given) : undefined
      const { result, value, error } = runValidator(validate, given)
      extended.errors = validate.errors
      if (isManual) return result
      if (error !== undefined) return isThenable(result) && !allowsAsync ? fail(error) : result
      return finishValid(result, value, given, sent)
    } catch (thrown) {
      const error = thrown instanceof ClientFacing ? thrown.cause : thrown
      if (isStackOverflow(error)) return fail(new FST_ALIAS_TOO_DEEP(MAX_DEPTH))
      if (error === thrown) throw thrown
      return fail(error)
    }
  }

  function finishValid (result: unknown, value: unknown, given: unknown, sent: unknown) {
    try {
      const finished = finish(value, given, validatorOf, sent)
      // Fastify assigns `{ value }` to the request. It validates a missing body as null, so always
      // returning that would turn an undefined body into null.
      return finished === given ? result : { value: finished }
    } catch (thrown) {
      // Anything without a status is the server's fault, such as a schema that does not compile.
      if (!(thrown instanceof Error && 'statusCode' in thrown)) throw thrown
      return fail(thrown)
    }
  }

  // Fastify makes a 500 of whatever a validator throws. An error in `errors` keeps its status.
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
