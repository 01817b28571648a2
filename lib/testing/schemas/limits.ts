import { present, show } from '../../model/values.js'
import type { Alternative } from './alternatives.js'

interface Range {
  types: string[]
  keywords: [low: string, high: string]
  measure: (value: never) => number
}

type Bound = [bound: number, isOpen: boolean]

const RANGES: Range[] = [
  { types: ['number', 'integer'], keywords: ['minimum', 'maximum'], measure: Number },
  {
    types: ['string'],
    keywords: ['minLength', 'maxLength'],
    measure: (text: string) => [...text].length
  },
  { types: ['array'], keywords: ['minItems', 'maxItems'], measure: (items: []) => items.length },
  {
    types: ['object'],
    keywords: ['minProperties', 'maxProperties'],
    measure: (object: object) => Object.keys(object).length
  }
]

/** True if every value of the writer is sure to pass the reader's rule. */
type Implies = (rule: never, writer: Alternative) => unknown

// A reader's rule of these is met if the writer has the very same, or if its function says so.
const RULES: [keyword: string, types: string[], isImplied?: Implies][] = [
  ['format', ['string', 'number', 'integer']],
  ['pattern', ['string'], (pattern: string, { values }) =>
    values?.every((text) => new RegExp(pattern, 'u').test(text as string))],
  ['uniqueItems', ['array'], (isUnique: boolean) => !isUnique],
  ['multipleOf', ['number', 'integer'], (factor: number, { type, values, parts }) => {
    const factors = [type === 'integer' ? 1 : NaN, ...parts.map((part) => part.multipleOf)]
    const isMultiple = (value: unknown) =>
      Number.isInteger(factor) && (value as number) % factor === 0
    return values?.every(isMultiple) || factors.some(isMultiple)
  }]
]

export const LIMIT_KEYWORDS = [
  ...RANGES.flatMap(({ keywords }) => keywords), ...RULES.map(([keyword]) => keyword),
  'exclusiveMinimum', 'exclusiveMaximum'
]

/** The keywords of `reader` that a value of `writer` could fail. Both have the same type. */
export function limitsMissed (writer: Alternative, reader: Alternative): string[] {
  const missed: string[] = []
  for (const { types, keywords: [low, high], measure } of RANGES) {
    if (!types.includes(writer.type)) continue
    for (const [keyword, sign] of [[low, -1], [high, 1]] as const) {
      const [bound, isOpen] = boundOf(reader, keyword, sign)
      const [reach, isReachOpen] = writer.values === undefined
        ? boundOf(writer, keyword, sign)
        : [Math.max(...writer.values.map((value) => sign * measure(value as never))), false]
      if (reach > bound || (reach === bound && isOpen && !isReachOpen)) missed.push(keyword)
    }
  }

  for (const [keyword, types, isImplied] of RULES) {
    const isKept = (rule: unknown) => rule === undefined ||
      writer.parts.some((part) => part[keyword] === rule) || isImplied?.(rule as never, writer)
    const applies = types.includes(writer.type)
    if (applies && !reader.parts.every((part) => isKept(part[keyword]))) missed.push(keyword)
  }
  return missed
}

/**
 * The tightest bound that any part sets, and whether the bound itself is excluded.
 * @param sign -1 for a minimum. The bound is multiplied by it, so that less is always tighter.
 */
export function boundOf ({ type, parts }: Alternative, keyword: string, sign: number) {
  const exclusive = `exclusiveM${keyword.slice(1)}`
  const isCount = keyword !== 'minimum' && keyword !== 'maximum'
  const bounds: Bound[] = [[isCount && sign < 0 ? 0 : Infinity, false]]
  for (const { [keyword]: closed, [exclusive]: open } of parts) {
    // OpenAPI 3.0 has a flag where JSON Schema has a number.
    if (typeof closed === 'number') bounds.push([sign * closed, open === true])
    if (typeof open === 'number') bounds.push([sign * open, true])
  }
  const exact = type === 'integer'
    ? bounds.map(([bound, isOpen]): Bound =>
      [isOpen ? Math.ceil(bound) - 1 : Math.floor(bound), false])
    : bounds
  const isTighter = ([bound, isOpen]: Bound, [other]: Bound) =>
    bound < other || (bound === other && isOpen)
  return exact.reduce((tightest, next) => isTighter(next, tightest) ? next : tightest)
}

/** A limit as a report shows it. */
export function limitText ({ parts }: Alternative, keyword: string): string {
  const exclusive = `exclusiveM${keyword.slice(1)}`
  const values = parts.flatMap(({ [keyword]: value, [exclusive]: open }) =>
    present([value === undefined ? undefined : abridged(value), open && `${open} (exclusive)`]))
  return values.join(' and ') || 'not set'
}

/** Zod writes a pattern of some hundred characters for a date or an address. */
function abridged (limit: unknown): string {
  const text = show(limit)
  return text.length > 80 ? `${text.slice(0, 30)}…${text.slice(-30)}` : text
}
