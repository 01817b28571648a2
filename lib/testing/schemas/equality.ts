import { isDeepStrictEqual } from 'node:util'
import { cached, isDictionary, toList } from '../../model/values.js'
import { followReference, rulesOf } from './keywords.js'

const MAPS = ['properties', 'patternProperties', 'dependentSchemas', 'dependencies']
const SUBSCHEMAS = [
  'allOf', 'anyOf', 'oneOf', 'not', 'if', 'then', 'else', 'items', 'prefixItems', 'additionalItems',
  'contains', 'additionalProperties', 'propertyNames', 'unevaluatedProperties', 'unevaluatedItems'
]
const SETS = ['required', 'enum', 'type']

type Pair = [unknown, unknown]

/** Tells whether two documents' schemas say the same, apart from names, prose and order. */
export class SchemaEquality {
  readonly #documents: [object, object]
  readonly #equal = new Map<unknown, Set<unknown>>()

  constructor (first: object, second: object) {
    this.#documents = [first, second]
  }

  /** Walks both graphs in step, without recursion. One difference anywhere decides. */
  holds (first: unknown, second: unknown): boolean {
    const seen = new Map<unknown, Set<unknown>>()
    const queue: Pair[] = [[first, second]]
    for (const pair of queue) {
      const a = resolved(this.#documents[0], pair[0])
      const b = resolved(this.#documents[1], pair[1])
      if (this.#equal.get(a)?.has(b) || seen.get(a)?.has(b)) continue
      cached(seen, a, () => new Set()).add(b)
      const inner = innerPairsOf(a, b)
      if (inner === undefined) return false
      queue.push(...inner)
    }
    for (const [a, others] of seen) {
      for (const b of others) cached(this.#equal, a, () => new Set()).add(b)
    }
    return true
  }
}

// Each reference with rules beside it is expanded once, so that a walk knows it when it returns.
const expanded = new WeakMap<object, object>()

function resolved (document: object, schema: unknown): unknown {
  if (!isDictionary(schema) || typeof schema.$ref !== 'string') return schema
  const target = followReference(document, schema.$ref)
  if (target === undefined) return schema
  const { $ref, ...beside } = schema
  if (rulesOf(beside).length === 0 && !('default' in beside)) return target
  return cached(expanded, schema, () => ({ allOf: [target, beside] }))
}

/** The subschemas that still have to be compared. Undefined if the two differ at this level. */
function innerPairsOf (a: unknown, b: unknown): Pair[] | undefined {
  if (Array.isArray(a) && Array.isArray(b)) {
    return a.length === b.length ? a.map((item, at) => [item, b[at]]) : undefined
  }
  if (!isDictionary(a) || !isDictionary(b)) return a === b ? [] : undefined

  const pairs: Pair[] = []
  for (const keyword of new Set([...rulesOf(a), ...rulesOf(b), 'default'])) {
    const [first, second] = [a[keyword], b[keyword]]
    if (SUBSCHEMAS.includes(keyword)) {
      pairs.push([first, second])
    } else if (MAPS.includes(keyword) && isDictionary(first) && isDictionary(second)) {
      const names = Object.keys({ ...first, ...second })
      pairs.push(...names.map((name): Pair => [first[name], second[name]]))
    } else if (!isDeepStrictEqual(comparable(keyword, first), comparable(keyword, second))) {
      return undefined
    }
  }
  return pairs
}

function comparable (keyword: string, value: unknown): unknown {
  return SETS.includes(keyword) && value !== undefined ? new Set(toList(value)) : value
}
