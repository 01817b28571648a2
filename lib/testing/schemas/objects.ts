import { isDeepStrictEqual } from 'node:util'
import { closest } from 'fastest-levenshtein'
import type { JsonSchema } from '../../model/json-schema.js'
import { present, show, type Dictionary } from '../../model/values.js'
import {
  breaksUnder, broken, inComponent, isInField, type Break, type Owner, type Side
} from '../breaks.js'
import { declaredKeysOf, requiredKeysOf, schemasAtKey, type Alternative } from './alternatives.js'
import type { SchemaComparer } from './comparer.js'
import { dereference } from './keywords.js'

/** The fields of an object in one of the two documents. */
class Fields {
  readonly names: Set<string>
  readonly #required: Set<string>
  readonly #document: object
  readonly #object: Alternative
  readonly #fillsDefaults: boolean
  readonly #side: Side

  constructor (document: object, object: Alternative, side: Side) {
    this.#document = document
    this.#object = object
    this.#side = side
    this.#required = requiredKeysOf(object)
    this.names = new Set([...declaredKeysOf(object), ...this.#required])
    // A serializer fills in defaults as a validator does, but Ajv fills in none inside a union.
    const isInUnion = object.parts.some((part) => part.anyOf ?? part.oneOf)
    this.#fillsDefaults = side === 'response' || !isInUnion
  }

  schemasOf (name: string): unknown[] {
    return schemasAtKey(this.#object, name)
  }

  defaultOf (name: string): unknown {
    const defaults = this.schemasOf(name).flatMap((schema) =>
      [schema, dereference(this.#document, schema)].map((one) => (one as JsonSchema).default))
    return present(defaults)[0]
  }

  /** In a request: a client has to send it. In a response: a client always gets it. */
  isRequired (name: string): boolean {
    const isFilled = this.#fillsDefaults && this.defaultOf(name) !== undefined
    const isListed = this.#required.has(name)
    return this.#side === 'request' ? isListed && !isFilled : isListed || isFilled
  }

  ownerOf (name: string, today?: Fields): Owner {
    const [schema = {}] = this.schemasOf(name)
    const isOptional = !this.#required.has(name)
    const current = today?.schemasOf(name)[0]
    return { name, schema, document: this.#document, isOptional, current }
  }

  /** The parts that declare a field. */
  declarersOf (name: string): JsonSchema[] {
    return this.#object.parts.filter(({ properties = {} }) => Object.hasOwn(properties, name))
  }
}

export function compareObjects (
  schemas: SchemaComparer,
  before: Alternative,
  after: Alternative
) {
  const was = new Fields(schemas.frozen, before, schemas.side)
  const is = new Fields(schemas.current, after, schemas.side)
  const added = new Set([...is.names].filter((name) => !was.names.has(name)))

  const componentAmong = (parts: JsonSchema[]) =>
    present(parts.map((part) => schemas.componentNameOf(part)))[0]

  const ofOld = [...was.names].flatMap((name) => {
    const breaks = is.names.has(name)
      ? compareField(schemas, name, was, is)
      : [lostField(schemas, name, was, is, added)]
    return inComponent(componentAmong(was.declarersOf(name)), breaksUnder(`.${name}`, breaks))
  })

  const ofNew = [...added].flatMap((name) => {
    if (schemas.side === 'request' && is.isRequired(name)) {
      return breaksUnder(`.${name}`, [broken('required', `${name} is new, and required`)])
    }
    // A new field is no break, unless the frozen object was a record with a rule for that key.
    const rules = was.schemasOf(name).filter((schema) => typeof schema !== 'boolean')
    if (rules.length === 0) return []
    return breaksUnder(`.${name}`, schemas.compareAll(rules, is.schemasOf(name)))
  })
  const ofOthers = breaksUnder('.*', compareOtherKeys(schemas, before, after))
  return [...ofOld, ...inComponent(componentAmong(before.parts), ofNew), ...ofOthers]
}

/** A new field that takes the same values may be this one renamed. It then leaves `added`. */
function lostField (
  schemas: SchemaComparer,
  name: string,
  was: Fields,
  is: Fields,
  added: Set<string>
): Break {
  const owner = was.ownerOf(name)
  const fits = (other: string) => compareField(schemas, name, was, is, other)
  const candidates = [...added].filter((other) => fits(other).length === 0)
  if (candidates.length === 0) return broken('gone', `${name} is gone`, { owner })

  const alike = candidates.filter((other) => is.isRequired(other) === was.isRequired(name))
  const heir = closest(name, alike.length > 0 ? alike : candidates)
  added.delete(heir)
  return broken('renamed', `${name} is gone, and seems to be called ${heir} now`, { owner })
}

/** @param heir the name of today's field */
function compareField (
  schemas: SchemaComparer,
  name: string,
  was: Fields,
  is: Fields,
  heir = name
): Break[] {
  const breaks = [...schemas.compareAll(was.schemasOf(name), is.schemasOf(heir))]
  const [oldDefault, newDefault] = [was.defaultOf(name), is.defaultOf(heir)]
  const [wasRequired, isRequired] = [was.isRequired(name), is.isRequired(heir)]
  const isRequest = schemas.side === 'request'
  const usesDefault = oldDefault !== undefined && (isRequest || newDefault !== undefined)

  if (isRequest && !wasRequired && isRequired) {
    breaks.push(broken(oldDefault === undefined ? 'required' : 'rules', 'it is now required'))
  } else if (!isRequest && wasRequired && !isRequired) {
    breaks.push(broken(oldDefault === undefined ? 'optional' : 'rules', 'it is now optional'))
  } else if (usesDefault && !isDeepStrictEqual(oldDefault, newDefault)) {
    const change = `the default was ${show(oldDefault)}, and is now ${show(newDefault)}`
    breaks.push(broken('rules', change))
  }

  // A break inside a nested field or a shared schema is mended there, and any other on this field.
  const owner = was.ownerOf(name, is)
  return breaks.map(({ path, cause }): Break => isInField(path) || cause.owner !== undefined
    ? { path, cause }
    : { path, cause: { ...cause, change: `${name}: ${cause.change}`, owner } })
}

/** Whether a serializer sends the keys that the schema does not declare. */
function sendsOtherKeys ({ parts }: Alternative): boolean {
  const isObjectSchema = (part: JsonSchema) => 'type' in part || 'properties' in part
  return !parts.some(isObjectSchema) ||
    parts.some((part) => part.additionalProperties || part.patternProperties)
}

/** The keys that neither side declares: those of a record. */
function compareOtherKeys (schemas: SchemaComparer, before: Alternative, after: Alternative) {
  if (schemas.side === 'response' && sendsOtherKeys(before) && !sendsOtherKeys(after)) {
    const advice = 'Keep additionalProperties, or declare the changed route with "since". ' +
      'If the schema declares all that was sent, freeze again.'
    return [broken('other', 'undeclared keys are no longer sent', { advice })]
  }
  const [writer, reader] = schemas.orient(before, after)
  const patternsOf = (part: JsonSchema) => ({ ...part.patternProperties as Dictionary })
  const fit = (written: unknown[], rule: unknown) => {
    if (rule !== false) return schemas.compareAll(...schemas.orient(written, [rule]))
    // A client ignores a new field.
    if (schemas.side === 'response' || written.includes(false)) return []
    return [broken('rules', 'undeclared keys are no longer allowed')]
  }

  /**
   * The schemas by which the writer may fill a key that falls under one of the reader's rules.
   * @param pattern that rule's pattern, or `undefined` for `additionalProperties`
   * @param taken the reader's patterns, whose keys `additionalProperties` does not apply to
   */
  function writtenAt (pattern: string | undefined, taken: Dictionary): unknown[][] {
    const exact = pattern === undefined ? [] : writer.parts.map((part) => patternsOf(part)[pattern])
    if (present(exact).length > 0) return [present(exact)]
    const patterned = writer.parts.flatMap((part) => Object.entries(patternsOf(part)))
      .filter(([other]) => pattern !== undefined || !(other in taken))
    const rest = present(writer.parts.map((part) => part.additionalProperties))
    return [rest, ...patterned.map(([, schema]) => [schema])]
  }

  return reader.parts.flatMap((part) => {
    const patterns = patternsOf(part)
    const forOthers = [undefined, part.additionalProperties ?? true] as const
    const rules = [...Object.entries(patterns), forOthers]
    return rules.filter(([, rule]) => rule !== true).flatMap(([pattern, rule]) =>
      writtenAt(pattern, patterns).flatMap((written) => fit(written, rule)))
  })
}
