import type { JsonSchema } from '../../model/json-schema.js'
import { cached, filterValues, show, toList } from '../../model/values.js'
import { breaksUnder, broken, isInField, oncePerCause, type Break, type Side } from '../breaks.js'
import {
  alternativesOf, hasValue, schemasAtIndex, tupleLengthOf, type Alternative
} from './alternatives.js'
import type { SchemaComparer } from './comparer.js'
import { SchemaEquality } from './equality.js'
import { isExclusive } from './exclusive.js'
import { componentsOf, followReference, rulesOf, withoutReference } from './keywords.js'
import { boundOf, LIMIT_KEYWORDS, limitsMissed, limitText } from './limits.js'
import { isOfDiscriminator, withMembersNamed } from './members.js'
import { RecursiveMemo } from './memo.js'
import { compareObjects } from './objects.js'

const UNDERSTOOD = new Set([
  'type', 'nullable', 'enum', 'const', 'allOf', 'anyOf', 'oneOf', 'properties', 'required',
  'additionalProperties', 'patternProperties', 'items', 'prefixItems', 'additionalItems'
])

const OTHER_TYPE = 'type'
const OTHER_VALUE = 'values'

const cannotJudge = (what: string) => broken('other', `the check cannot judge a change to ${what}`)

/**
 * Finds the values that a writer may send and a reader would not accept. For a request, the frozen
 * schema is the writer and today's is the reader. For a response it is the other way round.
 * Whatever cannot be shown to fit is a break.
 */
export class SchemaComparison implements SchemaComparer {
  readonly side: Side
  readonly frozen: object
  readonly current: object
  readonly #equality: SchemaEquality
  readonly #memo = new RecursiveMemo()
  readonly #components: Map<unknown, string>

  constructor (side: Side, frozen: object, current: object) {
    this.side = side
    this.frozen = frozen
    this.current = current
    this.#components = new Map(Object.entries(componentsOf(frozen))
      .map(([name, schema]) => [schema, name]))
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

  compareAll (was: unknown[], is: unknown[]): readonly Break[] {
    const before = was.map((schema) => withoutReference(this.frozen, schema))
    const after = is.map((schema) => withoutReference(this.current, schema))
    return this.#memo.get(before, after, () => {
      if (this.#equality.holds(before, after)) return []
      const [writers, readers] = this.orient(
        alternativesOf(this.frozen, before), alternativesOf(this.current, after))
      const fits = writers.flatMap(valueByValue)
        .map((writer) => ({ writer, breaks: this.#fit(writer, readers) }))
      const [writing] = this.orient(this.frozen, this.current)
      const breaks = withMembersNamed(this.side, writing, fits, readers)
      const summary = this.#summarize(oncePerCause(breaks), writers, readers)
      return this.#blameComponent(summary, [...before, ...after], ...this.orient(writers, readers))
    })
  }

  componentNameOf (schema: unknown): string | undefined {
    return this.#components.get(schema)
  }

  /** A change to a shared enum, say, is one cause, and not one for each field that has the enum. */
  #blameComponent (breaks: Break[], compared: unknown[], was: Alternative[], is: Alternative[]) {
    const isOwn = ({ path, cause }: Break) => !isInField(path) && cause.owner === undefined
    const [schema] = was.flatMap(({ parts }) => parts).filter((part) => this.#components.has(part))
    const name = this.componentNameOf(schema)
    if (name === undefined || !breaks.some(isOwn)) return breaks
    const current = componentsOf(this.current)[name]
    if (!is.some(({ parts }) => parts.some((part) => part === current))) return breaks

    if (compared.some((one) => one !== schema && one !== current)) {
      const inside = this.compareAll([schema], [current]).filter(({ path }) => !isInField(path))
      return inside.length > 0 ? [...inside, ...breaks.filter((one) => !isOwn(one))] : breaks
    }
    const owner = { name, schema, document: this.frozen, isOptional: false, current }
    return breaks.map((one) =>
      isOwn(one) ? { ...one, cause: { ...one.cause, owner, component: name } } : one)
  }

  orient<Value> (first: Value, second: Value): [Value, Value] {
    return this.side === 'request' ? [first, second] : [second, first]
  }

  /** A writer's alternative fits if any one reader accepts it. Otherwise the nearest is shown. */
  #fit (writer: Alternative, readers: Alternative[]): Break[] {
    // `#summarize` puts words in place of OTHER_TYPE and OTHER_VALUE.
    const sameType = readers.filter(({ type }) => type === writer.type)
    if (sameType.length === 0) return [broken('shape', OTHER_TYPE)]
    const candidates = sameType.filter(({ values }) =>
      values === undefined || (writer.values && hasValue(values, writer.values[0])))

    let nearest: Break[] | undefined
    for (const reader of candidates) {
      const breaks = this.#differences(writer, reader)
      if (breaks.length === 0) return breaks
      if (nearest === undefined || distanceOf(breaks) < distanceOf(nearest)) nearest = breaks
    }
    return nearest ?? [broken('rules', OTHER_VALUE)]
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

  // For a request, `changed` can keep the old rules. A response needs `converted` to meet them.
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

  /** A reader's rule that is not understood here is safe only if the writer has it too. */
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

  /** Many alternatives of one value may fail for the same reason, which is reported once. */
  #summarize (breaks: Break[], writers: Alternative[], readers: Alternative[]): Break[] {
    const [before, after] = this.orient(writers, readers)
    const own = new Set(breaks.filter(isOwn).map(({ cause }) => cause.change))
    const isType = own.delete(OTHER_TYPE)
    const hasValues = own.delete(OTHER_VALUE)

    const others = breaks.filter((one) => !isOwn(one) || own.delete(one.cause.change))
    if (!isType && !hasValues) return others
    const change = `it was ${valuesText(before)}, and is now ${valuesText(after)}`
    return [broken('shape', change), ...others]
  }
}

const exclusives = new WeakMap<object, boolean>()

/** True for a break of the value itself, and not of a field or item inside it. */
function isOwn ({ path }: Break): boolean {
  return path === ''
}

/** Splits an enum into its members, since each may fit a different branch of the reader. */
function valueByValue (alternative: Alternative): Alternative[] {
  const { type, values = type === 'boolean' ? [true, false] : undefined } = alternative
  if (type === 'null') return [{ ...alternative, values: [null] }]
  return values?.map((value) => ({ ...alternative, values: [value] })) ?? [alternative]
}

// How badly a reader's branch fits. One whose discriminator differs is the wrong branch.
function distanceOf (breaks: Break[]): number {
  return breaks.some(isOfDiscriminator) ? 1000 + breaks.length : breaks.length
}

function opaqueRulesOf (document: object, schema: JsonSchema): JsonSchema {
  const target = schema.$ref === undefined ? undefined : followReference(document, schema.$ref)
  const isFollowed = (keyword: string) => keyword === '$ref' && target !== undefined
  const keywords = rulesOf(schema).filter((keyword) =>
    !UNDERSTOOD.has(keyword) && !LIMIT_KEYWORDS.includes(keyword) && !isFollowed(keyword))
  return filterValues(schema, (_, keyword) => keywords.includes(keyword))
}

function valuesText (alternatives: Alternative[]): string {
  const names = new Set(alternatives.flatMap(({ type, values }) => values?.map(show) ?? type))
  if (names.has('number')) names.delete('integer')
  return [...names].join(' | ') || 'not allowed'
}
