import type { FastifyRequest, preHandlerHookHandler } from 'fastify'
import type { AliasRouterOptions } from '../../types/plugin.js'
import { present } from '../model/values.js'
import { HOOKS, type Hook, type HookName, type Hooks } from '../declare/options.js'
import { canonicalLinkHeader, deprecationHeaders } from './deprecation/headers.js'
import { redirectHook } from './deprecation/redirect.js'
import { retirementHook } from './deprecation/retirement.js'
import { usageReporter } from './deprecation/usage.js'
import { downgradeHook } from './history/responses.js'
import { responseHooks } from './response-hooks.js'
import type { ServedRoute } from './served-route.js'
import { computedValuesHook, fixedValuesHook, hasSupplier } from './supplied-values.js'
import { versionCheckHook, versionHeaders } from './versions/hooks.js'

type OptionalHooks = Partial<Record<HookName, (Hook | undefined)[]>>

const NONE: (Hook | undefined)[] = []

/** The user's hooks, between those of the features that this route uses. */
export function hooksOf (route: ServedRoute, options: AliasRouterOptions): Hooks {
  const { clock = () => Date.now() } = options
  const reportUsage = usageReporter(route, options)
  const { onSend, onError } = responseHooks(present([
    versionHeaders(route),
    deprecationHeaders(route),
    canonicalLinkHeader(route),
    reportUsage
  ]))

  const before: OptionalHooks = {
    onRequest: [
      versionCheckHook(route),
      fixedValuesHook(route),
      retirementHook(route, clock),
      hasSupplier(route.alias.entry) ? undefined : redirectHook(route)
    ]
  }
  const after: OptionalHooks = {
    // Usage is reported here as well, since a hijacked reply never reaches onSend.
    preHandler: [reportUsage && toHook(reportUsage), statusCodeHook(route)],
    preSerialization: [downgradeHook(route)],
    onSend: [onSend],
    onError: [onError]
  }

  const hooks: Hooks = {}
  for (const name of HOOKS) {
    const all = present(NONE.concat(before[name], route.alias.settings.hooks[name], after[name]))
    if (all.length > 0) hooks[name] = all
  }
  return hooks
}

/** An entry's functions, and the redirect that waits for them. They run just before validation. */
export function supplierHooksOf (route: ServedRoute): Hook[] {
  if (!hasSupplier(route.alias.entry)) return []
  return present<Hook>([computedValuesHook(route), redirectHook(route)])
}

function toHook (run: (request: FastifyRequest) => void): preHandlerHookHandler {
  return (request, _reply, done) => {
    run(request)
    done()
  }
}

function statusCodeHook (
  { alias: { settings: { statusCode = 200 } } }: ServedRoute
): preHandlerHookHandler | undefined {
  if (statusCode === 200) return undefined
  return function setDefaultStatus (_request, reply, done) {
    // `reply.code()` would also become the status of a later `reply.redirect()`.
    if (reply.raw.statusCode === 200) reply.raw.statusCode = statusCode
    done()
  }
}
