import type { FastifyInstance } from 'fastify'
import { FST_ALIAS_INVALID_OPTION } from '../errors.js'
import { isJsonSchema, type JsonSchema } from '../model/json-schema.js'
import { librarySchemasOf } from '../model/slots.js'
import { cached, show, type Dictionary } from '../model/values.js'
import { isZod, type ZodSchema } from '../model/zod.js'
import { foldName, namesOf, type Versioning } from '../declare/versioning.js'
import { sentShapeOf } from '../history/loose-history.js'
import {
  compileLeniently, convertingWith, type Serialize, type SerializerCompiler
} from '../serve/history/serializers.js'
import type { ServedRoute } from '../serve/served-route.js'
import { unknownVersion } from '../serve/versions/selector.js'
import type { Registry } from './registry.js'

const WHERE = 'apiSerializer()'

/** `app.apiSerializer`: what a route would send, for a payload that goes out another way. */
export class ApiSerializers {
  isReady = false
  readonly #registry: Registry
  readonly #compiled = new WeakMap<FastifyInstance, WeakMap<object, Map<unknown, Serialize>>>()

  constructor (registry: Registry) {
    this.#registry = registry
  }

  get (scope: FastifyInstance, schema: unknown, name: string | undefined): Serialize {
    if (!this.isReady) {
      throw new FST_ALIAS_INVALID_OPTION(WHERE,
        'the app is not ready, so its versions are not known.',
        'Call it after `await app.ready()`.')
    }
    if (!isJsonSchema(schema) && !isZod(schema)) {
      throw new FST_ALIAS_INVALID_OPTION(WHERE,
        `the schema is ${show(schema)}.`,
        'Pass a TypeBox or JSON schema, or one of Zod 4.')
    }
    const versionings = [...this.#registry.versionings]
    const folded = name === undefined ? undefined : foldName(String(name))
    if (folded !== undefined && !versionings.some(({ byName }) => byName.has(folded))) {
      const known = namesOf({ versions: versionings.flatMap(({ versions }) => versions) })
      // The name comes from the server's own records and not from a client, so this is no 400.
      throw Object.assign(unknownVersion(String(name), known), { statusCode: 500 })
    }

    const bySchema = cached(this.#compiled, scope, () => new WeakMap())
    const byVersion = cached(bySchema, schema, () => new Map())
    return cached(byVersion, folded, () => this.#compile(scope, schema, versionings, name))
  }

  #compile (
    scope: FastifyInstance,
    given: JsonSchema | ZodSchema,
    versionings: Versioning[],
    name?: string
  ): Serialize {
    const { schema, convert } = sentShapeOf(given, {
      site: { where: WHERE, label: 'schema' },
      versionings,
      versionName: name,
      getSchema: (id) => scope.getSchema(id)
    })
    if (isZod(schema)) return compileLeniently((zod) => this.#compileZod(scope, zod), schema)
    const compile = this.#compilerOf(scope)
    return convertingWith(convert, compileLeniently(compile, schema), compile)
  }

  /** With the app's provider, which is the compiler of a route that sends a Zod schema. */
  #compileZod (scope: FastifyInstance, schema: ZodSchema): Serialize {
    const senders = this.#registry.routes.filter(({ schema: { response } }) =>
      librarySchemasOf({ response }).some(isZod))
    const sender = senders.find((route) => route.scope === scope) ?? senders[0]
    if (sender === undefined) {
      const { encode, parse } = schema as unknown as Dictionary<(value: unknown) => unknown>
      // Zod 4.0 has no codecs, and no `encode`.
      return (value) => JSON.stringify((encode ?? parse)!.call(schema, value))
    }
    const own = sender.alias.settings.passThrough.serializerCompiler as SerializerCompiler
    const compiler = own ?? sender.scope.serializerCompiler
    return compiler({ schema, method: 'GET', url: '', httpStatus: '200' })
  }

  /**
   * The app's own compiler, which has its `serializerOpts`. Fastify makes one only for a scope with
   * a response schema, so it may have to come from another scope, or there may be none.
   */
  #compilerOf (scope: FastifyInstance): (schema: JsonSchema) => Serialize {
    const sendsJson = ({ schema, scope }: ServedRoute) =>
      scope.serializerCompiler && Object.values({ ...schema.response }).some(isJsonSchema)
    const compiler = scope.serializerCompiler ??
      this.#registry.routes.find(sendsJson)?.scope.serializerCompiler
    // Few apps get here, so it is loaded on demand, in the one form that every bundler follows.
    if (compiler === undefined) return require('fast-json-stringify')
    return (schema) => compiler({ schema, method: 'GET', url: '', httpStatus: '200' })
  }
}
