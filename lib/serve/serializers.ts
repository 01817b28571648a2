import type { FastifyInstance, FastifySerializerCompiler } from 'fastify'
import { errorConverters } from '../history/hooks.js'
import { ANY_MEDIA } from '../history/slots.js'
import type { PlannedRoute } from '../plan/planned-route.js'

type Compiler = FastifySerializerCompiler<unknown>

const ownCompilerOf = ({ alias }: PlannedRoute) => alias.settings.passThrough.serializerCompiler as Compiler | undefined

let placeholders = 0

/**
 * Fastify builds a scope's serializer compiler only for a route that has response schemas and no
 * compiler of its own. So one such route, the primer, goes first, and the others can build on it.
 */
export function primerAmong<Route extends PlannedRoute> (scope: FastifyInstance, routes: Route[]): Route | undefined {
  const relying = routes.filter((route) => route.schema.response !== undefined && ownCompilerOf(route) === undefined)
  const primer = relying.find((route) => errorConverters(route) === undefined)

  if (primer === undefined && relying.length > 0) {
    const options = { exposeHeadRoute: false, schema: { hide: true, response: { 204: { type: 'null' } } } }
    scope.get(`/.alias-router/${++placeholders}`, options, (_request, reply) => reply.callNotFound())
  }
  return primer
}

/** The compiler for a route that is not the primer. Undefined if Fastify's choice will do. */
export function serializerCompilerFor (scope: FastifyInstance, route: PlannedRoute): Compiler | undefined {
  const converters = errorConverters(route)
  if (converters === undefined) return undefined
  const compile = ownCompilerOf(route) ?? ((definition) => scope.serializerCompiler!(definition))

  return (definition) => {
    const serialize = compile(definition)
    const convert = converters.get(definition.httpStatus!)?.get(definition.contentType ?? ANY_MEDIA)
    return convert === undefined ? serialize : (value) => serialize(value instanceof Error ? convert(value) : value)
  }
}
