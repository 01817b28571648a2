import type { FastifyInstance, RouteOptions } from 'fastify'
import { FST_ALIAS_NOT_ATTACHED } from '../../errors.js'
import { mapLibrarySchemas, slotsOf } from '../../model/slots.js'
import { cached, toList } from '../../model/values.js'
import { nameOf } from '../../plan/planned-route.js'
import { hasErrorHistory, sendsChangedValues } from '../../serve/history/responses.js'
import { adaptedCompiler, type SerializerCompiler } from '../../serve/history/serializers.js'
import type { ServedRoute } from '../../serve/served-route.js'
import { sharedCompilersOf } from './sharing.js'
import { afterValidationOf, extendCompiler, type ValidatorCompiler } from './validation.js'

type CompilerOption = 'validatorCompiler' | 'serializerCompiler'

/**
 * How often Fastify reads each option only to see whether it is set, before the read that it
 * compiles with. The first read decides whether to prepare the scope's own compiler. For a
 * validator, the second decides whether to lower-case the names in a headers schema.
 */
const READS_BEFORE_USE: Record<CompilerOption, number> = {
  validatorCompiler: 2,
  serializerCompiler: 1
}

/**
 * The parts whose conversion is still to be compiled. A route has one set for itself, one for its
 * generated HEAD route, and one for each copy that an `onRoute` hook makes.
 */
const uncompiled = new WeakMap<ServedRoute, Set<string | undefined>[]>()

/**
 * Makes a route convert its request and its errors, on top of the compilers that it would have.
 * Other responses are converted in `preSerialization`, which Fastify skips for an `Error`.
 */
export function extendCompilers (
  route: ServedRoute,
  options: RouteOptions,
  scope: FastifyInstance
) {
  const afterValidationFor = afterValidationOf(route)
  const convertsErrors = hasErrorHistory(route)
  const adapter = convertsErrors || sendsChangedValues(route) ? route.adapter : undefined
  if (afterValidationFor === undefined && adapter === undefined) return

  const pending = new Set<string | undefined>()
  cached(uncompiled, route, () => []).push(pending)
  const intercept = interceptorOf(options)

  if (afterValidationFor !== undefined) {
    // An empty schema stands in for each of Zod's, to make it a slot.
    for (const { part, media } of slotsOf(mapLibrarySchemas(route.schema, () => ({})))) {
      if (afterValidationFor(part, media) !== undefined) pending.add(part)
    }
    intercept<ValidatorCompiler>('validatorCompiler', (own) => (definition) => {
      pending.delete(definition.httpPart)
      // Wherever it is safe to share the validator, `offerTo` has already made that `own`.
      return extendCompiler(own ?? scope.validatorCompiler!, afterValidationFor)(definition)
    })
  }
  if (adapter !== undefined) {
    if (convertsErrors) pending.add('response')
    intercept<SerializerCompiler>('serializerCompiler', (own) => (definition) => {
      pending.delete('response')
      const compile = own ?? sharedCompilersOf(scope).serializer
      return adaptedCompiler(adapter, compile)(definition)
    })
  }
}

/** The handler must never get another version's shape because a compiler was passed over. */
export function assertConversionsCompiled (route: ServedRoute): void {
  const [part] = toList(uncompiled.get(route)).flatMap((pending) => [...pending])
  uncompiled.delete(route)
  if (part === undefined) return
  throw new FST_ALIAS_NOT_ATTACHED(nameOf(route),
    `Fastify did not compile the conversion of schema.${part}.`,
    'Keep onRoute hooks from removing that schema or redefining the route\'s compilers.')
}

/**
 * Our compilers wrap the scope's. But Fastify prepares the scope's compiler, and lower-cases header
 * names, only for a route that brings no compiler. So the option becomes a getter. It gives what
 * the route would have had for the first `READS_BEFORE_USE` reads, and ours for the next one.
 * If Fastify ever compiles with another read, `assertConversionsCompiled` stops the start.
 */
function interceptorOf (options: RouteOptions) {
  const reads = { validatorCompiler: 0, serializerCompiler: 0 }

  // Other plugins may read the options any number of times. Fastify reads `onRequest` just before
  // the compilers, so the count starts again there.
  let { onRequest } = options
  Object.defineProperty(options, 'onRequest', {
    enumerable: true,
    set (hooks) { onRequest = hooks },
    get () {
      reads.validatorCompiler = reads.serializerCompiler = 0
      return onRequest
    }
  })

  return <Compiler>(option: CompilerOption, extend: (own?: Compiler) => Compiler) => {
    let own = options[option] as Compiler | undefined
    Object.defineProperty(options, option, {
      enumerable: true,
      set (compiler) { own = compiler },
      get: () => reads[option]++ === READS_BEFORE_USE[option] ? extend(own) : own
    })
  }
}
