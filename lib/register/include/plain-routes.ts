import type { FastifyInstance } from 'fastify'
import { FST_ALIAS_NOT_ATTACHED } from '../../errors.js'
import { isDictionary, type Dictionary } from '../../model/values.js'
import { readPlainRoute } from '../../declare/plain-route.js'
import { rootOf } from '../environment.js'
import { servedRouteOf } from '../keys.js'
import { addRoutes } from '../register.js'
import { registryOf } from '../registry.js'

type Method = (this: FastifyInstance, ...args: unknown[]) => unknown

/** Replaces `route` and the shorthands on `mount`. The scopes inside it inherit the new ones. */
export function planPlainRoutes (mount: FastifyInstance): void {
  const methods = mount as unknown as Dictionary<Method>
  const { route, addHttpMethod } = methods
  const declare = declarer()

  methods.route = function (options) {
    const isOurs = servedRouteOf(options as object) !== undefined
    return !isOurs && declare(this, { ...options as object }) ? this : route!.call(this, options)
  }
  methods.addHttpMethod = function (method, ...rest) {
    const name = String(method).toLowerCase()
    const isNew = !this.hasDecorator(name)
    addHttpMethod!.call(this, method, ...rest)
    if (isNew) replaceShorthand(this, name, declare)
    return this
  }

  const root = rootOf(mount) as unknown as Dictionary
  for (const name of ['all', ...mount.supportedMethods.map((method) => method.toLowerCase())]) {
    // An app's own decorator may have taken the name, such as `query` for a database.
    const isShorthand = typeof methods[name] === 'function' &&
      (root[name] === undefined || root[name] === methods[name])
    if (isShorthand) replaceShorthand(mount, name, declare)
  }

  mount.addHook('onRoute', (options) => {
    if (servedRouteOf(options) !== undefined) return
    throw new FST_ALIAS_NOT_ATTACHED(`${options.method} ${options.url}`,
      'it is in an included plugin, but could not be given the options of its mount.',
      'Declare it with the scope\'s own route() or a shorthand, and one query schema.')
  })
}

type Declare = (scope: FastifyInstance, options: Dictionary) => boolean

/** The result returns false for a mistake, which is Fastify's to report. */
function declarer (): Declare {
  let companions: Set<string> | undefined

  return (scope, options) => {
    const declaration = readPlainRoute(options, scope.supportedMethods)
    if (declaration === undefined) return false
    const [{ methods, path }] = declaration.entries
    if (scope.prefix + path === '') return false

    // An `onRoute` hook that adds a route beside another is called once for each version.
    const key = `${methods} ${scope.prefix} ${path}`
    if (companions?.has(key)) return true
    const outer = companions?.add(key)
    companions ??= new Set()
    try {
      addRoutes(scope, registryOf(scope)!, declaration)
    } finally {
      companions = outer
    }
    return true
  }
}

function replaceShorthand (scope: FastifyInstance, name: string, declare: Declare): void {
  const methods = scope as unknown as Dictionary<Method>
  const original = methods[name]!

  methods[name] = function (url, second, third) {
    const isHandlerSecond = !third && typeof second === 'function'
    const options = (isHandlerSecond ? { handler: second } : second) as Dictionary | undefined
    const isSound = typeof url === 'string' && isDictionary(options) && !(third && options.handler)
    const method = name === 'all' ? this.supportedMethods : name
    const isDeclared = isSound &&
      declare(this, { ...options, method, url, path: url, handler: third || options.handler })
    return isDeclared ? this : original.call(this, url, second, third)
  }
}
