import swagger, { type FastifyDynamicSwaggerOptions } from '@fastify/swagger'
import type { DocsOptions } from '../../types/plugin.js'
import { toUrl } from '../model/path.js'
import type { Dictionary } from '../model/values.js'
import type { ServedRoute } from '../serve/served-route.js'
import { servedRouteOf } from '../register/keys.js'
import type { Registry } from '../register/registry.js'
import { componentNamer, withComponentRefs } from './component-refs.js'
import { describe } from './describe.js'
import type { Document, Operation } from './openapi.js'
import type { RouteOperation } from './operations.js'
import {
  swaggerUrlOf, validatingSchemaOf, type Interceptor, type Transform, type TransformInput
} from './swagger-view.js'

/** Every operation of the app, from which each document takes its own. */
export interface AllOperations {
  /** What @fastify/swagger made of the base document and of all other routes. */
  base: Document
  operations: RouteOperation[]
}

export interface Collector {
  collect (): AllOperations
  intercept: Interceptor
}

// A private name leaves `swagger` free for an app that registers @fastify/swagger as well.
const kSwagger = Symbol('fastify-alias-router.swagger')

// Routes can share a method and URL, so each gets a numbered path of its own in swagger's output.
const NUMBERED = /^(.*)#alias(\d+)$/s

export async function addCollector (
  { app, routes }: Registry,
  docs: DocsOptions
): Promise<Collector> {
  const { transform: appTransform, transformObject, ...options } = docs.swagger ?? {}
  const given = structuredClone(docs.openapi ?? (options as DocsOptions).openapi)
  const openapi = { openapi: '3.1.0', info: { title: 'API', version: '1.0.0' }, ...given }
  const numbered: ServedRoute[] = []

  function transform (
    input: TransformInput,
    userTransform: Transform | false | undefined
  ): ReturnType<Transform> {
    const route = servedRouteOf(input.route)
    const validating = validatingSchemaOf(input.route)
    const url = route === undefined ? input.url : toUrl(route.path)
    const given = userTransform ? userTransform({ ...input, schema: validating, url }) : {}
    const schema = given.schema ?? validating
    if (route === undefined) {
      return { ...given, schema: schema && withComponentRefs(schema, (id) => app.getSchema(id)) }
    }

    const withParams = { params: { type: 'object' }, ...schema }
    const described = describe(route, input.route.method as string, withParams)
    const documentedUrl = (given.url ?? url) === url ? swaggerUrlOf(input.route) : given.url
    return {
      schema: withComponentRefs(described, (id) => route.scope.getSchema(id)),
      url: `${documentedUrl}#alias${numbered.push(route) - 1}`
    }
  }

  await app.register(swagger, {
    refResolver: { buildLocalReference: componentNamer() },
    ...options,
    openapi,
    decorator: kSwagger,
    transform: (input: TransformInput) => transform(input, appTransform as Transform | undefined)
  } as unknown as FastifyDynamicSwaggerOptions)

  return {
    intercept: (input, own) =>
      input.openapiObject?.info === openapi.info ? transform(input, own) : undefined,
    collect () {
      const generate = Reflect.get(app, kSwagger) as () => Document
      return split(generate(), numbered, routes)
    }
  }
}

function split (output: Document, numbered: ServedRoute[], declared: ServedRoute[]): AllOperations {
  const collected: AllOperations = { base: { ...output, paths: {} }, operations: [] }
  for (const [path, item] of Object.entries(output.paths!)) {
    const [, template, number] = NUMBERED.exec(path) ?? []
    if (template === undefined) {
      collected.base.paths![path] = item
      continue
    }
    for (const [method, operation] of Object.entries(item as Dictionary<Operation>)) {
      const route = numbered[Number(number)]!
      collected.operations.push({ route, template: template || '/', method, operation })
    }
  }

  // Swagger lists routes as they were registered, which is not always as they were declared.
  const places = new Map(declared.map((route, at) => [route, at]))
  collected.operations.sort((first, second) => places.get(first.route)! - places.get(second.route)!)
  return collected
}
