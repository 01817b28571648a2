import type { FastifyInstance, RouteOptions } from 'fastify'
import { FST_ALIAS_NOT_ATTACHED } from '../../errors.js'
import { isDictionary, type Dictionary } from '../../model/values.js'
import { readPlainRoute } from '../../declare/plain-route.js'
import { rootOf } from '../environment.js'
import { isMissRoute, servedRouteOf } from '../keys.js'
import { addRoutes } from '../register.js'
import type { Registry } from '../registry.js'
import { replaceMethod } from './methods.js'
import { warnOfOurOptions } from './pitfalls.js'

/** The registry that is to have a plain route. Undefined leaves the route to Fastify. */
type RegistryFor = (scope: FastifyInstance, path: string) => Registry | undefined

/**
 * Sends the plain routes of a scope through the planner, by replacing `route` and the shorthands
 * such as `get`. An `onRoute` hook could not do that: it can change a route, but not turn it into
 * several, or into none.
 */
export function planPlainRoutes (mount: FastifyInstance, registryFor: RegistryFor): void {
  const declare = declarer(registryFor)

  replaceMethod(mount, 'route', (route) => function (options) {
    // The planner adds its own routes through this method too.
    const isOurs = servedRouteOf(options as object) !== undefined || isMissRoute(options)
    return !isOurs && declare(this, { ...options as object }) ? this : route.call(this, options)
  })
  replaceMethod(mount, 'addHttpMethod', (addHttpMethod) => function (method, ...rest) {
    const name = String(method).toLowerCase()
    const isNew = !this.hasDecorator(name)
    addHttpMethod.call(this, method, ...rest)
    if (isNew) replaceShorthand(this, name, declare)
    return this
  })

  const root = rootOf(mount)
  for (const name of ['all', ...mount.supportedMethods.map((method) => method.toLowerCase())]) {
    // An app's own decorator may have taken the name, such as `query` for a database.
    const own: unknown = Reflect.get(mount, name)
    const isShorthand = typeof own === 'function' && (Reflect.get(root, name) ?? own) === own
    if (isShorthand) replaceShorthand(mount, name, declare)
  }
}

/** For a route that got past the replaced methods. `problem` says what it is missing. */
export function unplannedRouteError ({ method, url }: RouteOptions, problem: string): Error {
  return new FST_ALIAS_NOT_ATTACHED(`${method} ${url}`, problem,
    'Declare it with the scope\'s own route() or a shorthand, and one query schema.')
}

/** Plans and adds a plain route. Returns false for one that is left to Fastify. */
type Declare = (scope: FastifyInstance, options: Dictionary) => boolean

function declarer (registryFor: RegistryFor): Declare {
  // An `onRoute` hook may add a companion to a route, such as OPTIONS beside POST. The hook runs
  // for each version of the route, but the companion gets all versions at once. So while a route
  // is being added, this holds the companions that it has caused, and each is added only once.
  let companions: Set<string> | undefined

  return (scope, options) => {
    const declaration = readPlainRoute(options, scope.supportedMethods)
    if (declaration === undefined) return false
    const [{ methods, path }] = declaration.entries
    const registry = registryFor(scope, path)
    if (registry === undefined || scope.prefix + path === '') return false

    const key = `${methods} ${scope.prefix} ${path}`
    if (companions?.has(key)) return true
    warnOfOurOptions(`${methods} ${scope.prefix}${path}`, options)
    const outer = companions?.add(key)
    companions ??= new Set()
    try {
      addRoutes(scope, registry, declaration)
    } finally {
      companions = outer
    }
    return true
  }
}

function replaceShorthand (scope: FastifyInstance, name: string, declare: Declare): void {
  replaceMethod(scope, name, (original) => function (url, second, third) {
    const isHandlerSecond = !third && typeof second === 'function'
    const options = (isHandlerSecond ? { handler: second } : second) as Dictionary | undefined
    const isSound = typeof url === 'string' && isDictionary(options) && !(third && options.handler)
    const method = name === 'all' ? this.supportedMethods : name
    const isDeclared = isSound &&
      declare(this, { ...options, method, url, path: url, handler: third || options.handler })
    return isDeclared ? this : original.call(this, url, second, third)
  })
}
