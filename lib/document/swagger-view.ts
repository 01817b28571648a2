import type { RouteOptions } from 'fastify'
import { isJsonSchema } from '../model/json-schema.js'
import type { RouteSchema } from '../model/merge-schemas.js'
import { toRouterUrl, toSwaggerUrl } from '../model/path.js'
import { filterValues, isDictionary } from '../model/values.js'
import { newestIn } from '../plan/versions/ranges.js'
import type { ServedRoute } from '../serve/served-route.js'
import { flagDeprecated } from './deprecation.js'
import { describe } from './describe.js'

export interface TransformInput {
  schema?: RouteSchema
  url: string
  route: RouteOptions
  openapiObject?: { info?: unknown }
}

export type Transform = (input: TransformInput) => { schema?: RouteSchema, url?: string }

/** Gets first refusal of a route that has a transform of its own. */
export type Interceptor =
  (input: TransformInput, own: Transform | false | undefined) => ReturnType<Transform> | undefined

const validatingSchemas = new WeakMap<RouteOptions, RouteSchema | undefined>()

const swaggerUrls = new WeakMap<object, string>()

/** Also for the copy that swagger keeps of a HEAD route. */
export function swaggerUrlOf (route: RouteOptions): string {
  return swaggerUrls.get(route.config!)!
}

/** A route's schema as it was before `showToSwagger`. */
export function validatingSchemaOf (route: RouteOptions): RouteSchema | undefined {
  return validatingSchemas.has(route) ? validatingSchemas.get(route) : route.schema as RouteSchema
}

/**
 * @fastify/swagger keeps the options that its `onRoute` hook saw, and reads them when a document is
 * asked for. Once the app is ready Fastify is done with them, so they can show the client's view of
 * the route. Unlike `config.swaggerTransform`, this leaves an app's own `transform` in charge.
 * An app's own document has room for one shape of a URL, so a superseded one is hidden.
 */
export function showToSwagger (
  served: ServedRoute,
  isSuperseded: boolean,
  intercept?: Interceptor
): void {
  const notice = served.notices?.get(served.versions && newestIn(served.versions))
  // An `onRoute` hook may have put something in front of the URL.
  for (const route of served.routeOptions) {
    const url = route.url.replace(toRouterUrl(served.path), () => toSwaggerUrl(served.path))
    const config = route.config as { swaggerTransform?: Transform | false }
    const own = config.swaggerTransform
    // Of such a route swagger keeps a copy, which only its `config` still reaches.
    const isCopied = route.method === 'HEAD' && route.schema?.operationId !== undefined
    const schema = describe(served, route.method as string, route.schema as RouteSchema)
    if (notice !== undefined) flagDeprecated(schema, notice)
    if (isSuperseded) schema.hide = true

    if (own !== undefined || isCopied) {
      const transformed: Transform = own
        ? (input) => ({ schema, url, ...own({ ...input, schema, url }) })
        : () => ({ schema: onlyJsonSchemas(schema), url })
      config.swaggerTransform = (input) => intercept?.(input, own) ?? transformed(input)
    }
    swaggerUrls.set(config, url)
    validatingSchemas.set(route, route.schema as RouteSchema)
    Object.assign(route, { schema, url })
  }
}

// The app's `transform` is bypassed, so nothing would translate a Zod schema.
function onlyJsonSchemas (schema: RouteSchema): RouteSchema {
  const isReadable = (value: unknown) => !isDictionary(value) || isJsonSchema(value)
  const readable = filterValues(schema, isReadable)
  const hasReadableResponses = Object.values(schema.response ?? {}).every(isReadable)
  return hasReadableResponses ? readable : { ...readable, response: undefined }
}
