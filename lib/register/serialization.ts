import type { FastifyInstance } from 'fastify'
import type { SerializerCompiler } from '../serve/history/responses.js'

const sharingCompilers = new WeakMap<FastifyInstance, SerializerCompiler>()

/**
 * Fastify compiles a response schema again for every route and HEAD twin. This asks the scope's own
 * compiler once per schema, unless that compiler looks at more than the schema.
 */
export function sharingCompilerOf (scope: FastifyInstance): SerializerCompiler {
  if (sharingCompilers.has(scope)) return sharingCompilers.get(scope)!
  const serializers = new WeakMap<object, ReturnType<SerializerCompiler>>()

  const compile: SerializerCompiler = (definition) => {
    const schema = definition.schema as object
    if (serializers.has(schema)) return serializers.get(schema)!

    let isShareable = typeof schema === 'object'
    const serializer = scope.serializerCompiler!(new Proxy(definition, {
      get (target, key) {
        isShareable &&= key === 'schema'
        return Reflect.get(target, key)
      }
    }))
    if (isShareable) serializers.set(schema, serializer)
    return serializer
  }
  sharingCompilers.set(scope, compile)
  return compile
}
