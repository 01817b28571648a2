import { isDeepStrictEqual } from 'node:util'
import type { RouteOptions } from 'fastify'
import { FST_ALIAS_NOT_ATTACHED } from '../../errors.js'
import { cached, isDictionary, toList, type Dictionary } from '../../model/values.js'
import type { Declaration, Entry } from '../../declare/declaration.js'
import type { Hook, HookName, Hooks } from '../../declare/options.js'
import { nameOf } from '../../plan/planned-route.js'
import type { ServedRoute } from '../../serve/served-route.js'

/** The routes that count together, and the limiter that counts for them. */
interface Budget {
  /** The alias with its own `config.rateLimit`, if any. The first entry's limit is everyone's. */
  owner?: Entry
  /** A plain route's HEAD counts by itself, as it does without this plugin. */
  isPlainHead?: boolean
  /** Tells registrations of the rate limiter apart. A key that the route sets is just `true`. */
  registration: unknown[]
  settings: Dictionary
  limiter: Hook
}

const STAGES: HookName[] = ['onRequest', 'preParsing', 'preValidation', 'preHandler']
// Each registration of @fastify/rate-limit makes these objects once, and puts them into the
// settings of every route that lacks its own. So their identity tells two registrations apart.
const REGISTRATION_KEYS = ['addHeaders', 'addHeadersOnExceeding']
// `observe()` needs the `__proto__` setter. Under `--disable-proto`, `settle()` finds the limiter.
const CAN_OBSERVE = !/--disable-proto/.test(`${process.execArgv} ${process.env.NODE_OPTIONS}`)

/**
 * @fastify/rate-limit gives every route a hook with a store of its own. Here the first route of a
 * declaration lends its hook to the others, so they count in one store, under one Redis key.
 */
export class RateLimitBudgets {
  readonly #budgets = new WeakMap<Declaration, Budget[]>()
  readonly #observed = new WeakSet<RouteOptions>()
  /** For each declaration, the first route whose limiter was not found. A second is an error. */
  readonly #unshared = new WeakMap<Declaration, ServedRoute>()

  /**
   * A copy of a route's `config.rateLimit` that tells us when the rate limiter is about to add its
   * hook, so that we can swap that hook whatever other `onRoute` hooks do around it.
   *
   * The limiter merges the config into its settings with `Object.assign`, then sets `routeInfo` on
   * the result to the route's options, then pushes its hook. The copy has an own `__proto__` key,
   * so the merge makes `observer` the result's prototype, whose setter then sees `routeInfo`.
   */
  observe (route: ServedRoute, limit: Dictionary): Dictionary {
    if (!CAN_OBSERVE || !route.scope.hasDecorator('rateLimit')) return limit
    const onMerged = (merged: Dictionary, options: RouteOptions) => {
      const registration = REGISTRATION_KEYS.map((key) => key in limit || merged[key])
      const settings = { ...merged }
      this.#observed.add(options)
      replaceNextHook(options as Hooks, merged.hook as HookName, (limiter) =>
        this.#limiterOf(route, options, { registration, settings, limiter }))
    }

    // eslint-disable-next-line accessor-pairs -- the setter replaces itself with a plain value
    const observer = Object.defineProperty({}, 'routeInfo', {
      set (this: Dictionary, routeInfo: RouteOptions) {
        Object.setPrototypeOf(this, Object.prototype)
        onMerged(this, routeInfo)
        this.routeInfo = routeInfo
      }
    })
    return { ...limit, ['__proto__']: observer }
  }

  /**
   * Runs after all `onRoute` hooks, and removes the observer. If a hook had copied the limit
   * without the observer, the limiter is found by elimination. Failing that, one route is harmless,
   * but a second would double the budget, and so stops the start.
   */
  settle (route: ServedRoute, options: RouteOptions): void {
    const { scope, alias: { declaration, settings } } = route
    const limit = (options.config as Dictionary).rateLimit
    if (!isDictionary(settings.config.rateLimit) || !isDictionary(limit)) return
    Reflect.deleteProperty(limit, '__proto__')
    if (!scope.hasDecorator('rateLimit') || this.#observed.has(options)) return

    const added = onlyAddedHook(options as Hooks, settings.hooks)
    if (added !== undefined) {
      const { stage, hook } = added
      const registration = [Reflect.get(scope, 'rateLimit'), stage]
      const own = { registration, settings: { ...limit }, limiter: hook }
      const limiter = this.#limiterOf(route, options, own)
      const hooks = options as Hooks
      hooks[stage] = toList(hooks[stage]).map((other) => other === hook ? limiter : other)
    } else if (cached(this.#unshared, declaration, () => route) !== route) {
      throw new FST_ALIAS_NOT_ATTACHED(nameOf(route),
        'its rate limit cannot be shared with the other paths of its route,',
        'because an onRoute hook replaced config.rateLimit.',
        'Register @fastify/rate-limit before that hook.')
    }
  }

  /** The limiter of an earlier route with the same budget, or else the route's own. */
  #limiterOf ({ alias }: ServedRoute, { method }: RouteOptions, own: Budget): Hook {
    const { declaration, entry } = alias
    const isPlainHead = declaration.plain !== undefined && method === 'HEAD'
    const isFirst = entry === declaration.entries[0]
    const owner = !isFirst && entry.options.config?.rateLimit !== undefined ? entry : undefined
    const budgets = cached(this.#budgets, declaration, () => [])
    const known = budgets.find((budget) => budget.owner === owner &&
      budget.isPlainHead === isPlainHead &&
      budget.registration.every((value, at) => value === own.registration[at]) &&
      isDeepStrictEqual(budget.settings, own.settings))

    if (known === undefined) budgets.push({ ...own, owner, isPlainHead })
    return (known ?? own).limiter
  }
}

/** Has the next hook that is pushed onto a route's list replaced as it arrives. */
function replaceNextHook (options: Hooks, stage: HookName, replace: (hook: Hook) => Hook): void {
  const hooks = options[stage] = toList(options[stage])
  Object.defineProperty(hooks, 'push', {
    configurable: true,
    value (hook: Hook) {
      Reflect.deleteProperty(hooks, 'push')
      return hooks.push(replace(hook))
    }
  })
}

/** If the declared hooks are all there and exactly one more, that one can only be the limiter. */
function onlyAddedHook (actual: Hooks, declared: Hooks) {
  const missingFrom = (source: Hooks, others: Hooks) => STAGES.flatMap((stage) =>
    toList(others[stage])
      .filter((hook) => !toList(source[stage]).includes(hook))
      .map((hook) => ({ stage, hook })))

  const added = missingFrom(declared, actual)
  return added.length === 1 && missingFrom(actual, declared).length === 0 ? added[0] : undefined
}
