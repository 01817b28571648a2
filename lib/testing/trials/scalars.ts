import RandExp from 'randexp'
import { present } from '../../model/values.js'
import { examplesOf } from '../../history/traces.js'
import { typeOfValue, type Alternative } from '../schemas/alternatives.js'
import { boundOf, limitsMissed } from '../schemas/limits.js'
import { FORMATS } from './formats.js'

// Frozen files name the values that failed. So the values that are made up here must not change,
// or a file would no longer excuse what its app has always done.

const NUMBERS = [1, 0, -1, 12, 1000, 1e6, 1e9, -1e6]
const FRACTIONS = [1.5, -0.5, 12.25]
const LENGTHS = [1, 0, 20, 300, 10_000]

/** Reads as the number 1 at any length, so a conversion between text and number takes it. */
const textOf = (length: number) => '1'.padStart(length, '0').slice(0, length)

/** The tightest limit on one side, unless that is only the range of a safe integer. */
export function limitOf (alternative: Alternative, keyword: string, sign: number) {
  const [bound, isOpen] = boundOf(alternative, keyword, sign)
  if (Math.abs(bound) >= Number.MAX_SAFE_INTEGER) return undefined
  return sign * (isOpen ? bound - 0.25 : bound) + 0
}

function candidatesFor (alternative: Alternative): unknown[] {
  const { type, parts } = alternative
  if (type === 'boolean') return [true, false]
  if (type === 'null') return [null]
  const limits = (low: string, high: string) =>
    present([limitOf(alternative, low, -1), limitOf(alternative, high, 1)])
  if (type !== 'string') {
    const factors = parts.map(({ multipleOf }) => multipleOf)
    return [...NUMBERS, ...FRACTIONS, ...limits('minimum', 'maximum'), ...present(factors)]
  }

  const formatted = present(parts.map(({ format }) => FORMATS.get(format)?.sample))
  if (formatted.length > 0) return formatted
  const lengths = [...LENGTHS, ...limits('minLength', 'maxLength').filter((one) => one <= 1e6)]
  return [...lengths.map(textOf), ...parts.flatMap(({ pattern }) => matchesOf(pattern))]
}

/** Texts of a few lengths that match a pattern. They are the same on every run. */
function matchesOf (pattern: unknown): string[] {
  if (typeof pattern !== 'string') return []
  try {
    const generator = new RandExp(pattern)
    return [0, 2, 12].map((choice) => {
      generator.randInt = (least, most) => Math.min(least + choice, most)
      return generator.gen()
    })
  } catch {
    // The library lacks some syntax, such as a lookbehind.
    return []
  }
}

/** Values of a type other than object and array: examples first, then each limit and some sizes. */
export function scalarsOf (alternative: Alternative): unknown[] {
  const { type, parts } = alternative
  const stated = parts.flatMap((part) => present([...examplesOf(part), part.default]))
  const isWithinLimits = (value: unknown) =>
    limitsMissed({ type, values: [value], parts: [] }, alternative)
      .every((keyword) => keyword === 'format')
  return [...new Set([...stated, ...candidatesFor(alternative)])]
    .filter((value) => typeOfValue(value) === type && isWithinLimits(value))
}
