import type { FastifyInstance, RouteOptions } from 'fastify'
import type { RouteSchema } from '../../model/merge-schemas.js'
import { mapValues, type Dictionary } from '../../model/values.js'

// @fastify/swagger keeps the options that its `onRoute` hook saw, and reads them when a document is
// asked for: first `config.swaggerTransform`, then `schema` and `url`, and `links` if it lists
// them.

export interface TransformInput {
  schema?: RouteSchema
  url: string
  route: RouteOptions
  openapiObject?: { openapi?: string, components?: Dictionary }
}

export type Transform = (input: TransformInput) => { schema?: RouteSchema, url?: string }

/** A route's own `config.swaggerTransform`. With `false`, the app's `transform` skips it. */
export type OwnTransform = Transform | false | undefined

/** How a route looks while swagger reads it. */
export interface View {
  options: Dictionary
  transform: OwnTransform
}

type Generate = (...args: unknown[]) => unknown

let restore: (() => void) | undefined
let isSwapping = false

/**
 * Shows swagger something else than other plugins see in the same options. Unlike a transform of
 * ours, this leaves the app's `transform` in charge. Call it once Fastify has copied the `config`.
 */
export function showToSwagger (options: RouteOptions, viewOf: (own: OwnTransform) => View): void {
  // A copy that an `onRoute` hook made may share its original's.
  const isShared = Object.getOwnPropertyDescriptor(options.config, 'swaggerTransform')?.get
  if (isShared) options.config = { ...options.config }
  const config = options.config as { swaggerTransform?: OwnTransform }
  let own = config.swaggerTransform

  Object.defineProperty(config, 'swaggerTransform', {
    enumerable: false,
    set (transform) { own = transform },
    get () {
      endReading()
      const { options: shown, transform } = viewOf(own)
      isSwapping = true
      const absent = Object.keys(shown).filter((key) => !(key in options))
      const hidden = mapValues(shown, (_, key) => Reflect.get(options, key))
      isSwapping = false
      Object.assign(options, shown)
      restore = () => {
        Object.assign(options, hidden)
        for (const key of absent) Reflect.deleteProperty(options, key)
      }
      queueMicrotask(endReading)
      return transform
    }
  })
}

/** Puts back the options of the route that swagger read last. */
export function endReading (): void {
  restore?.()
  restore = undefined
}

/** Calls `onListed` whenever swagger has decided to list a route. */
export function watchListing (options: RouteOptions, onListed: () => void): void {
  let links: unknown = Reflect.get(options, 'links')
  Object.defineProperty(options, 'links', {
    configurable: true,
    enumerable: links !== undefined,
    set (value) { links = value },
    get () {
      if (!isSwapping) onListed()
      return links
    }
  })
}

const wrappers = new WeakSet<object>()

/** The `swagger` function that the app has registered itself, if the scope has one. */
export function ownSwaggerOf (scope: FastifyInstance): Generate | undefined {
  const { swagger } = scope as { swagger?: unknown }
  return typeof swagger === 'function' && !standIns.has(swagger) ? swagger as Generate : undefined
}

/** Sends every call of the app's own `swagger` through `around`. */
export function wrapOwnSwagger (
  scope: FastifyInstance,
  around: (generate: () => unknown) => unknown
) {
  const swagger = ownSwaggerOf(scope)
  if (swagger === undefined || wrappers.has(swagger)) return
  const wrapper: Generate = (...args) => around(() => swagger(...args))
  wrappers.add(wrapper)

  let owner = scope
  while (!Object.hasOwn(owner, 'swagger')) owner = Object.getPrototypeOf(owner)
  Object.assign(owner, { swagger: wrapper })
}

const standIns = new WeakSet<object>()

/**
 * Gives the app something that it may still decorate itself. Fastify looks a decorator up along the
 * prototypes, but refuses a new one only beside an own property.
 */
export function decorateWeakly (app: FastifyInstance, name: string, value: object): void {
  standIns.add(value)
  if (app.hasDecorator(name)) return
  const between = Object.create(Object.getPrototypeOf(app))
  Object.setPrototypeOf(app, Object.assign(between, { [name]: value }))
}
