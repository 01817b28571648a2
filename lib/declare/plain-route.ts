import { filterValues, symbolKeysOf, toList, type Dictionary } from '../model/values.js'
import { NO_OPTIONS, NO_RENAMES, type Declaration } from './declaration.js'
import { HOOKS, type Hook } from './options.js'

const MERGED_KEYS: string[] = [...HOOKS, 'schema', 'config', 'constraints']

/**
 * Reads the argument of Fastify's `route()` in an included plugin. Undefined if it has a mistake:
 * the caller then hands it to Fastify, so that the user gets Fastify's own error.
 */
export function readPlainRoute (given: Dictionary, supported: string[]): Declaration | undefined {
  const { method, url, path, handler, ...rest } = given
  const methods = toList(method).map((name) => typeof name === 'string' ? name.toUpperCase() : '')
  const written = url || path || ''
  const schema = rest.schema as Dictionary | undefined

  const isSound = typeof handler === 'function' && typeof written === 'string' &&
    methods.length > 0 && methods.every((name) => supported.includes(name)) &&
    (schema?.query === undefined || schema.querystring === undefined)
  if (!isSound) return undefined

  // Fastify treats a null hook or schema as absent.
  const isMerged = (value: unknown, key: string) => MERGED_KEYS.includes(key) && Boolean(value)
  const isPassedOn = (value: unknown, key: string) =>
    !MERGED_KEYS.includes(key) && value !== undefined
  const passedOn = { ...filterValues(rest, isPassedOn), ...symbolKeysOf(rest) }
  return {
    entries: [{ path: written, methods, options: NO_OPTIONS, rename: NO_RENAMES }],
    options: filterValues(rest, isMerged),
    handler: handler as Hook,
    plain: { options: passedOn, hasMethodList: Array.isArray(method) }
  }
}
