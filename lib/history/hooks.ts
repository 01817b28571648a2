import type { FastifyReply, FastifyRequest, preSerializationHookHandler, preValidationHookHandler } from 'fastify'
import { errorCodes } from '../errors.js'
import type { Dictionary } from '../declare/values.js'
import type { PlannedRoute } from '../plan/planned-route.js'
import { afterValidation } from '../serve/after-validation.js'
import { copyOf, suppliedQueryOf } from '../serve/supplied-values.js'
import type { MediaConverters } from './route-history.js'
import { ANY_MEDIA, isResponsePart } from './slots.js'
import { convertAt, Rejection, type Converter } from './values.js'

const hasAny = (converters?: MediaConverters) => [...converters?.values() ?? []].some((convert) => convert !== undefined)

/** Picks as Fastify picks a schema: by the media type, if the route has one for it. */
function converterFor (converters: MediaConverters | undefined, contentType: () => unknown): Converter | undefined {
  if (converters === undefined) return undefined
  if (converters.size === 1 && converters.has(ANY_MEDIA)) return converters.get(ANY_MEDIA)
  const media = String(contentType()).split(';', 1)[0]!.trim().toLowerCase()
  return converters.get(converters.has(media) ? media : ANY_MEDIA)
}

/** Brings a validated request to the newest shape. Undefined for a route whose requests already have it. */
export function upgradeHook (route: PlannedRoute): preValidationHookHandler | undefined {
  const { converters, suppliedFields } = route.conversions ?? {}
  const body = converters?.get('body')
  const query = converters?.get('querystring')?.get(ANY_MEDIA)
  if (!hasAny(body) && query === undefined && suppliedFields === undefined) return undefined

  function upgradeQuery (given: unknown, request?: FastifyRequest): unknown {
    const upgraded = (query?.(given, request) ?? given) as Dictionary
    // The version may lack a supplied key, or round its value: the handler gets what the entry said.
    for (const [name, value] of Object.entries(suppliedQueryOf(route, request!))) {
      const check = suppliedFields?.get(name)?.check
      if (check !== undefined && value !== undefined) upgraded[name] = convertAt(name, check, copyOf(value), request)
    }
    return upgraded
  }

  function upgrade (request: FastifyRequest): void {
    // With `attachValidation` an invalid request gets this far, and `up` is written for valid ones.
    if (request.validationError !== undefined) return
    try {
      request.body = convertAt('body', converterFor(body, () => request.headers['content-type']), request.body, request)
      request.query = convertAt('querystring', upgradeQuery, request.query, request)
    } catch (error) {
      throw error instanceof Rejection ? new errorCodes.FST_ALIAS_CONVERSION_INVALID(error.path.join('/'), error.reason) : error
    }
  }

  return function upgradeAfterValidation (request, _reply, done) {
    afterValidation(request, upgrade)
    done()
  }
}

/** Brings the handler's value to the client's shape. Undefined for a route whose responses already have it. */
export function downgradeHook ({ schema: { response }, conversions }: PlannedRoute): preSerializationHookHandler | undefined {
  if (![...conversions?.converters ?? []].some(([part, converters]) => isResponsePart(part) && hasAny(converters))) return undefined

  const byStatus = new Map<number, MediaConverters | undefined>()
  function convertersFor ({ statusCode }: FastifyReply): MediaConverters | undefined {
    if (!byStatus.has(statusCode)) {
      const part = [String(statusCode), `${String(statusCode)[0]}xx`].find((status) => status in response!) ?? 'default'
      byStatus.set(statusCode, conversions!.converters.get(part))
    }
    return byStatus.get(statusCode)
  }

  return function downgrade (_request, reply, payload, done) {
    const convert = converterFor(convertersFor(reply), () => reply.getHeader('content-type'))
    done(null, convert === undefined ? payload : convert(payload))
  }
}

/**
 * An `Error` skips `preSerialization`, so its status's serializer has to convert it.
 * Undefined for a route whose error responses need no conversion.
 */
export function errorConverters ({ conversions }: PlannedRoute): Map<string, MediaConverters> | undefined {
  const errors = [...conversions?.converters ?? []].filter(([part, converters]) => /^[45d]/.test(part) && hasAny(converters))
  return errors.length === 0 ? undefined : new Map(errors)
}
