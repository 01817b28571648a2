import { inspect } from 'node:util'

export type Dictionary<Value = unknown> = Record<string, Value>

export function isDictionary (value: unknown): value is Dictionary {
  return typeof value === 'object' && value !== null && !Array.isArray(value)
}

export function toList<Item> (value: Item | readonly Item[] | undefined): Item[] {
  if (value === undefined) return []
  return Array.isArray(value) ? value.slice() : [value as Item]
}

/** A user's value as it should read in an error message. */
export function show (value: unknown): string {
  return inspect(value, { depth: 1, breakLength: Infinity })
}

export function present<Item> (items: readonly (Item | undefined)[]): Item[] {
  return items.filter((item) => item !== undefined)
}

export function mapValues<From, To> (
  source: Dictionary<From>,
  map: (value: From, key: string) => To
): Dictionary<To> {
  return Object.fromEntries(Object.entries(source).map(([key, value]) => [key, map(value, key)]))
}

export function filterValues<Value> (
  source: Dictionary<Value>,
  keep: (value: Value, key: string) => boolean
): Dictionary<Value> {
  return Object.fromEntries(Object.entries(source).filter(([key, value]) => keep(value, key)))
}

interface Cache<Key, Value> {
  has (key: Key): boolean
  get (key: Key): Value | undefined
  set (key: Key, value: Value): unknown
}

/** What `cache` holds for `key`, created on first use. */
export function cached<Key, Value> (
  cache: Cache<Key, Value>,
  key: Key,
  create: () => NoInfer<Value>
): Value {
  const known = cache.get(key)
  if (known !== undefined || cache.has(key)) return known!
  const created = create()
  cache.set(key, created)
  return created
}

export function isName (value: unknown): value is string {
  return typeof value === 'string' && value !== ''
}

export function isSyncFunction (value: unknown): boolean {
  return typeof value === 'function' && value.constructor.name !== 'AsyncFunction'
}

/** An object literal or a parser's bare object, and not a `Date` or the like. */
export function isNested (value: unknown): value is Dictionary {
  return isDictionary(value) && (value.constructor === Object || !(value instanceof Object))
}

export function isThenable (value: unknown): value is PromiseLike<unknown> {
  return typeof (value as PromiseLike<unknown> | undefined)?.then === 'function'
}
