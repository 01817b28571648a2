import type { FastifyInstance, RouteOptions } from 'fastify'
import { isJsonSchema } from '../../model/json-schema.js'
import type { RouteSchema } from '../../model/merge-schemas.js'
import { cached, filterValues, isDictionary, type Dictionary } from '../../model/values.js'
import { toIdentifier } from '../../plan/operation-ids.js'
import { newestIn } from '../../plan/versions/ranges.js'
import type { ServedRoute } from '../../serve/served-route.js'
import { rootOf } from '../../register/environment.js'
import {
  endReading, showToSwagger, watchListing, wrapAppSwagger, type RouteTransform, type Transform,
  type TransformInput, type View
} from '../../register/plugins/swagger.js'
import { flagDeprecated } from '../describe/deprecation.js'
import { describeRoute } from '../describe/route-schema.js'
import { sentStatusOf } from '../describe/statuses.js'
import { isClassicMethod, isOpenApi32 } from '../openapi.js'
import { isShownAs, withoutVersions, withPlainId } from './as-declared.js'
import { documentedUrlOf, swaggerUrlOf, urlInAppDocument } from './urls.js'

// How our routes look to @fastify/swagger. There can be two: our private one, and the app's own.
// Both read the same route options, so `generation` says which of them is reading.

/**
 * The app's own document can list a method such as REPORT only if it is OpenAPI 3.2. Swagger tells
 * its version only to a transform, too late to hide the route. So that transform notes the version
 * and throws this, and the document is generated again.
 */
const START_AGAIN = Symbol('start again')

/** One run of a swagger's generator. It is synchronous, so at most one is reading at a time. */
interface Generation {
  /** Set if the document is ours: it replaces every route's transform. */
  transform?: (input: TransformInput, own: RouteTransform) => ReturnType<Transform>
  /** The OpenAPI version of the app's own document, once it is known. */
  openapi?: string
}

let generation: Generation | undefined
const listedByApp = new WeakSet<RouteOptions>()
/** How many Fastify routes stand for a route of ours: more than one if a hook has copied it. */
const timesShown = new WeakMap<ServedRoute, number>()
/** By the root of an app: the `complete` of each registration of the plugin in it. */
const completions = new WeakMap<FastifyInstance, (() => void)[]>()

export function generating<Result> (current: Generation, generate: () => Result): Result {
  const outer = generation
  generation = current
  try {
    return generateWithRestart(generate)
  } finally {
    endReading()
    generation = outer
  }
}

function generateWithRestart<Result> (generate: () => Result): Result {
  try {
    return generate()
  } catch (thrown) {
    if (thrown !== START_AGAIN) throw thrown
  }
  return generate()
}

/**
 * Connects one registration of the plugin with every swagger in the app.
 * @param complete finishes the routes. A document may be asked for before our `onReady` hook runs.
 */
export function swaggerViews (app: FastifyInstance, complete: () => void) {
  const ofApp = cached(completions, rootOf(app), () => [])
  ofApp.push(complete)
  const completeAll = () => ofApp.forEach((one) => one())
  const watchAppSwagger = (scope: FastifyInstance) => wrapAppSwagger(scope, (generate) => {
    completeAll()
    return generating({}, generate)
  })
  watchAppSwagger(app)

  return {
    /** Wraps the app's `swagger()`, to know when that is generating. */
    watchAppSwagger,
    /** Makes swagger see a route as its clients do, such as with an alias's parameter names. */
    show (route: ServedRoute, options: RouteOptions): void {
      if (!route.scope.hasPlugin('@fastify/swagger')) return
      watchAppSwagger(route.scope)
      if (options.method !== 'HEAD') timesShown.set(route, (timesShown.get(route) ?? 0) + 1)
      showToSwagger(options, (own) => {
        complete()
        return viewOf(route, options, own)
      })
    }
  }
}

/** Makes `isListedByApp` work for a route. */
export function watchForApp (options: RouteOptions): void {
  watchListing(options, () => {
    if (generation && !generation.transform) listedByApp.add(options)
  })
}

export function isListedByApp (options: RouteOptions): boolean {
  return listedByApp.has(options)
}

