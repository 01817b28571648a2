import type {
  ContextConfigDefault, FastifyPluginAsync, FastifyPluginCallback, FastifyPluginOptions,
  FastifySchema, FastifyTypeProvider, FastifyTypeProviderDefault, RawServerDefault,
  RouteGenericInterface
} from 'fastify'
import type {
  AliasHandler, AliasPaths, AliasRouteMethod, AliasRouteOptions, AliasRouteOptionsWithHandler,
  InstanceTypes
} from './route.js'
import type { ValueOf } from './typebox.js'
import type { VersioningOptions } from './versioning.js'

/** A router's default type provider: handlers get their types from TypeBox schemas. */
export interface TypeBoxProvider extends FastifyTypeProvider {
  validator: ValueOf<this['schema']>
  serializer: ValueOf<this['schema']>
}

/** The options of a router or of a mount. Any route option is a default for the routes inside. */
export interface RouterOptions extends Omit<AliasRouteOptions, 'config'> {
  /**
   * May hold parameters. A mount's prefix comes before the router's own.
   * @example '/orgs/:org'
   */
  prefix?: string
  /**
   * Added to the tags of every route inside.
   * @example ['users']
   */
  tags?: readonly string[]
  /**
   * Serves everything inside in every version.
   * @example { versions: ['v1', 'v2'], default: 'v1' }
   */
  versioning?: VersioningOptions
  /**
   * Merged into each route's `config`, by key.
   * @example { rateLimit: { max: 100 } }
   */
  config?: AliasRouteOptions['config'] & Record<string, unknown>
}

/** `aliasRoute` for one method. */
export interface RouterShorthand<Provider extends FastifyTypeProvider> {
  <
    Generic extends RouteGenericInterface = RouteGenericInterface,
    Config = ContextConfigDefault,
    const Schema extends FastifySchema = FastifySchema
  >(
    paths: AliasPaths<InstanceTypes<Provider>, NoInfer<Generic>, NoInfer<Config>, NoInfer<Schema>>,
    options: AliasRouteOptions<InstanceTypes<Provider>, Generic, Config, Schema>,
    handler: AliasHandler<InstanceTypes<Provider>, Generic, Config, Schema>
  ): Router<Provider>
  <
    Generic extends RouteGenericInterface = RouteGenericInterface,
    Config = ContextConfigDefault,
    const Schema extends FastifySchema = FastifySchema
  >(
    paths: AliasPaths<InstanceTypes<Provider>, NoInfer<Generic>, NoInfer<Config>, NoInfer<Schema>>,
    handler:
      | AliasHandler<InstanceTypes<Provider>, Generic, Config, Schema>
      | AliasRouteOptionsWithHandler<InstanceTypes<Provider>, Generic, Config, Schema>
  ): Router<Provider>
}

/** A group of routes, and the Fastify plugin that serves them. */
export interface Router<Provider extends FastifyTypeProvider = TypeBoxProvider>
  extends FastifyPluginAsync<RouterOptions> {
  /**
   * Like the other shorthands, `aliasRoute` for one method.
   * @example router.get(['/users/:id', '/people/:id'], { schema }, handler)
   */
  get: RouterShorthand<Provider>
  post: RouterShorthand<Provider>
  put: RouterShorthand<Provider>
  patch: RouterShorthand<Provider>
  delete: RouterShorthand<Provider>
  head: RouterShorthand<Provider>
  options: RouterShorthand<Provider>
  /** Every method that the app supports. */
  all: RouterShorthand<Provider>
  aliasRoute: AliasRouteMethod<InstanceTypes<Provider>, Router<Provider>>
  /**
   * Mounts another router inside this one.
   * @example api.include(users, { prefix: '/users' })
   */
  include<ChildProvider extends FastifyTypeProvider>(
    child: Router<ChildProvider>,
    mountOptions?: RouterOptions
  ): Router<Provider>
  /**
   * Loads a Fastify plugin once, and serves its routes as if they were this router's. The plugin is
   * given the mount's options, without `prefix`.
   * @example api.include(taskRoutes, { prefix: '/tasks' })
   */
  include<
    Options extends FastifyPluginOptions = Record<never, never>,
    ChildProvider extends FastifyTypeProvider = FastifyTypeProviderDefault
  >(
    plugin:
      | FastifyPluginCallback<Options, RawServerDefault, ChildProvider>
      | Promise<{ default: FastifyPluginCallback<Options, RawServerDefault, ChildProvider> }>,
    mountOptions?: RouterOptions & Partial<NoInfer<Options>>
  ): Router<Provider>
}
