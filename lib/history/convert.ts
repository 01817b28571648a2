import { FST_ALIAS_CONVERSION_FAILED } from '../errors.js'
import type { JsonSchema } from '../model/json-schema.js'
import { runValidator, type ValidatorOf } from '../model/validator.js'
import { isDictionary, present, type Dictionary } from '../model/values.js'
import type { Convert } from './marks.js'

/** Converts a value, and never changes it. Only a request's conversion needs validators. */
export type Converter = (value: unknown, validatorOf?: ValidatorOf) => unknown

/**
 * A converted value that fails the newer schema. The way to it grows as this is thrown outwards.
 */
export class Rejection {
  readonly path: (string | number)[] = []
  readonly reason: string

  constructor (reason: string) {
    this.reason = reason
  }
}

/** The value that the serializer would see. */
export function toJson (value: unknown): unknown {
  const { toJSON } = (value ?? {}) as { toJSON?: unknown }
  return typeof toJSON === 'function' ? toJSON.call(value) : value
}

/** Wraps a user's function, so that whatever it throws becomes an error response. */
export function guarded (
  convert: Convert,
  name: string,
  label: string
): (value: unknown) => unknown {
  return (value) => {
    try {
      return convert(value as never)
    } catch (cause) {
      if (cause instanceof Error && 'statusCode' in cause) throw cause
      throw new FST_ALIAS_CONVERSION_FAILED(name, label, { cause })
    }
  }
}

/** Validates with the route's own compiler, which may coerce the value. */
export function checkedBy (schema: JsonSchema): Converter {
  return (given, validatorOf) => {
    const { value, error } = runValidator(validatorOf!(schema), given)
    if (error !== undefined) throw new Rejection([error].flat()[0]!.message!)
    return value
  }
}

export function convertAt (
  key: string | number,
  convert: Converter | undefined,
  value: unknown,
  validatorOf?: ValidatorOf
): unknown {
  if (convert === undefined || value === undefined) return value
  try {
    return convert(value, validatorOf)
  } catch (error) {
    if (error instanceof Rejection) error.path.unshift(key)
    throw error
  }
}

export function arrayConverter (
  leading: (Converter | undefined)[],
  rest: Converter | undefined
): Converter {
  const converterAt = (at: number) => at < leading.length ? leading[at] : rest
  return (value, validatorOf) => Array.isArray(value)
    ? value.map((item, at) => convertAt(at, converterAt(at), item, validatorOf))
    : value
}

export interface FieldPlan {
  from: string
  to: string
  convert?: Converter
  /** Gives the value if the source has none. */
  fill?: (parent: unknown) => unknown
}

/** How to copy the keys that are no field's name in any version. */
export interface RestPlan {
  known: Set<string>
  converterFor (key: string): Converter | undefined
}

function copyRest (
  { known, converterFor }: RestPlan,
  source: Dictionary,
  validatorOf?: ValidatorOf
): [string, unknown][] {
  const unknown = Object.keys(source).filter((key) => !known.has(key))
  return unknown.map((key) => [key, convertAt(key, converterFor(key), source[key], validatorOf)])
}

/**
 * The result has only the keys that the client sent or that are filled in, so a partial update
 * stays partial.
 */
export function requestObjectConverter (
  fields: FieldPlan[],
  rest: RestPlan,
  defaults: [string, unknown][]
): Converter {
  const byName = new Map(fields.map((field) => [field.from, field]))
  const planFor = (key: string) => byName.get(key) ??
    (rest.known.has(key) ? undefined : { to: key, convert: rest.converterFor(key) })

  return (source, validatorOf) => {
    if (!isDictionary(source)) return source
    const entries: [string, unknown][] = []
    for (const key of Object.keys(source)) {
      const plan = planFor(key)
      if (plan) entries.push([plan.to, convertAt(key, plan.convert, source[key], validatorOf)])
    }
    for (const [name, value] of defaults) entries.push([name, structuredClone(value)])
    return Object.fromEntries(entries)
  }
}

/**
 * Responses can be long lists, so this is compiled to the object literal that one would write by
 * hand.
 */
export function responseObjectConverter (fields: FieldPlan[], rest?: RestPlan): Converter {
  // Names enter the code only as JSON strings; a plain "__proto__" key would set the prototype.
  const members = fields.map(({ from, to, convert, fill }, at) => {
    let value = `source[${JSON.stringify(from)}]`
    if (fill !== undefined) value = `((value = ${value}) === undefined ? fill${at}(source) : value)`
    if (convert !== undefined) {
      value = `((value = ${value}) === undefined ? value : convert${at}(value))`
    }
    return `${to === '__proto__' ? '["__proto__"]' : JSON.stringify(to)}: ${value}`
  })

  if (rest !== undefined) members.push('...restOf(source)')
  const bindings = fields.map((_, at) => `{ convert: convert${at}, fill: fill${at} }`)

  // eslint-disable-next-line no-new-func
  const build = new Function('fields', 'restOf', `'use strict'
    const [${bindings.join(', ')}] = fields
    return function convertObject (source) {
      if (typeof source?.toJSON === 'function') source = source.toJSON()
      if (typeof source !== 'object' || source === null) return source
      let value
      return { ${members.join(', ')} }
    }`)
  return build(fields, (source: Dictionary) => Object.fromEntries(copyRest(rest!, source)))
}

/** One converter that runs those given, in order. */
export function chain (converters: (Converter | undefined)[]): Converter {
  return present(converters).reduce((first, second) =>
    (value, validatorOf) => second(first(value, validatorOf), validatorOf))
}
