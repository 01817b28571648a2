import { inspect } from 'node:util'

export type Dictionary<Value = unknown> = Record<string, Value>

export function isDictionary (value: unknown): value is Dictionary {
  return typeof value === 'object' && value !== null && !Array.isArray(value)
}

export function toList<Item> (value: Item | readonly Item[] | undefined): Item[] {
  return value === undefined ? [] : ([] as Item[]).concat(value)
}

/** A user's value as it should read in an error message. */
export function show (value: unknown): string {
  return inspect(value, { depth: 1, breakLength: Infinity })
}