/** A copy that an `onRoute` hook made at another URL needs an operation id of its own. */
export function withIdOfCopy (schema: RouteSchema, route: ServedRoute, options: RouteOptions) {
  const url = swaggerUrlOf(route, options)
  const isCopy = timesShown.get(route)! > 1 && url !== documentedUrlOf(route)
  if (!isCopy) return schema
  return { ...schema, operationId: toIdentifier(`${schema.operationId}_${url}`) }
}

function viewOf (route: ServedRoute, options: RouteOptions, own: RouteTransform): View {
  const links = linksOf(route)
  const ours = generation?.transform
  if (ours !== undefined) {
    return { options: links ? { links } : {}, transform: (input) => ours(input, own) }
  }

  // In a whole app, the versions are in our documents alone.
  const { original, alias: { declaration } } = route
  if (original !== undefined && !isShownAs(original, route, options)) return HIDDEN
  const url = urlInAppDocument(route, options)
  if (original !== undefined && declaration.plain) return { options: { url }, transform: own }

  const schema = describeForApp(original ? withoutVersions(route) : route, options)
  const view = { options: { schema, url, ...links && { links } }, transform: own }

  const current = generation
  if (current !== undefined && current.openapi === undefined && needsOpenApi32(route)) {
    view.transform = ({ openapiObject }) => {
      current.openapi = openapiObject?.openapi ?? '2.0'
      throw START_AGAIN
    }
  } else if (options.method === 'HEAD' && options.schema?.operationId !== undefined) {
    // For a HEAD route with an id, swagger reads its own copy of the options, on which
    // `showToSwagger` cannot put the view. The copy shares `config`, so a transform can.
    view.transform = (input) => own
      ? { schema, url, ...own({ ...input, schema, url }) }
      : { schema: onlyJsonSchemas(schema), url }
  }
  return view
}

const HIDDEN: View = { options: {}, transform: ({ url }) => ({ schema: { hide: true }, url }) }

function describeForApp (route: ServedRoute, options: RouteOptions): RouteSchema {
  const given = options.schema as RouteSchema | undefined
  const schema = withIdOfCopy(describeRoute(route, options.method, given), route, options)
  const version = route.original ? undefined : route.versions && newestIn(route.versions)
  const notice = route.notices.get(version)
  if (notice !== undefined) flagDeprecated(schema, notice)

  const isListable = !needsOpenApi32(route) || isOpenApi32(generation?.openapi)
  // The app's own document has room for one operation for a method and URL: the newest shape.
  const isReplaced = route.isTakenOver || (route.isSuperseded && !route.original)
  if (isReplaced || !isListable) schema.hide = true
  // Swagger would give our generated id to every method of a list, and ids must be unique.
  if ((route.peers?.length ?? 1) > 1 && given?.operationId === undefined) delete schema.operationId
  return route.alias.declaration.plain ? withPlainId(schema, route, options) : schema
}

// `peers` are set for a route with a list of methods. That stays one route, as its author wrote it,
// and is not hidden for the sake of one method.
function needsOpenApi32 ({ method, peers }: ServedRoute): boolean {
  return peers === undefined && !isClassicMethod(method)
}

/**
 * A route's `links` option, keyed by the statuses that the document lists. The `statusCode` option
 * or a version may have replaced the status that a link names, and swagger would throw for that.
 */
function linksOf (route: ServedRoute): Dictionary | undefined {
  const { alias: { settings }, schema } = route
  const { passThrough: { links }, replacedStatuses, statusCode } = settings
  if (!isDictionary(links)) return undefined
  const isSuccess = (status: string) => [...replacedStatuses, String(statusCode)].includes(status)
  const success = schema.response === undefined ? 200 : statusCode
  const listed = (status: string) =>
    sentStatusOf(route, Number(isSuccess(status) ? success : status)) || status
  return Object.fromEntries(Object.entries(links).map(([status, named]) => [listed(status), named]))
}

// The transform that `viewOf` gives a HEAD route replaces the app's, which would have translated a
// Zod schema. Swagger cannot read an untranslated one, so it is left out.
function onlyJsonSchemas (schema: RouteSchema): RouteSchema {
  const isReadable = (value: unknown) => !isDictionary(value) || isJsonSchema(value)
  const readable = filterValues(schema, isReadable)
  const hasReadableResponses = Object.values(schema.response ?? {}).every(isReadable)
  return hasReadableResponses ? readable : { ...readable, response: undefined }
}
