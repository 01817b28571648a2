import type { preHandlerHookHandler, preValidationHookHandler } from 'fastify'
import { HOOKS, type Hook, type HookName, type Hooks } from '../declare/options.js'
import { toList, type Dictionary } from '../declare/values.js'
import { afterValidation } from './after-validation.js'
import type { ServedRoute } from './registry.js'
import { computedValuesHook, fixedValuesHook } from './supplied-values.js'

type OptionalHooks = Partial<Record<HookName, (Hook | undefined)[]>>

const present = (hooks: (Hook | undefined)[] = []) => hooks.filter((hook) => hook !== undefined)

/** The user's hooks, between those of the features that this route uses. */
export function hooksOf (route: ServedRoute): Hooks {
  const before: OptionalHooks = {
    onRequest: [fixedValuesHook(route)]
  }
  const after: OptionalHooks = {
    preHandler: [statusCodeHook(route)]
  }

  const hooks: Hooks = {}
  for (const name of HOOKS) {
    const all = [...present(before[name]), ...present(route.alias.settings.hooks[name]), ...present(after[name])]
    if (all.length > 0) hooks[name] = all
  }
  return hooks
}

/** Adds the hooks that must run just before validation, even after those that `onRoute` plugins appended. */
export function appendLastHooks (route: ServedRoute): void {
  const last = present([computedValuesHook(route), keepParamsHook(route)])
  if (last.length === 0) return
  for (const options of route.announced as Hooks[]) options.preValidation = [...toList(options.preValidation), ...last]
}

function statusCodeHook ({ alias: { settings: { statusCode = 200 } } }: ServedRoute): preHandlerHookHandler | undefined {
  if (statusCode === 200) return undefined
  return function setDefaultStatus (_request, reply, done) {
    // `reply.code()` would also become the status of a later `reply.redirect()`.
    if (reply.raw.statusCode === 200) reply.raw.statusCode = statusCode
    done()
  }
}

// A Zod schema returns only the parameters that it names, and cannot be extended with a prefix's.
function keepParamsHook ({ alias: { unvalidatedParams } }: ServedRoute): preValidationHookHandler | undefined {
  if (unvalidatedParams.length === 0) return undefined
  return function keepParams (request, _reply, done) {
    const params = request.params as Dictionary
    const kept = Object.fromEntries(unvalidatedParams.filter((name) => name in params).map((name) => [name, params[name]]))
    afterValidation(request, () => { request.params = { ...kept, ...request.params as Dictionary } })
    done()
  }
}
