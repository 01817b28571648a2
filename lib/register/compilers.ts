import type { FastifyInstance } from 'fastify'
import { parametersOf } from '../model/path.js'
import { REQUEST_PARTS } from '../history/slots.js'
import {
  errorConvertingCompiler, hasErrorHistory, type SerializerCompiler
} from '../serve/history/responses.js'
import type { ServedRoute } from '../serve/served-route.js'
import { sharingCompilerOf } from './serialization.js'
import { finishersOf, finishingCompiler, type ValidatorCompiler } from './validation.js'

const KINDS = [
  {
    option: 'validatorCompiler',
    isUsedBy: ({ schema }: ServedRoute) => REQUEST_PARTS.some((part) => schema[part] !== undefined),
    isWrappedBy: (route: ServedRoute) => finishersOf(route) !== undefined
  },
  {
    option: 'serializerCompiler',
    isUsedBy: ({ schema }: ServedRoute) => schema.response !== undefined,
    isWrappedBy: hasErrorHistory
  }
] as const

let placeholders = 0

/**
 * Lets the routes of one call build on their scope's schema compilers. Fastify sets a scope's
 * compiler up only for a route that has none of its own, so such a route, a primer, has to come
 * before them.
 */
export class Compilers {
  readonly #scope: FastifyInstance
  #canShareSerializers = false

  constructor (scope: FastifyInstance) {
    this.#scope = scope
  }

  /**
   * The order to register in: as planned, but with a primer first where a route wraps a compiler.
   */
  prime (routes: ServedRoute[]): ServedRoute[] {
    const primers = KINDS.flatMap(({ option, isUsedBy, isWrappedBy }) => {
      // One that the app has set is there already.
      if (this.#scope[option] !== undefined) return []
      const relying = routes.filter((route) => isUsedBy(route) && !(option in route.alias.settings.passThrough))
      return relying.some(isWrappedBy) ? [relying.find((route) => !isWrappedBy(route) && isMovable(route))] : []
    })
    // A route that primes one compiler may wrap the other.
    const isSafe = (primer?: ServedRoute) => primer !== undefined && (primers.length === 1 || !KINDS.some(({ isWrappedBy }) => isWrappedBy(primer)))
    if (primers.every(isSafe)) return [...new Set([...primers as ServedRoute[], ...routes])]

    // It needs both compilers, but gives neither a schema that it might not understand.
    const schema = { hide: true, body: { content: {} }, response: {} }
    this.#scope.post(`/.alias-router/${++placeholders}`, { schema }, (_request, reply) => reply.callNotFound())
    return routes
  }

  /** Runs after the `onRoute` hooks, so that a compiler which one of them set is built on too. */
  attach (route: ServedRoute): void {
    const scope = this.#scope
    const finishers = finishersOf(route)

    for (const options of route.routeOptions) {
      if (finishers !== undefined) {
        const compile = options.validatorCompiler as ValidatorCompiler | undefined
        options.validatorCompiler = finishingCompiler(compile ?? ((definition) => scope.validatorCompiler!(definition)), finishers)
      }
      if (options.schema?.response === undefined) continue

      if (hasErrorHistory(route)) options.serializerCompiler = errorConvertingCompiler(route, options.serializerCompiler as SerializerCompiler ?? sharingCompilerOf(scope))
      else if (this.#canShareSerializers) options.serializerCompiler ??= sharingCompilerOf(scope)
      else this.#canShareSerializers = options.serializerCompiler === undefined
    }
  }
}

// Among overlapping regexes, and between HEAD routes, the order of registration decides.
function isMovable ({ method, path }: ServedRoute): boolean {
  return method !== 'HEAD' && parametersOf(path).every(({ canonicalRegex }) => canonicalRegex === undefined)
}
