import type { FastifyReply, onSendHookHandler, preSerializationHookHandler } from 'fastify'
import { ANY_MEDIA, librarySchemasOf, slotsOf } from '../../model/slots.js'
import { textBefore } from '../../model/values.js'
import type { Converter } from '../../history/convert/converter.js'
import { convertsAny, type MediaConverters } from '../../history/route-history.js'
import { hasLenientForm } from '../../history/traces.js'
import type { PlannedRoute } from '../../plan/planned-route.js'
import { isUnreadResponse } from '../response-hooks.js'
import type { ServedRoute } from '../served-route.js'
import {
  convertResponse, serializeConverted, serializingTools, type Serialize, type SerializerCompiler
} from './serializers.js'

function convertsStatus ({ adapter }: PlannedRoute, statuses: RegExp): boolean {
  return adapter !== undefined && [...adapter.responses]
    .some(([status, converters]) => statuses.test(status) && convertsAny(converters))
}

export function hasResponseHistory (route: PlannedRoute): boolean {
  return convertsStatus(route, /^\d|^default$/)
}

export function hasErrorHistory (route: PlannedRoute): boolean {
  const renamesError = [...route.adapter?.statuses.keys() ?? []].some((status) => status >= 400)
  return renamesError || convertsStatus(route, /^[45]|^default$/)
}

/** True if a response may hold a value that only the rules of another version allow. */
export function sendsChangedValues ({ adapter, schema: { response } }: PlannedRoute): boolean {
  if (adapter === undefined) return false
  const ofJson = slotsOf({ response }).map(({ schema }) => schema)
  return [...ofJson, ...librarySchemasOf({ response })].some(hasLenientForm)
}

/** Gives a function that brings a value to the client's shape, by the reply's status and type. */
function downgraderOf (route: ServedRoute, responses: Map<string, MediaConverters>) {
  const { method, url, scope, schema: { response = {} }, alias: { settings } } = route
  // Fastify has prepared the scope's compiler by the time that a response needs it.
  const own = settings.passThrough.serializerCompiler as SerializerCompiler | undefined
  const tools = serializingTools((schema) =>
    (own ?? scope.serializerCompiler!)({ schema, method, url, httpStatus: '200' }))
  const byStatus = new Map<number, MediaConverters | undefined>()

  // The converter must be that of the schema which Fastify will serialize with. Fastify looks for
  // the exact status, then its class, then `default`, and there for the reply's media type.
  const partFor = (status: number) =>
    [String(status), `${String(status)[0]}xx`].find((part) => part in response) ?? 'default'

  function converterFor (reply: FastifyReply): Converter | undefined {
    const { statusCode } = reply
    if (!byStatus.has(statusCode)) byStatus.set(statusCode, responses.get(partFor(statusCode)))
    const converters = byStatus.get(statusCode)
    if (converters === undefined || (converters.size === 1 && converters.has(ANY_MEDIA))) {
      return converters?.get(ANY_MEDIA)
    }
    const media = mediaTypeOf(reply)
    return converters.get(converters.has(media) ? media : ANY_MEDIA)
  }

  function serializerFor (reply: FastifyReply): Serialize {
    // `reply.serialize` knows the app's own serializer, but no media types.
    const ofMedia = reply.getSerializationFunction(partFor(reply.statusCode), mediaTypeOf(reply))
    return (ofMedia ?? ((value) => reply.serialize(value))) as Serialize
  }

  function downgrade (reply: FastifyReply, value: unknown): unknown {
    const convert = converterFor(reply)
    if (convert === undefined) return value
    const converted = convertResponse(convert, value, tools)
    // Only a trial shows whether the route's serializer minds the missing field.
    if (tools.lack !== undefined) serializeConverted(serializerFor(reply), converted, tools)
    return converted
  }
  return { downgrade, serializerFor }
}

function mediaTypeOf (reply: FastifyReply): string {
  return textBefore(';', String(reply.getHeader('content-type'))).trim().toLowerCase()
}

/**
 * Brings the handler's value to the client's shape. Undefined for a route whose responses already
 * have that shape.
 */
export function downgradeHook (route: ServedRoute): preSerializationHookHandler | undefined {
  if (route.adapter === undefined || !hasResponseHistory(route)) return undefined
  const { downgrade } = downgraderOf(route, route.adapter.responses)
  return function downgradePayload (_request, reply, payload, done) {
    done(null, downgrade(reply, payload))
  }
}

/**
 * A handler sends no value with a status that has no content, and Fastify then serializes nothing.
 * But `converted` may give that response a body in this version. Undefined if it gives none.
 */
export function emptyBodyHook (route: ServedRoute): onSendHookHandler | undefined {
  if (!route.adapter?.filledStatuses.size) return undefined
  const { filledStatuses, responses } = route.adapter
  const { downgrade, serializerFor } = downgraderOf(route, responses)

  return function fillEmptyBody (_request, reply, payload, done) {
    const response = isUnreadResponse(payload) ? payload : undefined
    const status = response?.status ?? reply.statusCode
    const isEmpty = (response === undefined ? payload ?? null : response.body) === null
    if (!isEmpty || !filledStatuses.has(status)) return done()

    for (const [name, value] of response?.headers ?? []) reply.header(name, value)
    reply.code(status).type('application/json; charset=utf-8')
    done(null, serializerFor(reply)(downgrade(reply, null)))
  }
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
