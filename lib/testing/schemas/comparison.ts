import type { JsonSchema } from '../../model/json-schema.js'
import { cached, filterValues, show, toList } from '../../model/values.js'
import { breaksUnder, broken, oncePerCause, type Break, type Cause, type Side } from '../breaks.js'
import {
  alternativesOf, hasValue, schemasAtIndex, tupleLengthOf, type Alternative
} from './alternatives.js'
import { SchemaEquality } from './equality.js'
import { isExclusive } from './exclusive.js'
import { followReference, rulesOf, withoutReference } from './keywords.js'
import { boundOf, LIMIT_KEYWORDS, limitsMissed, limitText } from './limits.js'
import { RecursiveMemo } from './memo.js'
import { compareObjects } from './objects.js'

const UNDERSTOOD = new Set([
  'type', 'nullable', 'enum', 'const', 'allOf', 'anyOf', 'oneOf', 'properties', 'required',
  'additionalProperties', 'patternProperties', 'items', 'prefixItems', 'additionalItems'
])

const cannotJudge = (what: string) => broken('other', `the check cannot judge a change to ${what}`)

/**
 * Finds the values that one side may write and the other would not read. For a request the frozen
 * schema writes, and for a response today's. Whatever cannot be shown to fit is a break.
 */
export class SchemaComparison {
  readonly side: Side
  readonly frozen: object
  readonly current: object
  readonly #equality: SchemaEquality
  readonly #memo = new RecursiveMemo()

  constructor (side: Side, frozen: object, current: object) {
    this.side = side
    this.frozen = frozen
    this.current = current
    this.#equality = new SchemaEquality(frozen, current)
  }

  compare (before: unknown, after: unknown): readonly Break[] {
    try {
      return this.compareAll([before], [after])
    } catch (error) {
      if (!(error instanceof RangeError)) throw error
      return [cannotJudge('a schema with so many levels or alternatives')]
    }
  }

  /** Each list holds the schemas that apply to one value together. */
  compareAll (was: unknown[], is: unknown[]): readonly Break[] {
    const before = was.map((schema) => withoutReference(this.frozen, schema))
    const after = is.map((schema) => withoutReference(this.current, schema))
    return this.#memo.get(before, after, () => {
      if (this.#equality.holds(before, after)) return []
      const [writers, readers] = this.orient(
        alternativesOf(this.frozen, before), alternativesOf(this.current, after))
      const breaks = writers.flatMap(valueByValue).flatMap((writer) => this.#fit(writer, readers))
      return this.#summarize(oncePerCause(breaks), writers, readers)
    })
  }

  /** Turns frozen and current into writer and reader, and back. */
  orient<Value> (first: Value, second: Value): [Value, Value] {
    return this.side === 'request' ? [first, second] : [second, first]
  }

  #fit (writer: Alternative, readers: Alternative[]): Break[] {
    const sameType = readers.filter(({ type }) => type === writer.type)
    if (sameType.length === 0) return [broken('shape', 'type')]
    const candidates = sameType.filter(({ values }) =>
      values === undefined || (writer.values && hasValue(values, writer.values[0])))
    if (candidates.length === 0) return [broken('rules', 'values')]

