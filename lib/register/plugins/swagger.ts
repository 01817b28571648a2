import type { FastifyInstance, RouteOptions } from 'fastify'
import type { RouteSchema } from '../../model/merge-schemas.js'
import { mapValues, type Dictionary } from '../../model/values.js'

// @fastify/swagger keeps the options object that its `onRoute` hook saw, and reads it only when a
// document is asked for. For each route it reads `config.swaggerTransform` first, then `schema` and
// `url`, and last `links`, but only if it lists the route. Getters on the first and the last tell
// us when it starts on a route, and whether it lists that route.

export interface TransformInput {
  schema?: RouteSchema
  url: string
  route: RouteOptions
  openapiObject?: { openapi?: string, components?: Dictionary }
}

export type Transform = (input: TransformInput) => { schema?: RouteSchema, url?: string }

/** A route's own `config.swaggerTransform`. With `false`, the app's `transform` skips it. */
export type RouteTransform = Transform | false | undefined

/** How a route looks while swagger reads it. */
export interface View {
  options: Dictionary
  transform: RouteTransform
}

type Generate = (...args: unknown[]) => unknown

/** Puts back the real options of the route that swagger is reading. */
let restore: (() => void) | undefined
/** True while we read the options ourselves, which `watchListing` must not take for swagger. */
let isSwapping = false

/**
 * Swaps a route's options for a view while swagger reads them, so other plugins still see the real
 * ones. A `swaggerTransform` of ours would be simpler, but swagger would then skip the app's own
 * `transform`. Call this only after Fastify has copied `config`: the getter is not enumerable, so a
 * later copy would lose the route's `swaggerTransform`.
 */
export function showToSwagger (options: RouteOptions, viewOf: (own: RouteTransform) => View): void {
  // A route that an `onRoute` hook made by copying another may share that route's `config`.
  const isShared = Object.getOwnPropertyDescriptor(options.config, 'swaggerTransform')?.get
  if (isShared) options.config = { ...options.config }
  const config = options.config as { swaggerTransform?: RouteTransform }
  let own = config.swaggerTransform

  Object.defineProperty(config, 'swaggerTransform', {
    enumerable: false,
    set (transform) { own = transform },
    get () {
      endReading()
      const { options: shown, transform } = viewOf(own)
      isSwapping = true
      const absent = Object.keys(shown).filter((key) => !(key in options))
      const real = mapValues(shown, (_, key) => Reflect.get(options, key))
      isSwapping = false
      Object.assign(options, shown)
      restore = () => {
        Object.assign(options, real)
        for (const key of absent) Reflect.deleteProperty(options, key)
      }
      // The next route's getter restores this one, and our wrapper restores the last. This restores
      // the last if the caller is a swagger that we could not wrap.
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

/** The functions that `wrapAppSwagger` has made. */
const wrappers = new WeakSet<object>()
/** The values that were passed to `decorateOverridably`. */
const standIns = new WeakSet<object>()

/** The `swagger` function that the app has registered itself, if the scope has one. */
export function appSwaggerOf (scope: FastifyInstance): Generate | undefined {
  const { swagger } = scope as { swagger?: unknown }
  return typeof swagger === 'function' && !standIns.has(swagger) ? swagger as Generate : undefined
}

/** Sends every call of the app's own `swagger` through `around`. */
export function wrapAppSwagger (
  scope: FastifyInstance,
  around: (generate: () => unknown) => unknown
) {
  const swagger = appSwaggerOf(scope)
  if (swagger === undefined || wrappers.has(swagger)) return
  const wrapper: Generate = (...args) => around(() => swagger(...args))
  wrappers.add(wrapper)

  let owner = scope
  while (!Object.hasOwn(owner, 'swagger')) owner = Object.getPrototypeOf(owner)
  Object.assign(owner, { swagger: wrapper })
}

/**
 * Gives the app a decorator, such as `swagger`, that the app may still add itself later. Fastify
 * refuses a decorator only if the instance has it as an own property. So this one goes on an object
 * that is slipped in as the app's prototype, where it is found until the app's own hides it.
 */
export function decorateOverridably (app: FastifyInstance, name: string, value: object): void {
  standIns.add(value)
  if (app.hasDecorator(name)) return
  const between = Object.create(Object.getPrototypeOf(app))
  Object.setPrototypeOf(app, Object.assign(between, { [name]: value }))
}
