import type { JsonSchema, StandardSchema } from './json-schema.js'
import type { Dictionary } from './values.js'
import { describeZod, type DescribeOptions } from './zod-json.js'
import { isZod } from './zod.js'

/** True for the schema of a library such as Zod, Valibot or Joi, which has to be translated. */
export function isOfLibrary (schema: unknown): boolean {
  const given: Dictionary = Object(schema)
  const hasMethod = (name: string) => typeof given[name] === 'function'
  return '~standard' in given || ['parse', 'validate'].some(hasMethod)
}

/** The JSON Schema of a library's schema. Throws if it cannot give one. */
export function describeLibrarySchema (schema: unknown, options: DescribeOptions): JsonSchema {
  if (isZod(schema)) return describeZod(schema, options)
  const { place, target } = options
  const { jsonSchema } = { ...(schema as StandardSchema)['~standard'] }
  const generate = jsonSchema?.[place === 'response' ? 'output' : 'input']
  if (generate === undefined) throw new Error('it does not implement Standard JSON Schema')
  return generate.call(jsonSchema, { target })
}
