import type { FastifyInstance, RouteOptions } from 'fastify'
import { FST_ALIAS_NOT_ATTACHED } from '../../errors.js'
import { ContentKeys } from '../../model/content-key.js'
import { cached } from '../../model/values.js'
import type { SerializerCompiler } from '../../serve/history/serializers.js'
import { mayNeedLowerCasing } from './header-names.js'
import { hasId } from './schema-ids.js'
import type { ValidatorCompiler } from './validation.js'

// Fastify compiles each schema again for every route, and for every generated HEAD route. In a
// scope with shared schemas it even builds a new compiler for each route that brings none. So our
// routes bring a compiler that asks the scope's own, once for equal schemas.

type Compile<Definition, Compiled> = (definition: Definition) => Compiled

/** The compilers that the routes of one scope share. In another scope a `$ref` may differ. */
export class SharedCompilers {
  readonly validator: ValidatorCompiler
  readonly serializer: SerializerCompiler
  /**
   * Fastify prepares the scope's compiler only for a route that brings none. So the first route
   * with a schema is left without ours. Routes are compiled in order, so later ones find it ready.
   */
  #willBePrepared = { validator: false, serializer: false }
  /** The routes that were given `validator`. */
  readonly #routesWithValidator: RouteOptions[] = []

  constructor (scope: FastifyInstance) {
    this.validator = sharing(() => scope.validatorCompiler!, 'httpPart')
    this.serializer = sharing(() => scope.serializerCompiler!)
  }

  /**
   * Gives a route the shared compilers, wherever it has none and can safely take them.
   *
   * A schema with an `$id` leaves traces in a compiler: Ajv remembers the id, and the default
   * serializer compiler forgets the shared schema of that id. So Fastify prepares the compiler for
   * such a route as for a plain one, and again for the route after it.
   * @param sharesSerializer false for a route that converts errors: `extendCompilers` sets its own
   */
  offerTo (options: RouteOptions, sharesSerializer: boolean): void {
    const { schema = {}, validatorCompiler, serializerCompiler } = options
    const { body, querystring, params, headers, response } = schema

    if (validatorCompiler === undefined && (body || querystring || params || headers)) {
      const leavesTraces = [body, querystring, params, headers].some(hasId)
      if (this.#willBePrepared.validator && !leavesTraces && !mayNeedLowerCasing(headers)) {
        options.validatorCompiler = this.validator
        this.#routesWithValidator.push(options)
      }
      this.#willBePrepared.validator = !leavesTraces
    }
    if (serializerCompiler === undefined && response !== undefined) {
      const leavesTraces = Object.values(response as object).some(hasId)
      if (this.#willBePrepared.serializer && !leavesTraces && sharesSerializer) {
        options.serializerCompiler = this.serializer
      }
      this.#willBePrepared.serializer = !leavesTraces
    }
  }

  /**
   * Fastify does not lower-case the headers schema of a route that has our validator. If a name in
   * capitals has been added to one since, it would match no header, and its rules would be skipped.
   */
  assertHeadersStayedLowerCase (): void {
    const changed = this.#routesWithValidator.splice(0)
      .find(({ schema }) => mayNeedLowerCasing(schema?.headers))
    if (changed === undefined) return
    throw new FST_ALIAS_NOT_ATTACHED(`${changed.method} ${changed.url}`,
      'its headers schema changed after the route was added.',
      'Change it in an onRoute hook, or write the names in lower case.')
  }

  /**
   * Leaves the next route without our compilers, so that Fastify prepares the scope's again. That
   * is needed after a route that is not ours, which may leave traces in the scope's compiler, and
   * after a route that Fastify has refused, which may have been the one to prepare it.
   */
  prepareAgain (): void {
    this.#willBePrepared = { validator: false, serializer: false }
  }
}

const byScope = new WeakMap<FastifyInstance, SharedCompilers>()

export function sharedCompilersOf (scope: FastifyInstance): SharedCompilers {
  return cached(byScope, scope, () => new SharedCompilers(scope))
}

/**
 * A compiler that calls the scope's compiler once for equal schemas. A proxy notes which keys that
 * compiler reads. If it reads more than the schema, such as the URL, its result is not shared.
 * @param detail a further key that it may read, and that is made part of the cache key
 */
function sharing<Definition extends { schema: unknown }, Compiled> (
  compilerOf: () => Compile<Definition, Compiled>,
  detail?: keyof Definition
): Compile<Definition, Compiled> {
  let cache: { keys: ContentKeys, compiled: Map<string, Compiled> } | undefined

  return (definition) => {
    // Fastify compiles all routes synchronously, so the cache can be freed right after.
    if (cache === undefined) queueMicrotask(() => { cache = undefined })
    const { keys, compiled } = cache ??= { keys: new ContentKeys(), compiled: new Map() }
    const key = `${keys.of(definition.schema)} ${detail && definition[detail]}`
    const known = compiled.get(key)
    if (known !== undefined) return known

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
