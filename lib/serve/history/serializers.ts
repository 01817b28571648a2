import { STATUS_CODES } from 'node:http'
import type { FastifySerializerCompiler } from 'fastify'
import type { JsonSchema } from '../../model/json-schema.js'
import { ANY_MEDIA } from '../../model/slots.js'
import { cached } from '../../model/values.js'
import { toolsOf, type Converter, type ConverterTools } from '../../history/convert/converter.js'
import type { VersionAdapter } from '../../history/route-history.js'
import { lenientFormOf } from '../../history/traces.js'

export type SerializerCompiler = FastifySerializerCompiler<unknown>
export type Serialize = (value: unknown) => string
type Compile = (schema: JsonSchema) => Serialize

/** Compiles a serializer that also writes what only the rules of another version allow. */
export function compileLeniently<Schema extends object> (
  compile: (schema: Schema) => Serialize,
  schema: Schema
): Serialize {
  const lenientForm = lenientFormOf(schema)
  const serialize = compile(schema)
  if (lenientForm === undefined) return serialize

  let serializeLeniently: Serialize | undefined
  return (value) => {
    try {
      return serialize(value)
    } catch (error) {
      try {
        return (serializeLeniently ??= compile(lenientForm() as Schema))(value)
      } catch {
        throw error
      }
    }
  }
}

/** Tools for converting responses, which compile each schema on first use. */
export function serializingTools (compile: Compile): ConverterTools {
  const serializers = new Map<JsonSchema, Serialize>()
  const serializerOf = (schema: JsonSchema) =>
    cached(serializers, schema, () => compileLeniently(compile, schema))
  return toolsOf({ serializerOf })
}

/** Serializes what a converter has just returned. A missing field is named as the code names it. */
export function serializeConverted (serialize: Serialize, value: unknown, tools: ConverterTools) {
  try {
    return serialize(value)
  } catch (cause) {
    throw tools.lack === undefined ? cause : new Error(tools.lack, { cause })
  }
}

export function convertResponse (convert: Converter, value: unknown, tools: ConverterTools) {
  tools.lack = undefined
  return convert(value, tools)
}

/** Converts a value and serializes it. */
export function convertingWith (
  convert: Converter | undefined,
  serialize: Serialize,
  compile: Compile
): Serialize {
  if (convert === undefined) return serialize
  const tools = serializingTools(compile)
  return (value: unknown) =>
    serializeConverted(serialize, convertResponse(convert, value, tools), tools)
}

/**
 * The compiler of a route with history. Fastify skips `preSerialization` for an `Error`, so the
 * serializer has to convert that.
 */
export function adaptedCompiler (
  { responses, statuses }: VersionAdapter,
  compiler: SerializerCompiler
): SerializerCompiler {
  return (definition) => {
    const { httpStatus, contentType } = definition
    const compile: Compile = (schema) => compiler({ ...definition, schema })
    const serialize = compileLeniently(compile, definition.schema as JsonSchema)
    const convert = responses.get(httpStatus!)?.get(contentType ?? ANY_MEDIA)
    const status = statuses.get(Number(httpStatus))
    if (convert === undefined && status === undefined) return serialize

    const serializeError = convertingWith(convert, serialize, compile)
    return (value) => value instanceof Error
      ? serializeError(status === undefined ? value : withStatus(value, status))
      : serialize(value)
  }
}

/** The error as the version's body describes it. The error itself stays as it is. */
function withStatus (error: Error, status: number): unknown {
  const described = { statusCode: { value: status }, error: { value: STATUS_CODES[status] } }
  return Object.create(error, described)
}
