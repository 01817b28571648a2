import { types } from 'node:util'
import { FST_ALIAS_INVALID_DATE, type Where } from '../errors.js'
import { show } from './values.js'

const ISO_8601 = /^(\d{4}-\d\d-\d\d)(?:T\d\d:\d\d(?::\d\d(?:\.\d+)?)?(?:Z|[+-]\d\d:?\d\d))?$/

/**
 * True for `YYYY-MM-DD` on the calendar. `Date.parse` alone would turn 30 February into a day in
 * March.
 */
export function isDay (text: string): boolean {
  return /^\d{4}-\d\d-\d\d$/.test(text) && new Date(text).toJSON()?.startsWith(text) === true
}

/**
 * Milliseconds since the epoch. Only forms that mean the same instant on every machine are
 * accepted.
 */
export function readDate (where: Where, name: string, given: unknown): number {
  const isIso = typeof given === 'string' && isDay(ISO_8601.exec(given)?.[1] ?? '')
  const time = isIso || types.isDate(given) ? new Date(given).getTime() : NaN
  if (Number.isNaN(time)) {
    throw new FST_ALIAS_INVALID_DATE(where,
      `"${name}" is ${show(given)}.`,
      "Use a Date, a day such as '2027-06-30',",
      "or a time with its zone such as '2027-06-30T12:00:00Z'.")
  }
  return time
}

/** For a program: ISO 8601. Undefined if there is no time, or it is infinite. */
export function toTimestamp (time = NaN): string | undefined {
  return Number.isFinite(time) ? new Date(time).toISOString() : undefined
}

/** For a reader: `2027-06-30` at midnight UTC, and otherwise `2027-06-30 09:00 UTC`. */
export function toDayOrTime (time: number): string {
  return new Date(time).toISOString()
    .replace('T00:00:00.000Z', '')
    .replace(/T(\d\d:\d\d(?::(?!00)\d\d)?).*/, ' $1 UTC')
}