    let nearest: Break[] | undefined
    for (const reader of candidates) {
      const breaks = this.#differences(writer, reader)
      if (breaks.length === 0) return breaks
      if (nearest === undefined || distanceOf(breaks) < distanceOf(nearest)) nearest = breaks
    }
    return nearest!
  }

  #differences (writer: Alternative, reader: Alternative): Break[] {
    const [before, after] = this.orient(writer, reader)
    const limits = limitsMissed(writer, reader).map((keyword) => broken(this.#kindOfRules,
      `${keyword} was ${limitText(before, keyword)}, and is now ${limitText(after, keyword)}`))
    return [
      ...limits,
      ...this.#unjudged(writer, reader),
      ...writer.type === 'object' ? compareObjects(this, before, after) : [],
      ...writer.type === 'array' ? this.#ofItems(before, after) : []
    ]
  }

  // An old client can be held to old rules, but a response has to be made to fit them.
  get #kindOfRules () {
    return this.side === 'request' ? 'rules' : 'shape'
  }

  #ofItems (before: Alternative, after: Alternative): Break[] {
    const [writer] = this.orient(before, after)
    const fixed = Math.max(tupleLengthOf(before), tupleLengthOf(after))
    const [longest] = boundOf(writer, 'maxItems', 1)
    return Array.from({ length: Math.min(fixed + 1, longest) }).flatMap((_, at) =>
      breaksUnder(at < fixed ? `[${at}]` : '[]',
        this.compareAll(schemasAtIndex(before, at), schemasAtIndex(after, at))))
  }

  /** A rule that is not understood is safe only if the writer has it as well. */
  #unjudged (writer: Alternative, reader: Alternative): Break[] {
    const [writing, reading] = this.orient(this.frozen, this.current)
    const writerHas = (rules: JsonSchema, rulesIn: (part: JsonSchema) => JsonSchema) =>
      writer.parts.some((part) => this.#equality.holds(...this.orient(rulesIn(part), rules)))
    const oneOfIn = ({ oneOf }: JsonSchema) => ({ oneOf })

    return reader.parts.flatMap((part) => {
      const rules = opaqueRulesOf(reading, part)
      const names = Object.keys(rules)
      if (names.length > 0 && !writerHas(rules, (own) => opaqueRulesOf(writing, own))) {
        return cannotJudge(names.join(', '))
      }
      const isSafe = part.oneOf === undefined || writerHas(oneOfIn(part), oneOfIn) ||
        cached(exclusives, part, () => isExclusive(reading, toList(part.oneOf)))
      return isSafe ? [] : cannotJudge('a oneOf whose members may overlap')
    })
  }

  /** Many alternatives may have failed for one reason. */
  #summarize (breaks: Break[], writers: Alternative[], readers: Alternative[]): Break[] {
    const [before, after] = this.orient(writers, readers)
    const own = new Set(breaks.filter(isOwn).map(({ cause }) => cause.change))
    const isType = own.delete('type')
    const summary = (text: (alternatives: Alternative[]) => string, kind: Cause['kind']) =>
      broken(kind, `it was ${text(before)}, and is now ${text(after)}`)
    const hasValues = own.delete('values')

    const others = breaks.filter((one) => !isOwn(one) || own.delete(one.cause.change))
    if (isType) return [summary(valuesText, 'shape'), ...others]
    return hasValues ? [summary(valuesText, this.#kindOfRules), ...others] : others
  }
}

const exclusives = new WeakMap<object, boolean>()

function isOwn ({ path }: Break): boolean {
  return path === ''
}

function valueByValue (alternative: Alternative): Alternative[] {
  const { type, values = type === 'boolean' ? [true, false] : undefined } = alternative
  if (type === 'null') return [{ ...alternative, values: [null] }]
  return values?.map((value) => ({ ...alternative, values: [value] })) ?? [alternative]
}

// A member of a union with another discriminator is not the one that was meant.
function distanceOf (breaks: Break[]): number {
  const isDiscriminator = ({ cause }: Break) => 'const' in Object(cause.owner?.schema) ||
    toList((cause.owner?.schema as JsonSchema | undefined)?.enum).length === 1
  return breaks.some(isDiscriminator) ? 1000 + breaks.length : breaks.length
}

function opaqueRulesOf (document: object, schema: JsonSchema): JsonSchema {
  const isFollowed = (keyword: string) =>
    keyword === '$ref' && followReference(document, schema.$ref!) !== undefined
  const keywords = rulesOf(schema).filter((keyword) =>
    !UNDERSTOOD.has(keyword) && !LIMIT_KEYWORDS.includes(keyword) && !isFollowed(keyword))
  return filterValues(schema, (_, keyword) => keywords.includes(keyword))
}

function valuesText (alternatives: Alternative[]): string {
  const names = new Set(alternatives.flatMap(({ type, values }) => values?.map(show) ?? type))
  if (names.has('number')) names.delete('integer')
  return [...names].join(' | ') || 'not allowed'
}
