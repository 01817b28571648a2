import swagger, { formatParamUrl, type FastifyDynamicSwaggerOptions } from '@fastify/swagger'
import type { DocsOptions } from '../../types/plugin.js'
import { toBasePath } from '../model/base-path.js'
import type { RouteSchema } from '../model/merge-schemas.js'
import { toUrl } from '../model/path.js'
import { filterValues, toList, type Dictionary } from '../model/values.js'
import type { ServedRoute } from '../serve/served-route.js'
import type { EarlierRoute } from '../register/earlier-routes.js'
import { servedRouteOf } from '../register/keys.js'
import type { Registry } from '../register/registry.js'
import {
  ownSwaggerOf, type OwnTransform, type Transform, type TransformInput
} from '../register/swagger.js'
import { AppDocument, withJsonSchemas } from './app-document.js'
import { componentNamer, withComponentRefs } from './component-refs.js'
import { describe } from './describe.js'
import { unseenRoutesOf, warnOfUnlisted, warnOfUnseen } from './omissions.js'
import { isClassicMethod, isOpenApi32, operationsIn, type Document } from './openapi.js'
import type { RouteOperation } from './operations.js'
import { shortener, type Shorten } from './servers.js'
import { generating, swaggerUrlOf, withIdOfCopy } from './swagger-view.js'
import { Visibility } from './visibility.js'

/** Every operation of the app, from which each document takes its own. */
export interface AllOperations {
  /** What @fastify/swagger made of the base document and of all other routes. */
  base: Document
  operations: RouteOperation[]
  shorten: Shorten
}

// A private name leaves `swagger` free for an app that registers @fastify/swagger as well.
const kSwagger = Symbol('fastify-alias-router.swagger')

// Routes can share a method and URL, so each gets a numbered path of its own in swagger's output.
const NUMBERED = /^(.*)#alias(\d+)$/s

/** Has a private @fastify/swagger describe every route, once. */
export class Collector {
  readonly #registry: Registry
  readonly #options: NonNullable<DocsOptions['swagger']>
  readonly #given: DocsOptions['openapi']
  readonly #visibility = new Visibility()
  readonly #numbered: ServedRoute[] = []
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
    const basePath = typeof options.basePath === 'string' ? toBasePath(options.basePath) : ''
    if (this.#options.stripBasePath !== false) this.#shorten = shortener(servers, basePath)
    if (basePath !== '' && servers === undefined) this.#inherited.servers = [{ url: basePath }]

    const generate = Reflect.get(app, kSwagger) as () => Document
    const output = generating({ transform: (input, own) => this.#transform(input, own) }, generate)
    const collected = split(withInherited(output, this.#inherited), this.#numbered, routes)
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
      schema = describe(route, input.route.method, withParams, this.#shorten)
      schema = withIdOfCopy(schema, route, input.route)
    }
    const number = route === undefined ? '' : `#alias${this.#numbered.push(route) - 1}`
    return {
      schema: schema && withComponentRefs(schema, (id) => scope.getSchema(id)),
      url: this.#shorten(documentedUrl) + number
    }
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

function split (output: Document, numbered: ServedRoute[], declared: ServedRoute[]) {
  const base: Document = { ...output, paths: {} }
  const operations: RouteOperation[] = []
  for (const [path, item] of Object.entries(output.paths!)) {
    const [, template, number] = NUMBERED.exec(path) ?? []
    if (template === undefined) {
      base.paths![path] = item
      continue
    }
    const first = numbered[Number(number)]!
    for (const [method, operation] of operationsIn(item)) {
      const peer = first.peers?.find((other) => other.method.toLowerCase() === method)
      if (!isClassicMethod(method) && !isOpenApi32(output.openapi)) {
        warnOfUnlisted(peer ?? first,
          `OpenAPI ${output.openapi} lacks that method`,
          'Set docs.openapi.openapi to \'3.2.0\', or give it schema.hide.')
        continue
      }
      const named = peer ? { ...operation, operationId: peer.operationId } : operation
      operations.push({ route: peer ?? first, template, method, operation: named })
    }
  }

  // Swagger lists routes as they were registered, which is not always as they were declared.
  const places = new Map(declared.map((route, at) => [route, at]))
  operations.sort((first, second) => places.get(first.route)! - places.get(second.route)!)
  return { base, operations }
}
