import {
  alternativesOf, hasValue, requiredKeysOf, schemasAtKey, type Alternative
} from './alternatives.js'

/** True if no value can pass two members of a `oneOf`, so that it means what `anyOf` does. */
export function isExclusive (document: object, members: unknown[]): boolean {
  const branches = members.map((member) => alternativesOf(document, [member]))
  return branches.every((branch, at) =>
    areDisjoint(document, branch, branches.slice(at + 1).flat(), true))
}

/** @param looksInside two objects also count as disjoint if a required key of theirs is */
function areDisjoint (
  document: object,
  first: Alternative[],
  second: Alternative[],
  looksInside: boolean
): boolean {
  return first.every((a) => second.every((b) => {
    if (a.type !== b.type) return true
    const { values } = b
    if (a.values && values) return !a.values.some((value) => hasValue(values, value))
    if (a.type !== 'object' || !looksInside) return false

    const atKey = (parent: Alternative, key: string) =>
      alternativesOf(document, schemasAtKey(parent, key))
    return [...requiredKeysOf(a), ...requiredKeysOf(b)]
      .some((key) => areDisjoint(document, atKey(a, key), atKey(b, key), false))
  }))
}
