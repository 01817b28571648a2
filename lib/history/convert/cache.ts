import { FST_ALIAS_TOO_DEEP } from '../../errors.js'
import { cached } from '../../model/values.js'
import { MAX_DEPTH, type Converter } from './converter.js'

/** Makes a stand-in for a converter that is still being built. `finished` gives it later. */
type Defer = (finished: () => Converter) => Converter

const callLater: Defer = (finished) => (value, tools) => finished()(value, tools)

/** A `Defer` that counts the levels of recursion, so that a request cannot overflow the stack. */
export const limitingDepth: Defer = (finished) => (value, tools) => {
  if (++tools.depth > MAX_DEPTH) throw new FST_ALIAS_TOO_DEEP(MAX_DEPTH)
  const converted = finished()(value, tools)
  tools.depth--
  return converted
}

/**
 * Builds each converter once. While the converter of a recursive schema is being built, it asks for
 * itself, and gets a stand-in.
 */
export class ConverterCache<Built extends Converter | undefined = Converter | undefined> {
  readonly #entries = new Map<string, { finished?: { convert: Built } }>()
  readonly #ids = new Map<unknown, number>()
  readonly #defer: Defer

  constructor (defer = callLater) {
    this.#defer = defer
  }

  /** @param identity the values that the converter depends on, compared by identity */
  get (identity: unknown[], build: () => Built): Built | Converter {
    const key = identity.map((item) => cached(this.#ids, item, () => this.#ids.size)).join()
    const known = this.#entries.get(key)
    if (known?.finished !== undefined) return known.finished.convert
    /* c8 ignore next -- a converter that holds the stand-in is itself not undefined */
    if (known !== undefined) return this.#defer(() => known.finished?.convert ?? ((value) => value))

    const entry: { finished?: { convert: Built } } = {}
    this.#entries.set(key, entry)
    entry.finished = { convert: build() }
    return entry.finished.convert
  }
}
