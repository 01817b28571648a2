import swagger, { formatParamUrl, type FastifyDynamicSwaggerOptions } from '@fastify/swagger'
import type { DocsOptions } from '../../../types/plugin.js'
import type { Where } from '../../errors.js'
import { fixedBasePathOf } from '../../model/base-path.js'
import type { RouteSchema } from '../../model/merge-schemas.js'
import { toUrl } from '../../model/path.js'
import { toList, type Dictionary } from '../../model/values.js'
import type { EarlierRoute } from '../../register/earlier-routes.js'
import { servedRouteOf } from '../../register/keys.js'
import {
  appSwaggerOf, type RouteTransform, type Transform, type TransformInput
} from '../../register/plugins/swagger.js'
import type { Registry } from '../../register/registry.js'
import { AppDocument } from '../app-swagger/app-document.js'
import { generating, withIdOfCopy } from '../app-swagger/swagger-view.js'
import { swaggerUrlOf, urlInAppDocument } from '../app-swagger/urls.js'
import { Visibility } from '../app-swagger/visibility.js'
import type { RouteOperation } from '../describe/operations.js'
import { describeRoute } from '../describe/route-schema.js'
import { unseenRoutesOf, warnOfUnseen } from '../omissions.js'
import type { Document } from '../openapi.js'
import { shortener, type Shorten } from '../servers.js'
import { componentNamer, withComponentRefs } from './component-refs.js'
import { withInherited } from './inherited.js'
import { LibrarySchemas } from './library-schemas.js'
import { NumberedRoutes } from './numbering.js'
import { withUnfinishedUndone } from './unfinished.js'

/** Every operation of the app, from which each document takes its own. */
export interface AllOperations {
  /** What @fastify/swagger made of the base document and of all other routes. */
  base: Document
  operations: RouteOperation[]
  shorten: Shorten
}

// A private name leaves `swagger` free for an app that registers @fastify/swagger as well.
const kSwagger = Symbol('fastify-alias-router.swagger')

/** Runs a private @fastify/swagger over the whole app, once. Every document is cut from that. */
export class Collector {
  readonly #registry: Registry
  readonly #options: NonNullable<DocsOptions['swagger']>
  /** The user's base document, with `info` and the like. */
  readonly #givenBase: DocsOptions['openapi']
  readonly #visibility = new Visibility()
  /** Gives each of our routes a numbered path, so that swagger cannot merge two at one URL. */
  #numbered = new NumberedRoutes()
  readonly #librarySchemas = new LibrarySchemas()
  #appDocument: AppDocument | undefined
  /**
   * Routes added before the plugin, which our swagger never saw. `collect` warns of those that the
   * app's own document lists.
   */
  #unseen: EarlierRoute[] = []
  /** Root keys for our documents, from the app's own document and from `basePath`. */
  #inherited: Dictionary = {}
  #shorten: Shorten = (path) => path

  constructor (registry: Registry, docs: DocsOptions) {
    this.#registry = registry
    this.#options = docs.swagger ?? {}
    this.#givenBase = structuredClone(docs.openapi ?? (this.#options as DocsOptions).openapi)
  }

