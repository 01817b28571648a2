import type { FastifyInstance, FastifyRequest } from 'fastify'
import { versionReader } from '../serve/versions/hooks.js'
import { servedRouteOf } from './keys.js'

const kVersionOf = Symbol('fastify-alias-router.version-of')

type WithReader = FastifyRequest & { [kVersionOf]: () => string | undefined }

/** Gives requests `apiVersion`, unless the app turns out to have its own. */
export function decorateApiVersion (app: FastifyInstance): void {
  // Fastify skips the request class of a scope that has no decorator by the time it gets ready.
  app.decorateRequest(kVersionOf, function (this: FastifyRequest) {
    const route = servedRouteOf(this.routeOptions.config)
    return route && versionReader(route)(this)?.name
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
