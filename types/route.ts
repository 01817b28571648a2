import type {
  ContextConfigDefault, FastifyBaseLogger, FastifyRequest, FastifySchema, FastifyTypeProvider,
  FastifyTypeProviderDefault, HTTPMethods, RawReplyDefaultExpression, RawRequestDefaultExpression,
  RawServerBase, RawServerDefault, RouteGenericInterface, RouteHandlerMethod, RouteShorthandOptions
} from 'fastify'
import type { DeprecationOptions } from './deprecation.js'

/** The type parameters of a Fastify instance, as one. */
export interface InstanceTypes<
  Provider extends FastifyTypeProvider = FastifyTypeProviderDefault,
  Server extends RawServerBase = RawServerDefault,
  Logger extends FastifyBaseLogger = FastifyBaseLogger
> {
  provider: Provider
  server: Server
  logger: Logger
}

type AnyInstance = InstanceTypes<FastifyTypeProvider, RawServerBase>
type RawRequestOf<Instance extends AnyInstance> = RawRequestDefaultExpression<Instance['server']>
type RawReplyOf<Instance extends AnyInstance> = RawReplyDefaultExpression<Instance['server']>

/** One HTTP method or several, in any letter case. */
export type Methods = HTTPMethods | readonly HTTPMethods[]

/** The options that this plugin adds to Fastify's, at every level. */
export interface AliasOptions {
  /**
   * The status of a response whose handler sets none. The success schema follows it.
   * @default 200
   * @example 201
   */
  statusCode?: number
  /**
   * Announces that this is going away.
   * @example { date: '2026-01-01', sunset: '2027-06-30' }
   */
  deprecated?: boolean | DeprecationOptions
  /**
   * Sends `Link: <…>; rel="canonical"` on a route's aliases.
   * @default false
   * @example app.aliasRoute(['/docs', '/help'], 'GET', { canonicalLink: true }, handler)
   */
  canonicalLink?: boolean
  /**
   * The first version that has this. Only inside a versioned router.
   * @example 'v2'
   */
  since?: string
  /**
   * The last version that has this. Only inside a versioned router.
   * @example 'v1'
   */
  until?: string
}

/** Fastify's route options, plus this plugin's. */
export interface AliasRouteOptions<
  Instance extends AnyInstance = InstanceTypes,
  Generic extends RouteGenericInterface = RouteGenericInterface,
  Config = ContextConfigDefault,
  Schema extends FastifySchema = FastifySchema
> extends AliasOptions, RouteShorthandOptions<
    Instance['server'], RawRequestOf<Instance>, RawReplyOf<Instance>,
    Generic, Config, Schema, Instance['provider'], Instance['logger']
  > {}

export type AliasHandler<
  Instance extends AnyInstance = InstanceTypes,
  Generic extends RouteGenericInterface = RouteGenericInterface,
  Config = ContextConfigDefault,
  Schema extends FastifySchema = FastifySchema
> = RouteHandlerMethod<
  Instance['server'], RawRequestOf<Instance>, RawReplyOf<Instance>,
  Generic, Config, Schema, Instance['provider'], Instance['logger']
>

/** A request before validation, whose parameters are still the text from the URL. */
export type UnvalidatedRequest<Instance extends AnyInstance = InstanceTypes> = FastifyRequest<
  {
    Params: Record<string, string | undefined>
    Querystring: Record<string, string | string[] | undefined>
  },
  Instance['server']
>

/** Values that a path supplies, or a function of the request that returns them. */
export type SuppliedValues<Instance extends AnyInstance = InstanceTypes> =
  | Readonly<Record<string, unknown>>
  | ((request: UnvalidatedRequest<Instance>) => object | Promise<object>)

/** A path with options of its own. Its hooks see the route's types. */
export interface AliasEntry<
  Instance extends AnyInstance = InstanceTypes,
  Generic extends RouteGenericInterface = RouteGenericInterface,
  Config = ContextConfigDefault,
  Schema extends FastifySchema = FastifySchema
> extends Omit<AliasRouteOptions<Instance, Generic, Config, Schema>, 'schema' | 'config'> {
  /**
   * In find-my-way's syntax; `{id}` means `:id`.
   * @example '/customers/:customerId'
   */
  path: string
  /**
   * Takes the path from the app's root, outside every prefix and version segment.
   * @default false
   * @example { path: '/legacy.php', absolute: true }
   */
  absolute?: boolean
  /**
   * Replaces the call's methods for this path.
   * @example ['PUT', 'POST']
   */
  methods?: Methods
  /**
   * Merged into the route's schema: by property for `params`, `querystring` and `headers`, by
   * status for `response`.
   * @example { response: { 200: AdminView } }
   */
  schema?: FastifySchema
  /**
   * Merged into the route's `config`, by key.
   * @example { rateLimit: { max: 10 } }
   */
  config?: AliasRouteOptions['config'] & Partial<Config> & Record<string, unknown>
  /**
   * Maps this path's names to the canonical ones.
   * @example { params: { customerId: 'id' }, query: { q: 'search' } }
   */
  rename?: { params?: Readonly<Record<string, string>>, query?: Readonly<Record<string, string>> }
  /**
   * Path parameters that this path supplies. A function runs after the `preValidation` hooks.
   * @example (request) => ({ id: request.user.id })
   */
  params?: SuppliedValues<Instance>
  /**
   * Query values that this path supplies. They override the client's.
   * @example { type: 'image' }
   */
  query?: SuppliedValues<Instance>
  /**
   * Sends clients to the canonical path. `true` means 308.
   * @example { path: '/purchases/:id', redirect: 301 }
   */
  redirect?: boolean | 301 | 302 | 307 | 308
}

/** One path or several. The first is canonical. */
export type AliasPaths<
  Instance extends AnyInstance = InstanceTypes,
  Generic extends RouteGenericInterface = RouteGenericInterface,
  Config = ContextConfigDefault,
  Schema extends FastifySchema = FastifySchema
> =
  | string
  | AliasEntry<Instance, Generic, Config, Schema>
  | readonly (string | AliasEntry<Instance, Generic, Config, Schema>)[]

/** Declares one handler under several paths and methods. */
export interface AliasRouteMethod<Instance extends AnyInstance, Result> {
  <
    Generic extends RouteGenericInterface = RouteGenericInterface,
    Config = ContextConfigDefault,
    const Schema extends FastifySchema = FastifySchema
  >(
    paths: AliasPaths<Instance, NoInfer<Generic>, NoInfer<Config>, NoInfer<Schema>>,
    methods: Methods,
    options: AliasRouteOptions<Instance, Generic, Config, Schema>,
    handler: AliasHandler<Instance, Generic, Config, Schema>
  ): Result
  <
    Generic extends RouteGenericInterface = RouteGenericInterface,
    Config = ContextConfigDefault,
    const Schema extends FastifySchema = FastifySchema
  >(
    paths: AliasPaths<Instance, NoInfer<Generic>, NoInfer<Config>, NoInfer<Schema>>,
    methods: Methods,
    handler:
      | AliasHandler<Instance, Generic, Config, Schema>
      | AliasRouteOptionsWithHandler<Instance, Generic, Config, Schema>
  ): Result
}

export interface AliasRouteOptionsWithHandler<
  Instance extends AnyInstance = InstanceTypes,
  Generic extends RouteGenericInterface = RouteGenericInterface,
  Config = ContextConfigDefault,
  Schema extends FastifySchema = FastifySchema
> extends AliasRouteOptions<Instance, Generic, Config, Schema> {
  handler: AliasHandler<Instance, Generic, Config, NoInfer<Schema>>
}
