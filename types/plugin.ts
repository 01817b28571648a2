import type { FastifyDynamicSwaggerOptions } from '@fastify/swagger'
import type { FastifySwaggerUiOptions } from '@fastify/swagger-ui'
import type { FastifyBaseLogger, FastifyRequest, FastifyTypeProvider, RawServerBase } from 'fastify'
import type { OpenAPIV3_1 as OpenAPI } from 'openapi-types'
import type { DeprecatedCall } from './deprecation.js'
import type { AliasRouteMethod, InstanceTypes } from './route.js'
import type { ValueOf } from './typebox.js'
import type { AppVersioningOptions } from './versioning.js'

export interface AliasRouterOptions {
  /**
   * Versions every route that is declared afterwards under `prefix`, in any scope.
   * @example { prefix: '/api', versions: ['v1', 'v2'], default: 'v1' }
   */
  versioning?: AppVersioningOptions
  /**
   * Builds OpenAPI documents and serves Swagger UI.
   * @default false
   * @example { openapi: { info: { title: 'Shop', version: '2.0.0' } } }
   */
  docs?: boolean | DocsOptions
  /**
   * Called once for each request to something deprecated. A failure is logged, and the response is
   * unharmed.
   * @example (request, { url }) => request.log.warn({ url }, 'deprecated path')
   */
  onDeprecated?: (request: FastifyRequest, info: DeprecatedCall) => unknown
  /**
   * The time that decides sunsets and brownouts, in milliseconds since the epoch.
   * @default Date.now
   * @example () => Date.parse('2027-07-01')
   */
  clock?: () => number
  /**
   * The path that a proxy or `rewriteUrl` strips. It goes before every path that a client is sent.
   * @example '/shop'
   */
  basePath?: string | ((request: FastifyRequest) => string | readonly string[] | undefined)
}

export interface DocsOptions {
  /**
   * Where the pages and documents are served.
   * @default '/docs'
   * @example '/reference'
   */
  routePrefix?: string
  /**
   * The base document: `info`, `servers`, `components` and so on.
   * @default { openapi: '3.1.0' }
   * @example { info: { title: 'Shop', version: '2.0.0' } }
   */
  openapi?: FastifyDynamicSwaggerOptions['openapi']
  /**
   * Options for @fastify/swagger.
   * @example { exposeHeadRoutes: true }
   */
  swagger?: Omit<FastifyDynamicSwaggerOptions, 'mode' | 'openapi' | 'swagger' | 'decorator'>
  /**
   * Options for @fastify/swagger-ui, whose `uiHooks` guard every docs route. `false` serves no docs
   * routes.
   * @example { uiHooks: { onRequest: authenticate } }
   */
  ui?: false | Omit<FastifySwaggerUiOptions, 'routePrefix'>
  /**
   * Also serves ReDoc, from the optional peer `redoc`.
   * @default false
   * @example { docs: { redoc: true } }
   */
  redoc?: boolean
}

/** One method and URL that the plugin serves. */
export interface AliasRow {
  method: string
  /** The pattern as declared, with its prefixes. */
  url: string
  canonical: string
  operationId: string
  /** In the newest version that it serves. */
  deprecated: boolean
  /** Empty outside versioned routers. */
  versions: string[]
}

/** `request.routeOptions.config.alias` */
export interface AliasConfig {
  /**
   * The pattern of the route's first path, with its prefixes but no version segment: the same on
   * every alias and in every version. It is not enumerable.
   */
  readonly key: string
  /** The pattern of the route's first path, under this request's version segment. */
  canonical: string
  /** The pattern that this request matched, as declared. */
  url: string
}

// A base of its own lets an app that has the property declare it again, more narrowly.
interface VersionedRequest {
  /**
   * The name of the version served; `undefined` outside versioned routers. An app may assign it.
   */
  apiVersion: string | undefined
}

declare module 'fastify' {
  interface FastifyInstance<
    RawServer extends RawServerBase,
    RawRequest,
    RawReply,
    Logger extends FastifyBaseLogger,
    TypeProvider extends FastifyTypeProvider
  > {
    /**
     * Serves one handler under several paths. The first path is canonical.
     * @example app.aliasRoute(['/health', '/ping'], 'GET', async () => ({ ok: true }))
     */
    aliasRoute: AliasRouteMethod<
      InstanceTypes<TypeProvider, RawServer, Logger>,
      FastifyInstance<RawServer, RawRequest, RawReply, Logger, TypeProvider>
    >
    /**
     * Every method and URL that the plugin serves, without generated HEAD routes.
     * @example console.table(app.listAliases())
     */
    listAliases (): AliasRow[]
    /**
     * The OpenAPI document, whole or of one version. Needs `docs`, and an app that is ready.
     * @example app.apiDocument('v1')
     */
    apiDocument (version?: string): OpenAPI.Document
    /**
     * Serializes a value as a route would in that version, for a webhook or a queue. Needs an app
     * that is ready.
     * @param version `undefined` stands for the code's own shape
     * @example const body = app.apiSerializer(OrderEvent, 'v1')(order)
     */
    apiSerializer<const Schema extends object>(
      schema: Schema,
      version?: string | undefined
    ): (value: ValueOf<Schema>) => string
  }

  interface FastifyRequest extends VersionedRequest {}

  interface FastifyContextConfig {
    /** Set on every route that this plugin serves. */
    alias?: AliasConfig
  }
}
