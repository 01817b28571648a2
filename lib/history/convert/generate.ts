import { present, type Dictionary } from '../../model/values.js'
import { thrownAt, type Converter, type ConverterTools } from './converter.js'

// A payload can hold thousands of objects, so an object's converter is generated as source code.
// It then reads like a mapping by hand, such as `{ "name": source["title"] }`, and is as fast.

/** What happens to one field. */
export interface FieldPlan {
  /** Its key in the source, and `to` its key in the result. */
  from: string
  to: string
  convert?: Converter
  /** In a response: gives the value that the source lacks. */
  fill?: (parent: unknown) => unknown
  /** In a response: gives the client's value, if there is none after `fill` and `convert`. */
  orElse?: (parent: unknown, tools: ConverterTools) => unknown
  /** In a request: the field has an `into`, so its value goes to this place in `oldValues`. */
  moveIndex?: number
}

/** Completes a request's converted object, in place. `oldValues` are those that await `into`. */
export type Finish =
  (result: Dictionary, oldValues: unknown[], tools: ConverterTools, source: Dictionary) => void

/** What happens to the keys that have no `FieldPlan`. */
export interface RestPlan {
  /** The keys that are not copied, such as the names of fields in other versions. */
  skipped: { has (key: string): boolean }
  converterFor (key: string): Converter | undefined
  /** False if every value is copied as it is. */
  converts: boolean
}

export function changesField ({ from, to, convert, fill, orElse }: FieldPlan): boolean {
  return from !== to || (convert ?? fill ?? orElse) !== undefined
}

/** Assigning "__proto__" would set the prototype. */
export function setOwn (target: Dictionary, key: string, value: unknown): void {
  if (key !== '__proto__') target[key] = value
  else Object.defineProperties(target, Object.getOwnPropertyDescriptors({ [key]: value }))
}

// Names enter the code only as JSON strings.
const quote = (name: string) => JSON.stringify(name)

function assignment (name: string, value: string): string {
  const key = quote(name)
  return name === '__proto__' ? `setOwn(result, ${key}, ${value})` : `result[${key}] = ${value}`
}

function keyCopier (rest: RestPlan) {
  return (result: Dictionary, key: string, value: unknown, tools: ConverterTools) => {
    if (rest.skipped.has(key)) return
    const convert = value === undefined ? undefined : rest.converterFor(key)
    setOwn(result, key, convert === undefined ? value : convert(value, tools))
  }
}

/** In `body`, the functions of the field at index 0 are `convert0` and `fill0`, and so on. */
function compile (
  fields: FieldPlan[],
  rest: RestPlan | undefined,
  body: string,
  finishes: Finish[] = []
): Converter {
  const bindings = fields.map((_, at) =>
    `{ convert: convert${at}, fill: fill${at}, orElse: orElse${at} }`)
  // eslint-disable-next-line no-new-func
  const build = new Function('fields', 'copyKey', 'setOwn', 'thrownAt', 'finishes', `'use strict'
    const [${bindings.join(', ')}] = fields
    return function convertObject (source, tools) {${body}
    }`)
  return build(fields, rest && keyCopier(rest), setOwn, thrownAt, finishes)
}

/** The result has only the keys that the client sent, so a partial update stays partial. */
export function requestObjectConverter (
  fields: FieldPlan[],
  rest: RestPlan,
  finishes: Finish[] = []
): Converter {
  const moveIndexes = present(fields.map(({ moveIndex }) => moveIndex))
  const cases = fields.map(({ from, to, convert, moveIndex }, at) => {
    const converted = convert === undefined ? 'value' : `convert${at}(value, tools)`
    const store = moveIndex === undefined
      ? assignment(to, 'value')
      : `oldValues[${moveIndex}] = value`
    return `case ${quote(from)}:
              if (value !== undefined && (value = ${converted}) !== undefined) {
                ${store}
              }
              break`
  })

  return compile(fields, rest, `
      if (typeof source !== 'object' || source === null || Array.isArray(source)) return source
      const result = {}
      const oldValues = [${Array(Math.max(-1, ...moveIndexes) + 1).fill('undefined')}]
      let key
      try {
        for (key in source) {
          if (!Object.prototype.hasOwnProperty.call(source, key)) continue
          let value = source[key]
          switch (key) {
            ${cases.join('\n')}
            default: copyKey(result, key, value, tools)
          }
        }
      } catch (error) {
        throw thrownAt(key, error)
      }
      ${finishes.map((_, at) => `finishes[${at}](result, oldValues, tools, source)`).join('\n')}
      return result`, finishes)
}

/**
 * The result has a key for every field, and `undefined` where there is no value. That is fastest,
 * and a serializer skips it.
 * @param isSparse leaves such keys out, for a result that `down` or a validator will read
 */
export function responseObjectConverter (
  fields: FieldPlan[],
  rest?: RestPlan,
  isSparse = false
): Converter {
  const members = fields.map(({ from, to, convert, fill, orElse }, at) => {
    let value = `source[${quote(from)}]`
    if (fill !== undefined) value = `((value = ${value}) === undefined ? fill${at}(source) : value)`
    if (convert !== undefined) {
      value = `((value = ${value}) === undefined ? value : convert${at}(value, tools))`
    }
    if (orElse !== undefined) {
      value = `((value = ${value}) === undefined ? orElse${at}(source, tools) : value)`
    }
    if (isSparse) return `if ((value = ${value}) !== undefined) ${assignment(to, 'value')}`
    // In an object literal, only the computed form of this key makes a property.
    return `${to === '__proto__' ? `[${quote(to)}]` : quote(to)}: ${value}`
  })
  const copyRest = 'for (const key of Object.keys(source)) copyKey(result, key, source[key], tools)'

  return compile(fields, rest, `
      if (typeof source?.toJSON === 'function') source = source.toJSON()
      if (typeof source !== 'object' || source === null) return source
      let value
      const result = ${isSparse ? `{}\n${members.join('\n')}` : `{ ${members.join(', ')} }`}
      ${rest === undefined ? '' : copyRest}
      return result`)
}
