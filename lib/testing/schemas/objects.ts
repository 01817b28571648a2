import { isDeepStrictEqual } from 'node:util'
import { closest } from 'fastest-levenshtein'
import type { JsonSchema } from '../../model/json-schema.js'
import { present, show, type Dictionary } from '../../model/values.js'
import { breaksUnder, broken, type Break, type Cause, type Side } from '../breaks.js'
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

  constructor (document: object, object: Alternative, side: Side) {
    this.#document = document
    this.#object = object
    this.#required = requiredKeysOf(object)
    this.names = new Set([...declaredKeysOf(object), ...this.#required])
    // Ajv fills in no default inside a union.
    const isInUnion = object.parts.some((part) => part.anyOf ?? part.oneOf)
    this.#fillsDefaults = side === 'request' && !isInUnion
  }

  schemasOf (name: string): unknown[] {
    return schemasAtKey(this.#object, name)
  }

  defaultOf (name: string): unknown {
    const defaults = this.schemasOf(name).flatMap((schema) =>
      [schema, dereference(this.#document, schema)].map((one) => (one as JsonSchema).default))
    return present(defaults)[0]
  }

  isRequired (name: string): boolean {
    const isFilled = this.#fillsDefaults && this.defaultOf(name) !== undefined
    return this.#required.has(name) && !isFilled
  }

  ownerOf (name: string): Cause['owner'] {
    return { schema: this.schemasOf(name)[0] ?? {}, isOptional: !this.#required.has(name) }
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

  const ofOld = [...was.names].flatMap((name) => breaksUnder(`.${name}`, is.names.has(name)
    ? compareField(schemas, name, was, is)
    : [lostField(schemas, name, was, is, added)]))

  const ofNew = [...added].flatMap((name) => {
    if (schemas.side === 'request' && is.isRequired(name)) {
      return breaksUnder(`.${name}`, [broken('required', `${name} is new, and required`)])
    }
    // A new field is no break, unless the frozen object was a record with a rule for that key.
    const rules = was.schemasOf(name).filter((schema) => typeof schema !== 'boolean')
    if (rules.length === 0) return []
    return breaksUnder(`.${name}`, schemas.compareAll(rules, is.schemasOf(name)))
  })
  return [...ofOld, ...ofNew, ...breaksUnder('.*', compareOtherKeys(schemas, before, after))]
}

/** A new field that takes the same values may be this one renamed. It then leaves `added`. */
function lostField (
  schemas: SchemaComparer,
  name: string,
  was: Fields,
  is: Fields,
  added: Set<string>
): Break {
  const fits = (other: string) => schemas.compareAll(was.schemasOf(name), is.schemasOf(other))
  const candidates = [...added].filter((other) => fits(other).length === 0)
  if (candidates.length === 0) {
    return broken('gone', `${name} is gone`, { owner: was.ownerOf(name) })
  }

  const alike = candidates.filter((other) => is.isRequired(other) === was.isRequired(name))
  const heir = closest(name, alike.length > 0 ? alike : candidates)
  added.delete(heir)
  return broken('renamed', `${name} is gone, and seems to be called ${heir} now`, { from: name })
}

function compareField (schemas: SchemaComparer, name: string, was: Fields, is: Fields): Break[] {
  const breaks = [...schemas.compareAll(was.schemasOf(name), is.schemasOf(name))]
  const [oldDefault, newDefault] = [was, is].map((fields) => fields.defaultOf(name))

  if (schemas.side === 'response') {
    if (was.isRequired(name) && !is.isRequired(name)) {
      breaks.push(broken('shape', 'it is now optional'))
    }
  } else if (!was.isRequired(name) && is.isRequired(name)) {
    breaks.push(broken(oldDefault === undefined ? 'required' : 'rules', 'it is now required'))
  } else if (oldDefault !== undefined && !isDeepStrictEqual(oldDefault, newDefault)) {
    const change = `the default was ${show(oldDefault)}, and is now ${show(newDefault)}`
    breaks.push(broken('rules', change))
  }

  // A break inside a nested field has that field as its owner. Any other is mended on this field.
  return breaks.map(({ path, cause }) => /\.[^*]/.test(path)
    ? { path, cause }
    : { path, cause: { ...cause, change: `${name}: ${cause.change}`, owner: was.ownerOf(name) } })
}

/** The keys that neither side declares: those of a record. */
function compareOtherKeys (schemas: SchemaComparer, before: Alternative, after: Alternative) {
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
