import { cached } from './values.js'

/**
 * Numbers values by their content, for use as cache keys. Equal plain data gets the same number.
 * Anything else, such as a function, equals only itself.
 */
export class ContentKeys {
  readonly #byIdentity = new Map<unknown, number>()
  readonly #byText = new Map<string, number>()
  #count = 0

  of (value: unknown): number {
    const known = this.#byIdentity.get(value)
    if (known !== undefined) return known

    // Set before the properties are read, so that an object which contains itself ends the walk.
    const own = this.#count++
    this.#byIdentity.set(value, own)
    if (!isPlain(value)) return own

    // `ownKeys`, since TypeBox keeps markers and transforms under symbols and unenumerable keys.
    let text = Array.isArray(value) ? '[' : '{'
    for (const key of Reflect.ownKeys(value)) text += `${this.of(key)}:${this.of(value[key])},`
    const shared = cached(this.#byText, text, () => own)
    this.#byIdentity.set(value, shared)
    return shared
  }
}

// Stricter than `isPlainObject`, which also takes an object that inherits keys from a bare one. Its
// own keys would not tell it from another. Refusing too much here only means that less is shared.
function isPlain (value: unknown): value is Record<PropertyKey, unknown> {
  if (typeof value !== 'object' || value === null) return false
  return Array.isArray(value) || Object.getPrototypeOf(value) === Object.prototype
}
