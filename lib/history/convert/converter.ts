import { FST_ALIAS_CONVERSION_FAILED, FST_ALIAS_TOO_DEEP } from '../../errors.js'
import type { JsonSchema } from '../../model/json-schema.js'
import type { ValidatorOf } from '../../model/validator.js'
import { cached, isThenable, present, type Dictionary } from '../../model/values.js'
import type { UserFunction } from '../annotations/marks.js'

/** What a conversion needs from the route that runs it. */
export interface ConverterTools {
  /** For requests. */
  validatorOf?: ValidatorOf
  /** For responses. Without it, values are coerced as JSON would. */
  serializerOf?: (schema: JsonSchema) => (value: unknown) => string
  /** How often the conversion of a request has entered a recursive schema. */
  depth: number
  /** How many checks of a recursive schema will run on a value around the current one. */
  openChecks: number
}

/** Converts a value, and never changes it. */
export type Converter = (value: unknown, tools: ConverterTools) => unknown

export const MAX_DEPTH = 512

export function toolsOf (given: Pick<ConverterTools, 'validatorOf' | 'serializerOf'> = {}): ConverterTools {
  const { validatorOf, serializerOf } = given
  return { validatorOf, serializerOf, depth: 0, openChecks: 0 }
}

/** A converted value that fails the newer schema. Its path grows as this is thrown outwards. */
export class Rejection {
  readonly path: (string | number)[] = []
  readonly reason: string

  constructor (reason: string) {
    this.reason = reason
  }
}

export function thrownAt (key: string | number, error: unknown): unknown {
  if (error instanceof Rejection) error.path.unshift(key)
  return error
}

/** The value that the serializer would see. */
export function toJson (value: unknown): unknown {
  const { toJSON } = (value ?? {}) as { toJSON?: unknown }
  return typeof toJSON === 'function' ? toJSON.call(value) : value
}

/** Wraps a user's function, so that whatever goes wrong in it becomes an error response. */
export function wrapUserFunction (
  convert: UserFunction,
  name: string,
  label: string
): (value: unknown) => unknown {
  return (value) => {
    let result
    try {
      result = convert(value as never)
    } catch (cause) {
      if (cause instanceof Error && 'statusCode' in cause) throw cause
      throw new FST_ALIAS_CONVERSION_FAILED(name, label, 'threw', { cause })
    }
    if (typeof result === 'object' && result !== null && holdsPromise(result)) {
      throw new FST_ALIAS_CONVERSION_FAILED(name, label, 'returned a promise')
    }
    return result
  }
}

function holdsPromise (result: object): boolean {
  let found = silence(result)
  for (const key in result) found = silence((result as Dictionary)[key]) || found
  return found
}

// A rejection that nobody awaits would end the process.
function silence (value: unknown): boolean {
  if (typeof value !== 'object' || !isThenable(value)) return false
  value.then(undefined, () => {})
  return true
}

export function convertAt (
  key: string | number,
  convert: Converter | undefined,
  value: unknown,
  tools: ConverterTools
): unknown {
  if (convert === undefined || value === undefined) return value
  try {
    return convert(value, tools)
  } catch (error) {
    throw thrownAt(key, error)
  }
}

export function arrayConverter (
  leading: (Converter | undefined)[],
  rest: Converter | undefined
): Converter {
  return (value, tools) => {
    if (!Array.isArray(value)) return value
    const items = new Array(value.length)
    for (let at = 0; at < items.length; at++) {
      items[at] = convertAt(at, at < leading.length ? leading[at] : rest, value[at], tools)
    }
    return items
  }
}

/** One converter that runs those given, in order. Undefined if there are none. */
export function chain (converters: (Converter | undefined)[]): Converter | undefined {
  const [first, ...others] = present(converters)
  return others.reduce((earlier, next) => (value, tools) => next(earlier(value, tools), tools), first!)
}

/** Counts the way down a recursive schema, so that a request cannot overflow the stack. */
export function limitingDepth (converterOf: () => Converter): Converter {
  return (value, tools) => {
    if (++tools.depth > MAX_DEPTH) throw new FST_ALIAS_TOO_DEEP(MAX_DEPTH)
    const converted = converterOf()(value, tools)
    tools.depth--
    return converted
  }
}

/** Builds each converter once, also for a recursive schema that meets its own unfinished. */
export class ConverterCache {
  readonly #slots = new Map<string, { convert?: Converter, isDone: boolean }>()
  readonly #ids = new Map<unknown, number>()
  readonly #refer: (converterOf: () => Converter) => Converter

  constructor (refer = referLazily) {
    this.#refer = refer
  }

  get (identity: unknown[], build: () => Converter | undefined): Converter | undefined {
    const key = identity.map((item) => cached(this.#ids, item, () => this.#ids.size)).join()
    const known = this.#slots.get(key)
    if (known?.isDone) return known.convert
    /* c8 ignore next -- a converter that holds the reference is itself not undefined */
    if (known !== undefined) return this.#refer(() => known.convert ?? ((value) => value))

    const slot: { convert?: Converter, isDone: boolean } = { isDone: false }
    this.#slots.set(key, slot)
    slot.convert = build()
    slot.isDone = true
    return slot.convert
  }
}

function referLazily (converterOf: () => Converter): Converter {
  return (value, tools) => converterOf()(value, tools)
}
