import type { FastifySchemaCompiler } from 'fastify'
import { isJsonSchema, type JsonSchema } from '../model/json-schema.js'
import {
  runValidator, type AfterValidation, type Validator, type ValidatorOf
} from '../model/validator.js'
import type { Dictionary } from '../model/values.js'
import { mapSubschemas } from '../history/subschemas.js'
import type { PlannedRoute } from '../plan/planned-route.js'
import { upgradersOf } from '../serve/history/requests.js'

export type ValidatorCompiler = FastifySchemaCompiler<unknown>

type FinisherFor = (part: string, contentType: string | undefined) => AfterValidation | undefined

/** What a route does to its request after validation. Undefined if nothing. */
export function finishersOf (route: PlannedRoute): FinisherFor | undefined {
  const upgraderFor = upgradersOf(route)
  const { unvalidatedParams } = route.alias
  if (unvalidatedParams.length === 0) return upgraderFor

  // A Zod schema returns only the parameters that it names, and cannot be extended with a prefix's.
  const keepParams: AfterValidation = (valid, given) => {
    const kept = Object.entries(given as Dictionary).filter(([name]) => unvalidatedParams.includes(name))
    return { ...Object.fromEntries(kept), ...valid as Dictionary }
  }
  return (part, contentType) => part === 'params' ? keepParams : upgraderFor?.(part, contentType)
}

/**
 * Validation is the last step before the app's `preHandler` hooks that belongs to one route alone.
 * Work done here is seen by all of them, and unlike an app-wide hook costs other routes nothing.
 */
export function finishingCompiler (
  compile: ValidatorCompiler,
  finisherFor: FinisherFor
): ValidatorCompiler {
  return (definition) => {
    const { schema, httpPart, contentType } = definition
    const validate = compile(httpPart === 'headers' && isJsonSchema(schema) ? { ...definition, schema: withLowerCaseNames(schema) } : definition)
    const finish = finisherFor(httpPart!, contentType)
    if (finish === undefined) return validate

    const validators = new Map<JsonSchema, Validator>()
    const validatorOf: ValidatorOf = (inner) => {
      if (!validators.has(inner)) validators.set(inner, compile({ ...definition, schema: inner }))
      return validators.get(inner)!
    }

    return (given) => {
      const result = runValidator(validate, given)
      if (result.error !== undefined) return result
      try {
        const value = finish(result.value, given, validatorOf)
        // Fastify validates a missing body as null, but leaves it undefined.
        return value === given || { value }
      } catch (error) {
        // Returned, it keeps its status; Fastify makes a 500 of whatever a validator throws.
        return { error: error as Error }
      }
    }
  }
}

// Fastify does this for a headers schema, but not on a route that has a compiler of its own.
function withLowerCaseNames (schema: JsonSchema): JsonSchema {
  const lower = (value: unknown) => Array.isArray(value) ? value.map((name: string) => name.toLowerCase()) : value
  const lowerKeys = (byName: unknown) => Object.fromEntries(Object.entries(byName as Dictionary).map(([name, value]) => [name.toLowerCase(), lower(value)]))

  const { $id, ...lowered } = mapSubschemas(schema, withLowerCaseNames)
  if ('required' in lowered) lowered.required = lower(lowered.required) as string[]
  for (const keyword of ['properties', 'dependencies']) {
    if (keyword in lowered) lowered[keyword] = lowerKeys(lowered[keyword])
  }
  return lowered
}
