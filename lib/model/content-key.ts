import { cached } from './values.js'

/**
 * Gives equal numbers to equal plain data. Anything else, such as a function, equals only itself.
 */
export class ContentKeys {
  readonly #byIdentity = new Map<unknown, number>()
  readonly #byText = new Map<string, number>()
  #count = 0

  of (value: unknown): number {
    const known = this.#byIdentity.get(value)
    if (known !== undefined) return known

    // An object that contains itself is known there by this number.
    const own = this.#count++
    this.#byIdentity.set(value, own)
    if (!isPlain(value)) return own

    // TypeBox keeps its markers and transforms under symbols, or unenumerable.
    let text = Array.isArray(value) ? '[' : '{'
    for (const key of Reflect.ownKeys(value)) text += `${this.of(key)}:${this.of(value[key])},`
    const shared = cached(this.#byText, text, () => own)
    this.#byIdentity.set(value, shared)
    return shared
  }
}

function isPlain (value: unknown): value is Record<PropertyKey, unknown> {
  if (typeof value !== 'object' || value === null) return false
  return Array.isArray(value) || Object.getPrototypeOf(value) === Object.prototype
}
