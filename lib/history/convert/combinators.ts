import { present } from '../../model/values.js'
import { convertAt, type Converter } from './converter.js'

// Throughout, `undefined` in place of a converter means that the value stays as it is.

/** One converter that runs those given, in order. */
export function chain (converters: (Converter | undefined)[]): Converter | undefined {
  const all = present(converters)
  if (all.length === 0) return undefined
  return all.reduce((earlier, next) => (value, tools) => next(earlier(value, tools), tools))
}

/** Lets an absent value through, which the converter would not expect. */
export function ifPresent (convert: Converter | undefined): Converter | undefined {
  return convert && ((value, tools) => value === undefined ? value : convert(value, tools))
}

/** `leading` are for the places of a tuple, and `rest` is for every item after them. */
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

/** The value that the serializer would see. */
export function toJson (value: unknown): unknown {
  const { toJSON } = (value ?? {}) as { toJSON?: unknown }
  return typeof toJSON === 'function' ? toJSON.call(value) : value
}
