import swagger, { formatParamUrl, type FastifyDynamicSwaggerOptions } from '@fastify/swagger'
import type { DocsOptions } from '../../../types/plugin.js'
import { fixedBasePathOf } from '../../model/base-path.js'
import type { RouteSchema } from '../../model/merge-schemas.js'
import { toUrl } from '../../model/path.js'
import { filterValues, toList, type Dictionary } from '../../model/values.js'
import type { EarlierRoute } from '../../register/earlier-routes.js'
import { servedRouteOf } from '../../register/keys.js'
import {
  ownSwaggerOf, type OwnTransform, type Transform, type TransformInput
} from '../../register/plugins/swagger.js'
import type { Registry } from '../../register/registry.js'
import { AppDocument, withJsonSchemas } from '../app-swagger/app-document.js'
import { generating, swaggerUrlOf, withIdOfCopy } from '../app-swagger/swagger-view.js'
import { Visibility } from '../app-swagger/visibility.js'
import type { RouteOperation } from '../describe/operations.js'
import { describeRoute } from '../describe/route-schema.js'
import { unseenRoutesOf, warnOfUnseen } from '../omissions.js'
import type { Document } from '../openapi.js'
import { shortener, type Shorten } from '../servers.js'
import { componentNamer, withComponentRefs } from './component-refs.js'
import { NumberedRoutes } from './numbering.js'

/** Every operation of the app, from which each document takes its own. */
export interface AllOperations {
  /** What @fastify/swagger made of the base document and of all other routes. */
  base: Document
  operations: RouteOperation[]
  shorten: Shorten
}

// A private name leaves `swagger` free for an app that registers @fastify/swagger as well.
const kSwagger = Symbol('fastify-alias-router.swagger')

/** Has a private @fastify/swagger describe every route, once. */
export class Collector {
  readonly #registry: Registry
  readonly #options: NonNullable<DocsOptions['swagger']>
  readonly #given: DocsOptions['openapi']
  readonly #visibility = new Visibility()
  #numbered = new NumberedRoutes()
  #appDocument: AppDocument | undefined
  #unseen: EarlierRoute[] = []
  #inherited: Dictionary = {}
  #shorten: Shorten = (path) => path

  constructor (registry: Registry, docs: DocsOptions) {
    this.#registry = registry
    this.#options = docs.swagger ?? {}
    this.#given = structuredClone(docs.openapi ?? (this.#options as DocsOptions).openapi)
  }

  async register (): Promise<void> {
    const { app } = this.#registry
    // The app's own document will tell which of these are meant to be seen.
    if (ownSwaggerOf(app) === undefined) warnOfUnseen(unseenRoutesOf(app))
    else this.#unseen = unseenRoutesOf(app)

    const { transform, transformObject, ...options } = this.#options
    await app.register(swagger, {
      refResolver: { buildLocalReference: componentNamer() },
      ...options,
      openapi: { openapi: '3.1.0', info: { title: 'API', version: '1.0.0' }, ...this.#given },
      stripBasePath: false,
      decorator: kSwagger,
      transform: (input: TransformInput) => this.#transform(input, undefined)
    } as unknown as FastifyDynamicSwaggerOptions)

    const visibility = this.#visibility
    app.addHook('onRoute', function (route) {
      if (ownSwaggerOf(this) !== undefined) visibility.watch(route)
    })
  }

  collect (): AllOperations {
    const { app, routes, options } = this.#registry
    const own = ownSwaggerOf(app)?.() as Document | undefined
    this.#appDocument = own && new AppDocument(own)
    warnOfUnseen(this.#unseen.filter(({ method, url }) =>
      this.#appDocument!.find(method, formatParamUrl(url))))
    if (this.#given === undefined) this.#inherited = { ...this.#appDocument?.base }
    const { servers } = this.#given ?? this.#inherited as Partial<Document>
    const basePath = fixedBasePathOf(options)
    if (this.#options.stripBasePath !== false) this.#shorten = shortener(servers, basePath)
    if (basePath !== '' && servers === undefined) this.#inherited.servers = [{ url: basePath }]

    // An attempt that failed has left numbers that no output has.
    this.#numbered = new NumberedRoutes()
    const generate = Reflect.get(app, kSwagger) as () => Document
    const output = generating({ transform: (input, own) => this.#transform(input, own) }, generate)
    const collected = this.#numbered.split(withInherited(output, this.#inherited), routes)
    return { ...collected, shorten: this.#shorten }
  }

  #transform (input: TransformInput, own: OwnTransform): ReturnType<Transform> {
    const appDocument = this.#appDocument
    if (appDocument && this.#visibility.isHidden(input.route, appDocument)) {
      return { schema: { hide: true } }
    }

    const route = servedRouteOf(input.route)
    const url = route === undefined ? input.url : toUrl(route.path)
    const transform = own ?? this.#options.transform as Transform | undefined
    const given = transform ? transform({ ...input, url }) : {}
    const isSameUrl = (given.url ?? url) === url
    const ownUrl = route === undefined ? url : swaggerUrlOf(route, input.route)
    const documentedUrl = isSameUrl ? ownUrl : given.url!

    let schema = given.schema ?? input.schema
    if (appDocument && !schema?.hide) {
      const [method] = toList(input.route.method)
      schema = { ...appDocument.describe(method!, formatParamUrl(ownUrl)), ...schema }
      if (transform === undefined) schema = withJsonSchemas(`${method} ${url}`, schema)
      lendSecuritySchemes(input.openapiObject!, appDocument, schema, this.#inherited)
    }

    const scope = route?.scope ?? this.#registry.app
    if (route !== undefined) {
      const withParams = { params: { type: 'object' }, ...schema }
      schema = describeRoute(route, input.route.method, withParams, this.#shorten)
      schema = withIdOfCopy(schema, route, input.route)
    }
    const path = this.#shorten(documentedUrl)
    schema &&= withComponentRefs(schema, (id) => scope.getSchema(id))
    return route === undefined ? { schema, url: path } : this.#numbered.add(route, path, schema!)
  }
}

/** Swagger looks up the schemes that apply to a route, to leave their headers out. */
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

function withInherited (output: Document, { components, ...inherited }: Dictionary): Document {
  const { schemas = {}, ...others } = { ...components as Dictionary<Dictionary> }
  // The app's numbered copies of shared schemas would repeat ours, which have names.
  const written = filterValues(schemas, (_, name) => !/^def-\d+$/.test(name))
  const references = JSON.stringify([output, written, others])
  const kept = references.includes('/schemas/def-') ? schemas : written
  const all = { ...kept, ...output.components!.schemas }
  const merged = { ...output.components, ...others, schemas: all }
  return { ...output, ...inherited, components: merged } as Document
}
