import type { FastifyRequest, preHandlerHookHandler } from 'fastify'
import type { AliasRouterOptions } from '../../types/plugin.js'
import { present } from '../model/values.js'
import type { Hook, HookName } from '../declare/options.js'
import { canonicalLinkHeader, deprecationHeaders } from './deprecation/headers.js'
import { redirectHook } from './deprecation/redirect.js'
import { retirementHook } from './deprecation/retirement.js'
import { usageReporter } from './deprecation/usage.js'
import { downgradeHook, renameStatusHook } from './history/responses.js'
import { responseHooks } from './response-hooks.js'
import type { ServedRoute } from './served-route.js'
import { statusHooks } from './status.js'
import {
  computedValuesHook, fixedValuesHook, hasSupplier, wildcardLimitHook
} from './supplied-values.js'
import { versionHeaders } from './versions/headers.js'
import { ownApiVersionHook, versionCheckHook } from './versions/hooks.js'

type OptionalHooks = Partial<Record<HookName, (Hook | undefined)[]>>

/** What the features of one route run before and after all its other hooks. */
export interface OwnHooks {
  before: OptionalHooks
  after: OptionalHooks
}

export function ownHooksOf (route: ServedRoute, options: AliasRouterOptions): OwnHooks {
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

  return {
    before: {
      onRequest: [
        versionCheckHook(route),
        ownApiVersionHook(route),
        wildcardLimitHook(route),
        fixedValuesHook(route),
        retirementHook(route, clock),
        isSupplied ? undefined : redirectHook(route)
      ],
      onError: [status.onError]
    },
    after: {
      preValidation: isSupplied ? [computedValuesHook(route), redirectHook(route)] : [],
      // Usage is reported here as well, since a hijacked reply never reaches onSend.
      preHandler: [reportUsage && toHook(reportUsage), status.preHandler],
      preSerialization: [downgradeHook(route)],
      onSend: [renameStatusHook(route), onSend],
      onError: [onError]
    }
  }
}

function toHook (run: (request: FastifyRequest) => void): preHandlerHookHandler {
  return (request, _reply, done) => {
    run(request)
    done()
  }
}
