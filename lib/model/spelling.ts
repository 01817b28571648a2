import { distance } from 'fastest-levenshtein'
import { FST_ALIAS_INVALID_OPTION, FST_ALIAS_MISSPELT_OPTION, type Where } from '../errors.js'
import { isDictionary, show, type Dictionary } from './values.js'

const fold = (key: string) => key.toLowerCase().replace(/[-_]/g, '')
const letters = (key: string) => [...key].sort().join('')

// Short names get little slack, or other plugins' options ("wsHandler") would be taken for typos.
function isNearMiss (key: string, known: string): boolean {
  const edits = distance(key, known)
  if (known.length >= 13) return edits <= 3
  if (known.length >= 8) return edits <= 2
  return edits <= 1 || (edits === 2 && letters(key) === letters(known))
}

/** Lets unknown keys through for other plugins, but not one that looks like a known key. */
export function refuseNearMisses (
  where: Where,
  options: Dictionary,
  known: readonly string[]
): void {
  for (const key of Object.keys(options)) {
    if (known.includes(key)) continue
    const meant = known.find((name) => isNearMiss(fold(key), fold(name)))
    if (meant !== undefined) throw new FST_ALIAS_MISSPELT_OPTION(where, key, meant)
  }
}

/** For option objects that only this plugin reads, where any unknown key is a mistake. */
export function assertOnlyKeys (
  where: Where,
  name: string,
  options: unknown,
  known: readonly string[]
): asserts options is Dictionary {
  if (!isDictionary(options)) {
    throw new FST_ALIAS_INVALID_OPTION(where,
      `${name} is ${show(options)}.`,
      `Pass an object with any of: ${known.join(', ')}.`)
  }
  refuseNearMisses(where, options, known)
  const unknown = Object.keys(options).find((key) => !known.includes(key))
  if (unknown !== undefined) {
    throw new FST_ALIAS_INVALID_OPTION(where,
      `${name} has no key "${unknown}".`,
      `Use any of: ${known.join(', ')}.`)
  }
}
