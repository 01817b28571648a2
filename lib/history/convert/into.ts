import { FST_ALIAS_CONVERSION_FAILED } from '../../errors.js'
import type { JsonSchema } from '../../model/json-schema.js'
import { cached, isDictionary, isPlainObject, type Dictionary } from '../../model/values.js'
import type { Field } from '../analysis/fields.js'
import type { SchemaGraph } from '../analysis/graph.js'
import { possiblePartsOf, propertiesIn } from '../analysis/parts.js'
import { awaitsInto, lacksValue } from '../analysis/presence.js'
import { inside, isOpen } from '../analysis/subschemas.js'
import { removalIn } from '../annotations/era.js'
import { unlessCovered } from './checks.js'
import { chain } from './combinators.js'
import type { ObjectContext } from './context.js'
import { convertAt, Rejection, type Converter, type ConverterTools } from './converter.js'
import { setOwn, type Finish } from './generate.js'
import { mergeInto, ownValue, wasSent } from './sent-keys.js'
import { wrapUserFunction } from './user-functions.js'

/** A removed field that has an `into`. */
export interface Move {
  name: string
  label: string
  into: (old: unknown) => unknown
  /** For a library: parses the old value, or gives its default. */
  parse?: Converter
  /** Gives the old value if the client has sent none. `upgradeObject` sets it. */
  fallback?: (tools: ConverterTools) => unknown
}

/**
 * An object's moves, oldest first. One `into` may write to a field that a later version moves on,
 * so the list also has fields that this era lacks.
 */
export function movesOf ({ era, site, library }: ObjectContext, fields: Field[]): Move[] {
  return fields.flatMap(({ name, schema }) => {
    const removal = removalIn(era, schema)
    if (removal?.into === undefined) return []
    const { label } = inside(site, 'properties', name)
    const into = wrapUserFunction(removal.into, 'into', label)
    const siblings = fields.map((field) => field.schema).filter((other) => other !== schema)
    const parse = library?.parserOf(schema, siblings)
    return { name, label, into, parse, version: era.indexOf(removal) }
  }).sort((first, second) => first.version - second.version)
}

/** Merges each moved value into its new place, and validates the fields that this has changed. */
export function mover (
  context: ObjectContext,
  fields: Field[],
  moves: Move[],
  isRecursive: boolean
): Finish {
  const { tracksSentKeys } = context
  const known = new KnownKeys(context.graph, context.parts)
  const indexes = new Map(moves.map(({ name }, index) => [name, index]))
  const checks = new Map(fields.map(({ name, schemas }) => {
    const check = chain(schemas.map((schema) => context.checkFor(schema)))
    // In a recursive schema, only the outermost level is validated: that covers those below.
    return [name, check && isRecursive ? unlessCovered(check) : check]
  }))
  // `lacking` fields are required, and only a move can give them a value. `awaiting` also has the
  // fields that hold such a field further in.
  const awaiting = fields.filter((field) => awaitsInto(context, field)).map(({ name }) => name)
  const lacking = fields.filter(lacksValue).map(({ name }) => name)

  // `oldValues` has the client's value for each of `moves`, at the same index.
  return (result, oldValues, tools) => {
    // A field that awaits a move is validated even if no move reached it.
    let toCheck = awaiting
    for (let index = 0; index < moves.length; index++) {
      const { label, into, fallback, parse } = moves[index]!
      const sent = oldValues[index] === undefined ? fallback?.(tools) : oldValues[index]
      const old = parse === undefined ? sent : parse(sent, tools)
      const patch = old === undefined ? undefined : into(old)
      if (patch === undefined) continue
      assertFits(patch, old, known, label)
      const isSent = !tracksSentKeys || wasSent(oldValues, index)

      for (const key in patch) {
        // A value for a field that a later version moves on waits for that move.
        const next = moves.length > 1 ? indexes.get(key) ?? -1 : -1
        if (next > index) mergeInto(oldValues as never, String(next), patch[key], isSent)
        else mergeInto(result, key, patch[key], isSent)
        if (!toCheck.includes(key)) toCheck = [...toCheck, key]
      }
    }

    for (const name of toCheck) {
      const value = ownValue(result, name)
      if (value !== undefined) setOwn(result, name, convertAt(name, checks.get(name), value, tools))
      else if (lacking.includes(name)) throw new Rejection(`nothing gives a value for '${name}'`)
    }
  }
}

/** A key that the schema lacks is a mistake in `into`, such as a misspelling, and so a 500. */
function assertFits (
  patch: unknown,
  old: unknown,
  known: KnownKeys,
  label: string
): asserts patch is Dictionary {
  if (!isDictionary(patch)) {
    throw new FST_ALIAS_CONVERSION_FAILED('into', label, 'returned no object')
  }
  const unknown = known.unknownKeyIn(patch, old)
  if (unknown === undefined) return
  const problem = `returned "${unknown}", which the newest schema lacks`
  throw new FST_ALIAS_CONVERSION_FAILED('into', label, problem)
}

/** The keys that a schema has, as written, and those of the objects inside it. */
class KnownKeys {
  readonly #graph: SchemaGraph
  readonly #schemas: Map<string, JsonSchema[]>
  readonly #takesAny: boolean
  readonly #inner = new Map<string, KnownKeys>()

  constructor (graph: SchemaGraph, schemas: JsonSchema[]) {
    const parts = possiblePartsOf(graph, schemas)
    this.#graph = graph
    this.#schemas = propertiesIn(parts)
    this.#takesAny = this.#schemas.size === 0 || parts.some(isOpen)
  }

  /**
   * The path of a key in `patch` that the schema lacks. Whatever `into` only passed along from
   * `old` is skipped: the client sent that, so it is for the validator to judge.
   */
  unknownKeyIn (patch: Dictionary, old: unknown): string | undefined {
    if (patch === old) return undefined
    for (const key in patch) {
      const value = patch[key]
      if (isDictionary(old) && Object.hasOwn(old, key) && old[key] === value) continue
      const schemas = this.#schemas.get(key)
      if (schemas === undefined) {
        if (this.#takesAny) continue
        return key
      }
      if (!isPlainObject(value)) continue
      // `old` stays the same further in: `into` may have nested it, as in `{ address: old }`.
      const inner = this.#inner.get(key) ?? this.#addInner(key, schemas)
      const unknown = inner.unknownKeyIn(value, old)
      if (unknown !== undefined) return `${key}.${unknown}`
    }
    return undefined
  }

  /** On first use, since a recursive schema has no last level. */
  #addInner (key: string, schemas: JsonSchema[]): KnownKeys {
    return cached(this.#inner, key, () => new KnownKeys(this.#graph, schemas))
  }
}
