import type { FastifyInstance, RouteOptions } from 'fastify'
import { FST_ALIAS_NOT_ATTACHED } from '../../errors.js'
import { ContentKeys } from '../../model/content-key.js'
import { cached } from '../../model/values.js'
import type { SerializerCompiler } from '../../serve/history/responses.js'
import { mayNeedLowerCasing } from './header-names.js'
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
  readonly #sharingValidator: RouteOptions[] = []

  constructor (scope: FastifyInstance) {
    this.validator = sharing(() => scope.validatorCompiler!, 'httpPart')
    this.serializer = sharing(() => scope.serializerCompiler!)
  }

  offerTo (options: RouteOptions, sharesSerializer: boolean): void {
    const { schema = {}, validatorCompiler, serializerCompiler } = options
    const { body, querystring, params, headers, response } = schema

    if (validatorCompiler === undefined && (body || querystring || params || headers)) {
      if (this.#isPrepared.validator && !mayNeedLowerCasing(headers)) {
        options.validatorCompiler = this.validator
        this.#sharingValidator.push(options)
      }
      this.#isPrepared.validator = true
    }
    if (serializerCompiler === undefined && response !== undefined && sharesSerializer) {
      if (this.#isPrepared.serializer) options.serializerCompiler = this.serializer
      this.#isPrepared.serializer = true
    }
  }

  /** A name in capitals would match no header, and its rules would be skipped. */
  assertHeadersStayedLowerCase (): void {
    const changed = this.#sharingValidator.splice(0)
      .find(({ schema }) => mayNeedLowerCasing(schema?.headers))
    if (changed === undefined) return
    throw new FST_ALIAS_NOT_ATTACHED(`${changed.method} ${changed.url}`,
      'its headers schema changed after the route was added.',
      'Change it in an onRoute hook, or write the names in lower case.')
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
