import type { FastifyReply, FastifySerializerCompiler, preSerializationHookHandler } from 'fastify'
import type { Converter } from '../../history/convert.js'
import { convertsAny, type MediaConverters } from '../../history/route-history.js'
import { ANY_MEDIA } from '../../history/slots.js'
import type { PlannedRoute } from '../../plan/planned-route.js'

export type SerializerCompiler = FastifySerializerCompiler<unknown>

function convertsStatus ({ conversions }: PlannedRoute, statuses: RegExp): boolean {
  return [...conversions?.converters ?? []]
    .some(([part, converters]) => statuses.test(part) && convertsAny(converters))
}

/**
 * Brings the handler's value to the client's shape. Undefined for a route whose responses already
 * have it.
 */
export function downgradeHook (route: PlannedRoute): preSerializationHookHandler | undefined {
  if (!hasResponseHistory(route)) return undefined
  const { schema: { response }, conversions } = route
  const byStatus = new Map<number, MediaConverters | undefined>()

  // Picks as Fastify picks a serializer.
  function converterFor (reply: FastifyReply): Converter | undefined {
    const { statusCode } = reply
    if (!byStatus.has(statusCode)) {
      const candidates = [String(statusCode), `${String(statusCode)[0]}xx`]
      const part = candidates.find((status) => status in response!) ?? 'default'
      byStatus.set(statusCode, conversions!.converters.get(part))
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
    done(null, convert === undefined ? payload : convert(payload))
  }
}

export function hasResponseHistory (route: PlannedRoute): boolean {
  return convertsStatus(route, /^\d|^default$/)
}

export function hasErrorHistory (route: PlannedRoute): boolean {
  return convertsStatus(route, /^[45]|^default$/)
}

/** An `Error` skips `preSerialization`, so its status's serializer has to convert it. */
export function errorConvertingCompiler (
  { conversions }: PlannedRoute,
  compile: SerializerCompiler
): SerializerCompiler {
  return (definition) => {
    const serialize = compile(definition)
    const { httpStatus, contentType } = definition
    const convert = conversions!.converters.get(httpStatus!)?.get(contentType ?? ANY_MEDIA)
    if (convert === undefined) return serialize
    return (value) => serialize(value instanceof Error ? convert(value) : value)
  }
}
