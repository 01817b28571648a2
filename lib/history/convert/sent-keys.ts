import { isPlainObject, type Dictionary } from '../../model/values.js'
import { setOwn, type FieldPlan, type Finish } from './generate.js'

// The default of a removed field goes through `into` too, and must not replace what the client sent
// under the newer name. But a validator fills defaults in before any converter runs. So where that
// can happen, each object of a request has a record of the keys that the client really sent.

const sentKeys = new WeakMap<object, Set<string>>()

/** Every key of an object without a record counts as sent. */
export function wasSent (object: object, key: string | number): boolean {
  return sentKeys.get(object)?.has(String(key)) ?? true
}

/** @param sent a copy of the value from before it was validated */
export function noteSentKeys (valid: unknown, sent: unknown): void {
  if (Object(valid) !== valid || Object(sent) !== sent) return
  const entries = Object.entries(sent as object).filter(([, value]) => value !== undefined)
  sentKeys.set(valid as object, new Set(entries.map(([key]) => key)))
  for (const [key, value] of entries) noteSentKeys((valid as Dictionary)[key], value)
}

/** Gives a converted object, and the values that await `into`, the record of their source. */
export function carryingSentKeys (plans: FieldPlan[]): Finish {
  const sourceKeys = new Map(plans.map(({ from, to }) => [to, from]))
  const moves = plans.filter(({ moveIndex }) => moveIndex !== undefined)

  return (result, oldValues, _tools, source) => {
    const isSent = (key: string) => source[key] !== undefined && wasSent(source, key)
    const kept = Object.keys(result).filter((key) => isSent(sourceKeys.get(key) ?? key))
    const moved = moves.filter(({ from }) => isSent(from)).map(({ moveIndex }) => String(moveIndex))
    sentKeys.set(result, new Set(kept)).set(oldValues, new Set(moved))
  }
}

export function ownValue (source: Dictionary, key: string): unknown {
  const value = source[key]
  return value !== undefined && Object.hasOwn(source, key) ? value : undefined
}

/**
 * Merges a value into `target[key]`, deeply, and copies each object that it would have to change.
 * @param isSent false for a default, which replaces only other defaults
 */
export function mergeInto (target: Dictionary, key: string, value: unknown, isSent: boolean): void {
  if (value === undefined) return
  const existing = ownValue(target, key)
  const holdsSent = existing !== undefined && wasSent(target, key)
  const record = sentKeys.get(target)

  if (isPlainObject(existing) && isPlainObject(value)) {
    const copy = { ...existing }
    const isSentKey = (inner: string) => holdsSent && wasSent(existing, inner)
    if (record !== undefined) sentKeys.set(copy, new Set(Object.keys(copy).filter(isSentKey)))
    for (const inner of Object.keys(value)) mergeInto(copy, inner, value[inner], isSent)
    setOwn(target, key, copy)
  } else if (isSent || !holdsSent) {
    setOwn(target, key, value)
  }
  if (isSent) record?.add(key)
}
