import { isDeepStrictEqual } from 'node:util'
import type { Dictionary } from '../../model/values.js'
import type { Document, Operation } from '../../document/openapi.js'
import { breaksUnder, broken, type Break } from '../breaks.js'
import { dereference } from '../schemas/keywords.js'

type Requirement = Dictionary<string[]>

/** Each set of credentials that was enough must still be. */
export function compareSecurity (
  frozen: Document,
  before: Operation,
  current: Document,
  after: Operation
): Break[] {
  const accepted = requirementsOf(current, after)
  const isEnough = (held: Requirement, asked: Requirement) =>
    Object.entries(asked).every(([name, scopes]) => Object.entries(held).some(([other, granted]) =>
      isDeepStrictEqual(schemeOf(frozen, other), schemeOf(current, name)) &&
      scopes.every((scope) => granted.includes(scope))))
  const isKept = (held: Requirement) => accepted.some((asked) => isEnough(held, asked))
  if (requirementsOf(frozen, before).every(isKept)) return []
  return breaksUnder('security', [broken('other', `it now needs ${JSON.stringify(accepted)}`)])
}

function requirementsOf (document: Document, operation: Operation): Requirement[] {
  const listed = (operation.security ?? document.security ?? []) as Requirement[]
  return listed.length === 0 ? [{}] : listed
}

/** What a client sends for a scheme, whatever that is called. */
function schemeOf (document: Document, name: string): unknown {
  const given = document.components?.securitySchemes?.[name] ?? { name }
  const scheme = dereference<Dictionary<string | undefined>>(document, given)
  const key = scheme.in === 'header' ? scheme.name?.toLowerCase() : scheme.name
  return [scheme.type, scheme.scheme?.toLowerCase(), scheme.in, key]
}
