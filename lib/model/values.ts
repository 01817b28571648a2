import { inspect } from 'node:util'

export type Dictionary<Value = unknown> = Record<string, Value>

export type NonEmpty<Item> = [Item, ...Item[]]

export function isNonEmpty<Item> (items: Item[]): items is NonEmpty<Item> {
  return items.length > 0
}

export function lastOf<Item> (items: Readonly<NonEmpty<Item>>): Item {
  return items.at(-1)!
}

/** Like `Array#map`, whose type forgets that the list has an item. */
export function mapNonEmpty<From, To> (
  [first, ...others]: Readonly<NonEmpty<From>>,
  map: (item: From) => To
): NonEmpty<To> {
  return [map(first), ...others.map(map)]
}

/** `Map.groupBy`, which Node 20 lacks. */
export function groupBy<Item, Key> (
  items: Iterable<Item>,
  keyOf: (item: Item) => Key
): Map<Key, NonEmpty<Item>> {
  const groups = new Map<Key, NonEmpty<Item>>()
  for (const item of items) {
    const key = keyOf(item)
    const group = groups.get(key)
    if (group === undefined) groups.set(key, [item])
    else group.push(item)
  }
  return groups
}

/** The text up to the first `separator`, or all of it. */
export function textBefore (separator: string, text: string): string {
  const at = text.indexOf(separator)
  return at === -1 ? text : text.slice(0, at)
}

/** Any object but an array. */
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

/** The items that are not `undefined`. */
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

/** The properties that a spread copies, and that `Object.entries` leaves out. */
export function symbolKeysOf (source: object): object {
  const copy = { ...source }
  return Object.fromEntries(
    Object.getOwnPropertySymbols(copy).map((key) => [key, Reflect.get(copy, key)]))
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

/**
 * An object literal or a query parser's bare object, and not a `Date` or a class instance. It does
 * not compare with `Object.prototype`: under jest, what Node itself creates has another one.
 */
export function isPlainObject (value: unknown): value is Dictionary {
  if (!isDictionary(value)) return false
  const prototype = Object.getPrototypeOf(value)
  return prototype === null || Object.getPrototypeOf(prototype) === null
}

/** A deep copy of arrays and plain objects. `copyOther` decides what becomes of other values. */
export function copyOf (value: unknown, copyOther = (other: unknown) => other): unknown {
  const copy = (inner: unknown) => copyOf(inner, copyOther)
  if (Array.isArray(value)) return Array.from(value, copy)
  return isPlainObject(value) ? mapValues(value, copy) : copyOther(value)
}

/** Like `structuredClone`, whose arrays and objects would not equal those of a jest test. */
export function cloneOf (value: unknown): unknown {
  return copyOf(value, (other) => Object(other) === other ? structuredClone(other) : other)
}

export function isThenable (value: unknown): value is PromiseLike<unknown> {
  return typeof (value as PromiseLike<unknown> | undefined)?.then === 'function'
}
