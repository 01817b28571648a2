import { isDeepStrictEqual } from 'node:util'
import { isDictionary, toList } from '../model/values.js'
import type { Declaration, Entry } from '../declare/declaration.js'
import { HOOKS, type Hook, type Hooks } from '../declare/options.js'
import type { ServedRoute } from '../serve/served-route.js'

interface Budget {
  /** The entry that asked for a budget of its own, if any. */
  owner?: Entry
  limit: unknown
  limiters: Hooks
}

/**
 * @fastify/rate-limit gives every route a hook with a store of its own. Here the first route of a
 * declaration lends its hook to the others, so they count in one store, under one Redis key.
 */
export class RateLimitBudgets {
  readonly #budgets = new WeakMap<Declaration, Budget[]>()

  share ({ scope, alias: { declaration, entry, settings }, routeOptions }: ServedRoute): void {
    const limit = settings.config.rateLimit
    const { rateLimit } = scope as { rateLimit?: () => Hook }
    if (!isDictionary(limit) || rateLimit === undefined) return

    const hasOwnLimit = entry !== declaration.entries[0] && entry.options.config?.rateLimit !== undefined
    const { limiters } = this.#budgetFor(declaration, hasOwnLimit ? entry : undefined, limit)
    // The plugin's hooks are anonymous, but all are closures of the function that `rateLimit()`
    // returns.
    const source = String(rateLimit())

    for (const options of routeOptions as Hooks[]) {
      for (const name of HOOKS.filter((name) => name in options)) {
        const shared = limiters[name] ??= []
        let count = 0
        options[name] = toList(options[name]).map((hook) => String(hook) === source ? (shared[count++] ??= hook) : hook)
      }
    }
  }

  #budgetFor (declaration: Declaration, owner: Entry | undefined, limit: unknown): Budget {
    const budgets = this.#budgets.get(declaration) ?? []
    const known = budgets.find((budget) => budget.owner === owner && isDeepStrictEqual(budget.limit, limit))
    if (known !== undefined) return known

    const budget = { owner, limit, limiters: {} }
    this.#budgets.set(declaration, [...budgets, budget])
    return budget
  }
}
