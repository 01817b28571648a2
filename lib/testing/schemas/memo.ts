import { cached } from '../../model/values.js'
import type { Break } from '../breaks.js'

/** Remembers comparisons. One that meets itself again is assumed to pass, until that is known. */
export class RecursiveMemo {
  readonly #ids = new Map<unknown, number>()
  readonly #results = new Map<string, readonly Break[]>()
  /** The keys of those that have passed, in order. */
  readonly #passed: string[] = []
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
      // They may have passed only on the strength of this one.
      for (const other of this.#passed.splice(start)) this.#results.delete(other)
    }
    return breaks
  }
}

const UNDER_WAY: readonly Break[] = []
