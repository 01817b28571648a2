import type { preHandlerHookHandler } from 'fastify'
import type { AliasRouterOptions } from '../../types/plugin.js'
import { canonicalLinkHeader, deprecationHeaders } from './deprecation/headers.js'
import { redirectHook } from './deprecation/redirect.js'
import { retirementHook } from './deprecation/retirement.js'
import { usageReporter } from './deprecation/usage.js'
import { downgradeHook, emptyBodyHook, renameStatusHook } from './history/responses.js'
import { allOf, responseHooks, type ResponseEdit } from './response-hooks.js'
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
  const ofVersion = versionHeaders(route)
  const ofDeprecation = allOf([deprecationHeaders(route), canonicalLinkHeader(route)])
  const { onSend, onError } =
    responseHooks(allOf([ofVersion, ofDeprecation, reportUsage, route.restoreSegment]))

  // A hijacked reply never reaches onSend, so the headers are also set before the handler. A link
  // waits until preHandler if it takes a function of the app's, which may need the signed-in user.
  const linksWait = isSupplied || typeof options.basePath === 'function'
  const versionCheck = versionCheckHook(route, ofVersion)
  const early = allOf([versionCheck ? undefined : ofVersion, linksWait ? undefined : ofDeprecation])
  const late = allOf([linksWait ? ofDeprecation : undefined, reportUsage])

  return [
    {
      name: 'onRequest',
      before: [
        versionCheck,
        ownApiVersionHook(route),
        wildcardLimitHook(route),
        fixedValuesHook(route),
        early && toHook(early),
        retirementHook(route, clock),
        // A redirect that needs a `params` or `query` function waits for it, in preValidation.
        isSupplied ? undefined : redirectHook(route)
      ]
    },
    {
      name: 'preValidation',
      after: isSupplied ? [computedValuesHook(route), redirectHook(route)] : []
    },
    { name: 'preHandler', after: [late && toHook(late), status.preHandler] },
    { name: 'preSerialization', after: [downgradeHook(route)] },
    { name: 'onSend', after: [emptyBodyHook(route), renameStatusHook(route), onSend] },
    { name: 'onError', before: [status.onError], after: [onError] }
  ]
}

function toHook (edit: ResponseEdit): preHandlerHookHandler {
  return (request, reply, done) => {
    edit(request, reply)
    done()
  }
}
