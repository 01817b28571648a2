import { STATUS_CODES } from 'node:http'
import type {
  FastifyReply, FastifySerializerCompiler, onSendHookHandler, preSerializationHookHandler
} from 'fastify'
import type { JsonSchema } from '../../model/json-schema.js'
import { ANY_MEDIA } from '../../model/slots.js'
import { cached, textBefore } from '../../model/values.js'
import { toolsOf, type Converter, type ConverterTools } from '../../history/convert/converter.js'
import {
  convertsAny, type MediaConverters, type VersionAdapter
} from '../../history/route-history.js'
import type { PlannedRoute } from '../../plan/planned-route.js'
import { isUnreadResponse } from '../response-hooks.js'
import type { ServedRoute } from '../served-route.js'

export type SerializerCompiler = FastifySerializerCompiler<unknown>

function convertsStatus ({ adapter }: PlannedRoute, statuses: RegExp): boolean {
  return adapter !== undefined && [...adapter.responses]
    .some(([status, converters]) => statuses.test(status) && convertsAny(converters))
}

/**
 * Brings the handler's value to the client's shape. Undefined for a route whose responses already
 * have that shape.
 */
export function downgradeHook (route: ServedRoute): preSerializationHookHandler | undefined {
  if (route.adapter === undefined || !hasResponseHistory(route)) return undefined
  const { schema: { response = {} }, adapter: { responses } } = route
  const byStatus = new Map<number, MediaConverters | undefined>()
  const { method, url, scope, alias: { settings } } = route
  // Fastify has prepared the scope's compiler by the time that a response needs it.
  const own = settings.passThrough.serializerCompiler as SerializerCompiler | undefined
  const tools = serializingTools((schema) =>
    (own ?? scope.serializerCompiler!)({ schema, method, url, httpStatus: '200' }))

  // The converter must be that of the schema which Fastify will serialize with. Fastify looks for
  // the exact status, then its class, then `default`, and there for the reply's media type.
  function converterFor (reply: FastifyReply): Converter | undefined {
    const { statusCode } = reply
    if (!byStatus.has(statusCode)) {
      const candidates = [String(statusCode), `${String(statusCode)[0]}xx`]
      const part = candidates.find((status) => status in response) ?? 'default'
      byStatus.set(statusCode, responses.get(part))
    }
    const converters = byStatus.get(statusCode)
    if (converters === undefined || (converters.size === 1 && converters.has(ANY_MEDIA))) {
      return converters?.get(ANY_MEDIA)
    }

    const media = textBefore(';', String(reply.getHeader('content-type'))).trim().toLowerCase()
    return converters.get(converters.has(media) ? media : ANY_MEDIA)
  }

  return function downgrade (_request, reply, payload, done) {
    const convert = converterFor(reply)
    done(null, convert === undefined ? payload : convert(payload, tools))
  }
}

export function hasResponseHistory (route: PlannedRoute): boolean {
  return convertsStatus(route, /^\d|^default$/)
}

export function hasErrorHistory (route: PlannedRoute): boolean {
  const renamesError = [...route.adapter?.statuses.keys() ?? []].some((status) => status >= 400)
  return renamesError || convertsStatus(route, /^[45]|^default$/)
}

/** Fastify skips `preSerialization` for an `Error`, so the serializer has to convert that. */
export function errorConvertingCompiler (
  { responses, statuses }: VersionAdapter,
  compile: SerializerCompiler
): SerializerCompiler {
  return (definition) => {
    const serialize = compile(definition)
    const { httpStatus, contentType } = definition
    const convert = responses.get(httpStatus!)?.get(contentType ?? ANY_MEDIA)
    const status = statuses.get(Number(httpStatus))
    if (convert === undefined && status === undefined) return serialize

    const tools = serializingTools((schema) => compile({ ...definition, schema }))
    return (value) => {
      if (!(value instanceof Error)) return serialize(value)
      const error = status === undefined ? value : withStatus(value, status)
      return serialize(convert === undefined ? error : convert(error, tools))
    }
  }
}

/** The error as the version's body describes it. The error itself stays as it is. */
function withStatus (error: Error, status: number): unknown {
  const described = { statusCode: { value: status }, error: { value: STATUS_CODES[status] } }
  return Object.create(error, described)
}

export type Serialize = (value: unknown) => string

/** Tools for converting responses, which compile each schema on first use. */
export function serializingTools (compile: (schema: JsonSchema) => Serialize): ConverterTools {
  const serializers = new Map<JsonSchema, Serialize>()
  return toolsOf({ serializerOf: (schema) => cached(serializers, schema, () => compile(schema)) })
}

/** Renames the status last of all, so the handler, schemas and error handler know the newest. */
export function renameStatusHook ({ adapter }: PlannedRoute): onSendHookHandler | undefined {
  if (!adapter?.statuses.size) return undefined
  const { statuses } = adapter

  return function renameStatus (_request, reply, payload, done) {
    const response = isUnreadResponse(payload) ? payload : undefined
    const status = statuses.get(response?.status ?? reply.statusCode)
    if (status === undefined) return done()
    reply.code(status)
    if (response === undefined) return done()
    const { body, headers } = response
    done(null, new Response(status === 204 ? null : body, { status, headers }))
  }
}
