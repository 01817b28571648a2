import { FST_ALIAS_INVALID_VERSIONING, type Where } from '../errors.js'
import { assertOnlyKeys } from '../model/spelling.js'
import { cached, isName, isSyncFunction, show } from '../model/values.js'

/** From the code's name for a property to the one that a version's clients have. */
export type RenameKey = (name: string) => string

/** The `renameKeys` of one version. It has exactly one of the two. */
export interface KeyChange {
  /** The names of the versions before it. */
  from?: RenameKey
  /** The names of this version and of those after it. */
  to?: RenameKey
}

export function readKeyChange (where: Where, given: unknown): KeyChange | undefined {
  if (given === undefined) return undefined
  assertOnlyKeys(where, '"renameKeys"', given, ['from', 'to'])
  const { from, to } = given
  const rename = from ?? to
  if (!isSyncFunction(rename) || (from !== undefined && to !== undefined)) {
    throw new FST_ALIAS_INVALID_VERSIONING(where,
      `"renameKeys" is ${show(given)}.`,
      'Pass one synchronous function, as "to" or as "from".')
  }
  return { [rename === to ? 'to' : 'from']: checked(where, rename as RenameKey) }
}

/** Asks the app's function once for each name, so that schemas and converters always agree. */
function checked (where: Where, rename: RenameKey): RenameKey {
  const known = new Map<string, string>()
  const invalid = (problem: string, cause?: unknown) => new FST_ALIAS_INVALID_VERSIONING(where,
    `the function of "renameKeys" ${problem}.`, 'Return a name for every property.', { cause })

  return (name) => cached(known, name, () => {
    let renamed: unknown
    try {
      renamed = rename(name)
    } catch (cause) {
      throw invalid(`threw for ${show(name)}`, cause)
    }
    if (!isName(renamed)) throw invalid(`returned ${show(renamed)} for ${show(name)}`)
    return renamed
  })
}

/**
 * For each version, the function that gives its names: the last `to` up to that version, or else
 * the first `from` after it. Each function starts from the code's names, so none feeds another.
 */
export function renamersOf (where: Where, changes: (KeyChange | undefined)[]) {
  const firstTo = changes.findIndex((change) => change?.to)
  if (firstTo !== -1 && changes.slice(firstTo).some((change) => change?.from)) {
    throw new FST_ALIAS_INVALID_VERSIONING(where,
      'a "renameKeys" with "from" comes after one with "to".',
      'The code has the names of the versions between the two, so every "from" must be earlier.')
  }
  return changes.map((_, index) =>
    changes.slice(0, index + 1).findLast((change) => change?.to)?.to ??
    changes.slice(index + 1).find((change) => change?.from)?.from)
}
