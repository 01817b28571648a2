import type { FastifyInstance, FastifyRequest } from 'fastify'
import { findVersion, foldName } from '../../declare/versioning.js'
import { nameOf } from '../../plan/planned-route.js'
import { versionReader } from '../../serve/versions/hooks.js'
import { servedRouteOf } from '../keys.js'
import { versionOfMiss } from './not-found.js'

const kVersionOf = Symbol('fastify-alias-router.version-of')

type WithReader = FastifyRequest & { [kVersionOf]: () => string | undefined }

const decorated = new WeakSet<FastifyInstance>()

/** Gives requests `apiVersion`, unless the app turns out to have its own. */
export function decorateApiVersion (app: FastifyInstance): void {
  if (decorated.has(app)) return
  decorated.add(app)

  // `apiVersion` has to wait for `onReady`, to let the app decorate it first. But by then Fastify
  // has dropped the request class of a scope without decorators, so this one is added now.
  app.decorateRequest(kVersionOf, function (this: FastifyRequest) {
    const route = servedRouteOf(this.routeOptions.config)
    if (route !== undefined) return versionReader(route)(this)?.name
    return this.is404 ? versionOfMiss(this)?.version.name : undefined
  })

  app.addHook('onReady', async () => {
    if (app.hasRequestDecorator('apiVersion')) return
    app.decorateRequest('apiVersion', {
      getter () { return (this as WithReader)[kVersionOf]() },
      setter (value) {
        Object.defineProperty(this, 'apiVersion', { value, writable: true, enumerable: true })
      }
    })
  })
}

/**
 * True if the request is served in a version before `name`. False outside versioned routers.
 * @example if (isBefore(request, 'v2')) await refundAtOnce(order)
 */
export function isBefore (request: { routeOptions: { config: object } }, name: string): boolean {
  const route = servedRouteOf(request.routeOptions.config)
  if (route?.versions === undefined) return isMissBefore(request as FastifyRequest, name)
  const { index } = findVersion(nameOf(route), route.versions.versioning, 'isBefore()', name)
  const served = versionReader(route)(request as FastifyRequest)
  return served !== undefined && served.index < index
}

/** One not-found handler may answer for several versionings, so an unknown name is no mistake. */
function isMissBefore (request: FastifyRequest, name: string): boolean {
  const miss = request.is404 ? versionOfMiss(request) : undefined
  const asked = miss?.versioning.byName.get(foldName(String(name)))
  return miss !== undefined && asked !== undefined && miss.version.index < asked.index
}
