import type { FastifyInstance, RouteOptions } from 'fastify'
import { FST_ALIAS_NOT_ATTACHED } from '../../errors.js'
import { isResponsePart, slotsOf } from '../../model/slots.js'
import { cached, toList } from '../../model/values.js'
import { nameOf } from '../../plan/planned-route.js'
import {
  errorConvertingCompiler, hasErrorHistory, type SerializerCompiler
} from '../../serve/history/responses.js'
import type { ServedRoute } from '../../serve/served-route.js'
import { sharedCompilersOf } from './sharing.js'
import { afterValidationOf, extendCompiler, type ValidatorCompiler } from './validation.js'

type CompilerOption = 'validatorCompiler' | 'serializerCompiler'

/**
 * How often Fastify reads the option before it compiles with it. It asks first whether to set up
 * the scope's own compiler, and for a validator then whether to lower-case the header names.
 */
const QUESTIONS: Record<CompilerOption, number> = { validatorCompiler: 2, serializerCompiler: 1 }

/** The conversions that still have to be compiled into each route. */
const awaited = new WeakMap<ServedRoute, Set<string>[]>()

/** Makes a route convert its request and its errors, on top of the compilers that it would have. */
export function extendCompilers (
  route: ServedRoute,
  options: RouteOptions,
  scope: FastifyInstance
) {
  const afterValidationFor = afterValidationOf(route)
  const convertsErrors = hasErrorHistory(route)
  if (afterValidationFor === undefined && !convertsErrors) return

  const pending = new Set<string>()
  cached(awaited, route, () => []).push(pending)
  const intercept = interceptorOf(options)

  if (afterValidationFor !== undefined) {
    for (const { part, media } of slotsOf(route.schema)) {
      if (afterValidationFor(part, media) !== undefined && !isResponsePart(part)) pending.add(part)
    }
    intercept<ValidatorCompiler>('validatorCompiler', (own) => (definition) => {
      pending.delete(definition.httpPart!)
      return extendCompiler(own ?? scope.validatorCompiler!, afterValidationFor)(definition)
    })
  }
  if (convertsErrors) {
    pending.add('response')
    intercept<SerializerCompiler>('serializerCompiler', (own) => (definition) => {
      pending.delete('response')
      return errorConvertingCompiler(route, own ?? sharedCompilersOf(scope).serializer)(definition)
    })
  }
}

/** The handler must never get another version's shape because a compiler was passed over. */
export function assertConversionsCompiled (route: ServedRoute): void {
  const [part] = toList(awaited.get(route)).flatMap((pending) => [...pending])
  awaited.delete(route)
  if (part === undefined) return
  throw new FST_ALIAS_NOT_ATTACHED(nameOf(route),
    `Fastify did not compile the conversion of schema.${part}.`,
    'Keep onRoute hooks from removing that schema or redefining the route\'s compilers.')
}

/**
 * Fastify prepares a scope's compiler only for a route that has none. So the option shows what the
 * route would have had until Fastify has asked its questions, and ours only when it compiles.
 */
function interceptorOf (options: RouteOptions) {
  const reads = { validatorCompiler: 0, serializerCompiler: 0 }

  // Fastify reads a route's hooks just before its compilers. Counting from there ignores the rest.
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
      get: () => reads[option]++ === QUESTIONS[option] ? extend(own) : own
    })
  }
}
