import { STATUS_CODES } from 'node:http'
import type {
  FastifyReply, FastifySerializerCompiler, onSendHookHandler, preSerializationHookHandler
} from 'fastify'
import type { JsonSchema } from '../../model/json-schema.js'
import { ANY_MEDIA } from '../../model/slots.js'
import { cached } from '../../model/values.js'
import {
  chain, toolsOf, type Converter, type ConverterTools
} from '../../history/convert/converter.js'
import { convertsAny, type MediaConverters } from '../../history/route-history.js'
import type { PlannedRoute } from '../../plan/planned-route.js'
import { isUnreadResponse } from '../response-hooks.js'
import type { ServedRoute } from '../served-route.js'

export type SerializerCompiler = FastifySerializerCompiler<unknown>

function convertsStatus ({ adapter }: PlannedRoute, statuses: RegExp): boolean {
  return adapter !== undefined && [...adapter.converters]
    .some(([part, converters]) => statuses.test(part) && convertsAny(converters))
}

/**
 * Brings the handler's value to the client's shape. Undefined for a route whose responses already
 * have it.
 */
export function downgradeHook (route: ServedRoute): preSerializationHookHandler | undefined {
  if (!hasResponseHistory(route)) return undefined
  const { schema: { response }, adapter } = route
  const byStatus = new Map<number, MediaConverters | undefined>()
  const { method, url, scope, alias: { settings } } = route
  const own = settings.passThrough.serializerCompiler as SerializerCompiler | undefined
  const tools = serializingTools((schema) =>
    (own ?? scope.serializerCompiler!)({ schema, method, url, httpStatus: '200' }))

  // Picks as Fastify picks a serializer.
  function converterFor (reply: FastifyReply): Converter | undefined {
    const { statusCode } = reply
    if (!byStatus.has(statusCode)) {
      const candidates = [String(statusCode), `${String(statusCode)[0]}xx`]
      const part = candidates.find((status) => status in response!) ?? 'default'
      byStatus.set(statusCode, adapter!.converters.get(part))
    }
    const converters = byStatus.get(statusCode)
    if (converters === undefined || (converters.size === 1 && converters.has(ANY_MEDIA))) {
      return converters?.get(ANY_MEDIA)
    }

    const media = String(reply.getHeader('content-type')).split(';', 1)[0]!.trim().toLowerCase()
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

/** An `Error` skips `preSerialization`, so its status's serializer has to convert it. */
export function errorConvertingCompiler (
  { adapter }: PlannedRoute,
  compile: SerializerCompiler
): SerializerCompiler {
  return (definition) => {
    const serialize = compile(definition)
    const { httpStatus, contentType } = definition
    const convert = adapter!.converters.get(httpStatus!)?.get(contentType ?? ANY_MEDIA)
    const status = adapter!.statuses.get(Number(httpStatus))
    if (convert === undefined && status === undefined) return serialize

    const tools = serializingTools((schema) => compile({ ...definition, schema }))
    const downgrade = chain([status ? (error) => withStatus(error, status) : undefined, convert])!
    return (value) => serialize(value instanceof Error ? downgrade(value, tools) : value)
  }
}

function withStatus (error: unknown, status: number): unknown {
  const described = { statusCode: { value: status }, error: { value: STATUS_CODES[status] } }
  return Object.create(error as Error, described)
}

export function serializingTools (compile: NonNullable<ConverterTools['serializerOf']>): ConverterTools {
  const serializers = new Map<JsonSchema, (value: unknown) => string>()
  return toolsOf({ serializerOf: (schema) => cached(serializers, schema, () => compile(schema)) })
}

/**
 * The status changes last, so the handler, its schemas and its error handler know only the newest.
 */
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
