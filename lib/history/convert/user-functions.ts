import { FST_ALIAS_CONVERSION_FAILED } from '../../errors.js'
import { isThenable, type Dictionary } from '../../model/values.js'
import type { UserFunction } from '../annotations/kinds.js'

/**
 * Wraps `up`, `down`, `value` or `into`, so that a throw or a promise becomes an error response.
 * @param name the option, and `label` the field, for the error's message
 */
export function wrapUserFunction (
  call: UserFunction,
  name: string,
  label: string
): (value: unknown) => unknown {
  return (value) => {
    let result
    try {
      result = call(value as never)
    } catch (cause) {
      if (cause instanceof Error && 'statusCode' in cause) throw cause
      throw new FST_ALIAS_CONVERSION_FAILED(name, label, 'threw', { cause })
    }
    if (typeof result === 'object' && result !== null && silencePromisesIn(result)) {
      throw new FST_ALIAS_CONVERSION_FAILED(name, label, 'returned a promise')
    }
    return result
  }
}

/** True if the result, or one of its properties, is a promise. */
function silencePromisesIn (result: object): boolean {
  let found = silence(result)
  for (const key in result) found = silence((result as Dictionary)[key]) || found
  return found
}

// A rejection that nobody awaits would end the process.
function silence (value: unknown): boolean {
  if (typeof value !== 'object' || !isThenable(value)) return false
  value.then(undefined, () => {})
  return true
}
