import { cached } from '../../model/values.js'
import type { Break } from '../breaks.js'

/**
 * Remembers the result of each comparison. In a recursive schema a comparison meets itself while it
 * is under way, and is then assumed to pass. If it fails after all, whatever passed in the meantime
 * may have rested on that assumption, and is forgotten.
 */
export class RecursiveMemo {
  readonly #ids = new Map<unknown, number>()
  readonly #results = new Map<string, readonly Break[]>()
  /** The keys of the comparisons that have passed, in order. */
  readonly #passed: string[] = []
  /** The keys of the comparisons that were asked for while under way. */
  readonly #assumed = new Set<string>()

  get (before: unknown[], after: unknown[], compare: () => Break[]): readonly Break[] {
    const idOf = (schema: unknown) => cached(this.#ids, schema, () => this.#ids.size)
    const key = `${before.map(idOf)} ${after.map(idOf)}`
    const known = this.#results.get(key)
    if (known === UNDER_WAY) this.#assumed.add(key)
    if (known !== undefined) return known

    const start = this.#passed.length
    this.#results.set(key, UNDER_WAY)
    const breaks = compare()
    this.#results.set(key, breaks)
    if (breaks.length === 0) {
      this.#passed.push(key)
    } else if (this.#assumed.has(key)) {
      for (const other of this.#passed.splice(start)) this.#results.delete(other)
    }
    return breaks
  }
}

const UNDER_WAY: readonly Break[] = []
