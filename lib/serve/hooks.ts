import type { FastifyRequest, preHandlerHookHandler } from 'fastify'
import type { AliasRouterOptions } from '../../types/plugin.js'
import { present } from '../model/values.js'
import { canonicalLinkHeader, deprecationHeaders } from './deprecation/headers.js'
import { redirectHook } from './deprecation/redirect.js'
import { retirementHook } from './deprecation/retirement.js'
import { usageReporter } from './deprecation/usage.js'
import { downgradeHook, renameStatusHook } from './history/responses.js'
import { responseHooks } from './response-hooks.js'
import type { OwnHooks, ServedRoute } from './served-route.js'
import { statusHooks } from './status.js'
import {
  computedValuesHook, fixedValuesHook, hasSupplier, wildcardLimitHook
} from './supplied-values.js'
import { versionHeaders } from './versions/headers.js'
import { ownApiVersionHook, versionCheckHook } from './versions/hooks.js'

/** Every hook that this plugin may put on a route. An unused feature gives `undefined`. */
export function ownHooksOf (route: ServedRoute, options: AliasRouterOptions): OwnHooks[] {
  const { clock = () => Date.now() } = options
  const isSupplied = hasSupplier(route.alias.entry)
  const reportUsage = usageReporter(route, options)
  const status = statusHooks(route)
  const { onSend, onError } = responseHooks(present([
    versionHeaders(route),
    deprecationHeaders(route),
    canonicalLinkHeader(route),
    reportUsage
  ]))

  return [
    {
      name: 'onRequest',
      before: [
        versionCheckHook(route),
        ownApiVersionHook(route),
        wildcardLimitHook(route),
        fixedValuesHook(route),
        retirementHook(route, clock),
        // A redirect that needs a `params` or `query` function waits for it, in preValidation.
        isSupplied ? undefined : redirectHook(route)
      ]
    },
    {
      name: 'preValidation',
      after: isSupplied ? [computedValuesHook(route), redirectHook(route)] : []
    },
    // Usage is reported here as well, since a hijacked reply never reaches onSend.
    { name: 'preHandler', after: [reportUsage && toHook(reportUsage), status.preHandler] },
    { name: 'preSerialization', after: [downgradeHook(route)] },
    { name: 'onSend', after: [renameStatusHook(route), onSend] },
    { name: 'onError', before: [status.onError], after: [onError] }
  ]
}

function toHook (run: (request: FastifyRequest) => void): preHandlerHookHandler {
  return (request, _reply, done) => {
    run(request)
    done()
  }
}
