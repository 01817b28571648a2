import type { FastifyInstance, RouteOptions } from 'fastify'
import { ContentKeys } from '../model/content-key.js'
import { cached } from '../model/values.js'
import type { SerializerCompiler } from '../serve/history/responses.js'
import type { ValidatorCompiler } from './validation.js'

// Fastify compiles every schema again for every route and HEAD twin. In a scope with shared
// schemas it also builds the compilers again, for each route that brings none.

type Compile<Definition, Compiled> = (definition: Definition) => Compiled

/**
 * What the routes of one scope share. A scope has one set of shared schemas, and one of options.
 */
export class SharedCompilers {
  readonly validator: ValidatorCompiler
  readonly serializer: SerializerCompiler
  /** The first route that brings no compiler has Fastify prepare the scope's, for all after it. */
  #isPrepared = { validator: false, serializer: false }

  constructor (scope: FastifyInstance) {
    this.validator = sharing(() => scope.validatorCompiler!, 'httpPart')
    this.serializer = sharing(() => scope.serializerCompiler!)
  }

  offerTo (options: RouteOptions, sharesSerializer: boolean): void {
    const { schema = {}, validatorCompiler, serializerCompiler } = options
    const { body, querystring, params, headers, response } = schema

    if (validatorCompiler === undefined && (body || querystring || params || headers)) {
      // Fastify lower-cases header names only for a route without a compiler.
      const canShare = this.#isPrepared.validator && headers === undefined
      if (canShare) options.validatorCompiler = this.validator
      this.#isPrepared.validator = true
    }
    if (serializerCompiler === undefined && response !== undefined && sharesSerializer) {
      if (this.#isPrepared.serializer) options.serializerCompiler = this.serializer
      this.#isPrepared.serializer = true
    }
  }

  /** For when Fastify has refused a route, which may have been the first. */
  prepareAgain (): void {
    this.#isPrepared = { validator: false, serializer: false }
  }
}

const byScope = new WeakMap<FastifyInstance, SharedCompilers>()

export function sharedCompilersOf (scope: FastifyInstance): SharedCompilers {
  return cached(byScope, scope, () => new SharedCompilers(scope))
}

/**
 * Asks the scope's compiler once for equal schemas, unless it looks at more than the schema and
 * `detail`.
 */
function sharing<Definition extends { schema: unknown }, Compiled> (
  compilerOf: () => Compile<Definition, Compiled>,
  detail?: keyof Definition
): Compile<Definition, Compiled> {
  let cache: { keys: ContentKeys, compiled: Map<string, Compiled> } | undefined

  return (definition) => {
    // Fastify compiles all routes in one go. Nothing is kept beyond that.
    if (cache === undefined) queueMicrotask(() => { cache = undefined })
    const { keys, compiled } = cache ??= { keys: new ContentKeys(), compiled: new Map() }
    const key = `${keys.of(definition.schema)} ${detail && definition[detail]}`
    if (compiled.has(key)) return compiled.get(key)!

    let isShareable = true
    const result = compilerOf()(new Proxy(definition, {
      get (target, name) {
        isShareable &&= name === 'schema' || name === detail
        return Reflect.get(target, name)
      }
    }))
    if (isShareable) compiled.set(key, result)
    return result
  }
}
