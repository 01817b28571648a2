import { isDeepStrictEqual } from 'node:util'
import {
  filterValues, isDictionary, mapValues, present, type Dictionary
} from '../../model/values.js'
import { toolsOf, type Converter } from '../convert/converter.js'

/** Converts an example or a default. */
export type ConvertSample = (sample: unknown) => unknown

/** The result is JSON: without the `undefined` that a converter leaves for a serializer. */
export function sampleConverter (convert: Converter | undefined): ConvertSample {
  return (sample) => {
    const converted = JSON.parse(JSON.stringify(convert?.(sample, toolsOf()) ?? sample))
    // A sample that is unchanged keeps the order of its keys.
    return isDeepStrictEqual(converted, sample) ? sample : converted
  }
}

/** A sample that a function cannot convert is left out: it would show another version's shape. */
export function convertOrOmit (sample: unknown, convert: ConvertSample): unknown {
  try {
    return convert(sample)
  } catch {
    return undefined
  }
}

/** The `example`, `examples` and `x-examples` of a schema or a media type, converted. */
export function convertExamples (holder: Dictionary, convert: ConvertSample): Dictionary {
  const attempt = (sample: unknown) => convertOrOmit(sample, convert)
  const convertNamed = (named: Dictionary) => {
    const converted = mapValues(named, (example) => {
      if (!isDictionary(example) || !('value' in example)) return example
      const value = attempt(example.value)
      return value === undefined ? undefined : { ...example, value }
    })
    return filterValues(converted, (example) => example !== undefined)
  }

  const changes: Dictionary = {}
  if (holder.example !== undefined) changes.example = attempt(holder.example)
  for (const keyword of ['examples', 'x-examples']) {
    const examples = holder[keyword]
    if (Array.isArray(examples)) changes[keyword] = present(examples.map(attempt))
    else if (isDictionary(examples)) changes[keyword] = convertNamed(examples)
  }
  return changes
}