  async register (): Promise<void> {
    const { app } = this.#registry
    // If the app has its own swagger, the warning waits, and names only what that one lists.
    if (appSwaggerOf(app) === undefined) warnOfUnseen(unseenRoutesOf(app))
    else this.#unseen = unseenRoutesOf(app)

    const { transform, transformObject, ...options } = this.#options
    await app.register(swagger, {
      refResolver: { buildLocalReference: componentNamer() },
      ...options,
      openapi: { openapi: '3.1.0', info: { title: 'API', version: '1.0.0' }, ...this.#givenBase },
      stripBasePath: false,
      decorator: kSwagger,
      transform: (input: TransformInput) => this.#transform(input, undefined)
    } as unknown as FastifyDynamicSwaggerOptions)

    const visibility = this.#visibility
    app.addHook('onRoute', function (route) {
      if (appSwaggerOf(this) !== undefined) visibility.watch(route)
    })
  }

  collect (): AllOperations {
    const { app, routes, options } = this.#registry
    const ofApp = appSwaggerOf(app)?.() as Document | undefined
    this.#appDocument = ofApp && new AppDocument(ofApp)
    warnOfUnseen(this.#unseen.filter(({ method, url }) =>
      this.#appDocument?.find(method, formatParamUrl(url))))
    if (this.#givenBase === undefined) this.#inherited = { ...this.#appDocument?.base }
    const { servers } = this.#givenBase ?? this.#inherited as Partial<Document>
    const basePath = fixedBasePathOf(options)
    if (this.#options.stripBasePath !== false) this.#shorten = shortener(servers, basePath)
    if (basePath !== '' && servers === undefined) this.#inherited.servers = [{ url: basePath }]

    // If an earlier `collect()` threw, its route numbers are stale.
    this.#numbered = new NumberedRoutes()
    const generate = Reflect.get(app, kSwagger) as () => Document
    const output = generating({ transform: (input, own) => this.#transform(input, own) }, generate)
    const whole = withInherited(output, this.#inherited, this.#librarySchemas.components)
    const collected = this.#numbered.split(whole, routes)
    return { ...collected, shorten: this.#shorten }
  }

  /** What swagger is to describe for any route of the app. `own` is the route's transform. */
  #transform (input: TransformInput, own: RouteTransform): ReturnType<Transform> {
    const appDocument = this.#appDocument
    if (appDocument && this.#visibility.isHidden(input.route, appDocument)) {
      return { schema: { hide: true } }
    }

    const route = servedRouteOf(input.route)
    const url = route === undefined ? input.url : toUrl(route.path)
    const transform = own ?? this.#options.transform as Transform | undefined
    const transformed = transform ? transform({ ...input, url }) : {}
    const swaggerUrl = route === undefined ? url : swaggerUrlOf(route, input.route)
    // A transform usually returns the URL that it was given, and wins only if it has changed it.
    const transformedUrl = transformed.url ?? url
    const documentedUrl = transformedUrl === url ? swaggerUrl : transformedUrl

    const [method = ''] = toList(input.route.method)
    let schema: RouteSchema | undefined =
      this.#translated(`${method} ${url}`, input, transformed.schema)
    if (appDocument && !schema?.hide) {
      const listedUrl = route === undefined ? url : urlInAppDocument(route, input.route)
      schema = { ...appDocument.describe(method, formatParamUrl(listedUrl)), ...schema }
      lendSecuritySchemes(input.openapiObject!, appDocument, schema, this.#inherited)
    }

    const path = this.#shorten(documentedUrl)
    const getSchema = (id: string) => (route?.scope ?? this.#registry.app).getSchema(id)
    if (route === undefined) {
      return { schema: schema && withComponentRefs(schema, getSchema), url: path }
    }

    // Given even an empty params schema, `describeRoute` lists each parameter with its pattern.
    const withParams = { params: { type: 'object' }, ...schema }
    const described = describeRoute(route, input.route.method, withParams, this.#shorten)
    const named = withIdOfCopy(described, route, input.route)
    return this.#numbered.add(route, path, withComponentRefs(named, getSchema))
  }

  /** A route's schema as JSON Schema, whatever a `transform` has made of it. */
  #translated (where: Where, input: TransformInput, transformed: RouteSchema | undefined) {
    const { schema: given, openapiObject } = input
    const hasTransformObject = this.#options.transformObject !== undefined
    const schema = given && transformed
      ? withUnfinishedUndone(given, transformed, hasTransformObject)
      : transformed ?? given
    if (schema?.hide) return { hide: true }
    return schema && this.#librarySchemas.translate(where, schema, openapiObject!.openapi)
  }
}

/**
 * Copies the security schemes that a route names from the app's document into the one that swagger
 * is writing. Swagger looks them up there, to leave their headers out of the route's parameters.
 * It also gives that document the app's root `security`, which applies to the route as well.
 */
function lendSecuritySchemes (
  document: Dictionary,
  { base }: AppDocument,
  schema: RouteSchema,
  inherited: Dictionary
): void {
  const components = document.components as Dictionary<Dictionary>
  const known = (base.components as typeof components | undefined)?.securitySchemes ?? {}
  if (inherited.security !== undefined) document.security = inherited.security
  const requirements = [document.security, schema.security].flatMap(toList) as Dictionary[]
  for (const name of requirements.flatMap(Object.keys).filter((name) => name in known)) {
    components.securitySchemes = { [name]: known[name], ...components.securitySchemes }
  }
}
