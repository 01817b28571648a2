import type { Dictionary } from '../../model/values.js'
import { thrownAt, type Converter, type ConverterTools } from './converter.js'

// Objects can be many, so their converters are compiled to what one would write by hand.

export interface FieldPlan {
  from: string
  to: string
  convert?: Converter
  /** Gives a response the value that its source lacks. */
  fill?: (parent: unknown) => unknown
  /** In a request: the value goes to this place among the moved ones, and not into the result. */
  slot?: number
}

/** Completes a converted object of a request, in place. */
export type Finish = (result: Dictionary, moved: unknown[], tools: ConverterTools) => void

/** How to copy the keys that are no field's name in any version. */
export interface RestPlan {
  known: { has (key: string): boolean }
  converterFor (key: string): Converter | undefined
  /** False if it only copies. */
  converts: boolean
}

export function changesField ({ from, to, convert, fill }: FieldPlan): boolean {
  return from !== to || convert !== undefined || fill !== undefined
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

function compile (
  fields: FieldPlan[],
  rest: RestPlan | undefined,
  body: string,
  finishes: Finish[] = []
): Converter {
  const bindings = fields.map((_, at) => `{ convert: convert${at}, fill: fill${at} }`)
  const copyKey = (result: Dictionary, key: string, value: unknown, tools: ConverterTools) => {
    if (rest!.known.has(key)) return
    const convert = rest!.converterFor(key)
    setOwn(result, key, convert === undefined || value === undefined ? value : convert(value, tools))
  }

  // eslint-disable-next-line no-new-func
  const build = new Function('fields', 'copyKey', 'setOwn', 'thrownAt', 'finishes', `'use strict'
    const [${bindings.join(', ')}] = fields
    return function convertObject (source, tools) {${body}
    }`)
  return build(fields, copyKey, setOwn, thrownAt, finishes)
}

/** The result has only the keys that the client sent, so a partial update stays partial. */
export function requestObjectConverter (
  fields: FieldPlan[],
  rest: RestPlan,
  finishes: Finish[] = []
): Converter {
  const slots = fields.filter(({ slot }) => slot !== undefined).map(({ slot }) => slot!)
  const cases = fields.map(({ from, to, convert, slot }, at) => {
    const converted = convert === undefined ? 'value' : `convert${at}(value, tools)`
    return `case ${quote(from)}:
              if (value !== undefined && (value = ${converted}) !== undefined) {
                ${slot === undefined ? assignment(to, 'value') : `moved[${slot}] = value`}
              }
              break`
  })

  return compile(fields, rest, `
      if (typeof source !== 'object' || source === null || Array.isArray(source)) return source
      const result = {}
      const moved = [${Array(Math.max(-1, ...slots) + 1).fill('undefined')}]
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
      ${finishes.map((_, at) => `finishes[${at}](result, moved, tools)`).join('\n')}
      return result`, finishes)
}

/** With `isSparse`, a field without a value gets no key. A serializer does not need that. */
export function responseObjectConverter (
  fields: FieldPlan[],
  rest?: RestPlan,
  isSparse = false
): Converter {
  const members = fields.map(({ from, to, convert, fill }, at) => {
    let value = `source[${quote(from)}]`
    if (fill !== undefined) value = `((value = ${value}) === undefined ? fill${at}(source) : value)`
    if (convert !== undefined) {
      value = `((value = ${value}) === undefined ? value : convert${at}(value, tools))`
    }
    if (isSparse) return `if ((value = ${value}) !== undefined) ${assignment(to, 'value')}`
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
