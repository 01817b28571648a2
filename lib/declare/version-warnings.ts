import type { Where } from '../errors.js'
import { FSTWRN_ALIAS_FIRST_VERSION, FSTWRN_ALIAS_VERSION_ORDER } from '../warnings.js'
import type { KeyChange } from './rename-keys.js'

const warnedLists = new WeakSet<unknown[]>()

/** @param list the app's own array, which warns only once however many routers have it */
export function warnOfLikelyMistakes (
  where: Where,
  list: unknown[],
  versions: { name: string, keyChange?: KeyChange }[]
): void {
  if (warnedLists.has(list)) return
  warnedLists.add(list)
  const names = versions.map(({ name }) => name)
  if (lookNewestFirst(names)) FSTWRN_ALIAS_VERSION_ORDER(where, names.join(', '))
  if (versions[0]?.keyChange?.from) FSTWRN_ALIAS_FIRST_VERSION(`${where}: "renameKeys"`, names[0])
}

/** Numbers and dates are each judged among themselves: an API may go from dates to `v1`. */
function lookNewestFirst (names: string[]): boolean {
  const numbers = names.flatMap((name) => /^v?(\d+(?:[._-]\d+)*)$/i.exec(name)?.[1] ?? [])
  const isDate = (number: string) => /^\d{4}/.test(number)
  const isOlder = (number: string, other: string) =>
    number.localeCompare(other, 'en', { numeric: true }) < 0

  return [numbers.filter(isDate), numbers.filter((number) => !isDate(number))].some((alike) =>
    alike.length > 1 && alike.slice(1).every((number, before) => isOlder(number, alike[before]!)))
}
