import { FST_ALIAS_CONVERSION_FAILED } from '../../errors.js'
import type { JsonSchema } from '../../model/json-schema.js'
import { cached, isDictionary, isPlainObject, type Dictionary } from '../../model/values.js'
import type { Field } from '../analysis/fields.js'
import type { SchemaGraph } from '../analysis/graph.js'
import { awaitsInto, lacksValue } from '../analysis/presence.js'
import { inside } from '../analysis/site.js'
import { isOpen } from '../analysis/subschemas.js'
import { removalIn } from '../annotations/era.js'
import { unlessCovered } from './checks.js'
import type { ObjectContext } from './context.js'
import { chain, convertAt, Rejection, wrapUserFunction, type ConverterTools } from './converter.js'
import { possiblePartsOf, propertiesIn } from './foreign-names.js'
import { setOwn, type Finish } from './generate.js'

/** A removed field that has an `into`. */
export interface Move {
  name: string
  label: string
  into: (old: unknown) => unknown
  /** Its value if the client has sent none. */
  absent?: (tools: ConverterTools) => unknown
}

/** Oldest first: what one moves, a later one may move on, even from a field that this era lacks. */
export function movesOf ({ era, site }: ObjectContext, fields: Field[]): Move[] {
  return fields.flatMap(({ name, schemas }) => {
    const removal = removalIn(era, schemas[0])
    if (removal?.into === undefined) return []
    const { label } = inside(site, 'properties', name)
    return { name, label, index: era.indexOf(removal), into: wrapUserFunction(removal.into, 'into', label) }
  }).sort((first, second) => first.index - second.index)
}

/** Merges each moved value into its new place, and checks the fields that this has changed. */
export function mover (
  context: ObjectContext,
  fields: Field[],
  moves: Move[],
  isRecursive: boolean
): Finish {
  const known = new KnownKeys(context.graph, context.parts)
  const slots = new Map(moves.map(({ name }, slot) => [name, slot]))
  const checks = new Map(fields.map(({ name, schemas }) => {
    const check = chain(schemas.map(context.checkFor))
    return [name, check && isRecursive ? unlessCovered(check) : check]
  }))
  const awaiting = fields.filter((field) => awaitsInto(context, field)).map(({ name }) => name)
  const lacking = fields.filter(lacksValue).map(({ name }) => name)

  return (result, moved, tools) => {
    let touched = awaiting
    for (let slot = 0; slot < moves.length; slot++) {
      const { label, into, absent } = moves[slot]!
      const old = moved[slot] === undefined ? absent?.(tools) : moved[slot]
      const part = old === undefined ? undefined : into(old)
      if (part === undefined) continue
      assertFits(part, old, known, label)

      for (const key in part) {
        const value = part[key]
        const later = moves.length > 1 ? slots.get(key) ?? -1 : -1
        if (later > slot) moved[later] = merged(moved[later], value)
        else if (value !== undefined) setOwn(result, key, merged(ownValue(result, key), value))
        if (!touched.includes(key)) touched = [...touched, key]
      }
    }

    for (const name of touched) {
      const value = ownValue(result, name)
      if (value !== undefined) setOwn(result, name, convertAt(name, checks.get(name), value, tools))
      else if (lacking.includes(name)) throw new Rejection(`nothing gives a value for '${name}'`)
    }
  }
}

function assertFits (
  part: unknown,
  old: unknown,
  known: KnownKeys,
  label: string
): asserts part is Dictionary {
  if (!isDictionary(part)) {
    throw new FST_ALIAS_CONVERSION_FAILED('into', label, 'returned no object')
  }
  const unknown = known.unknownKeyIn(part, old)
  if (unknown === undefined) return
  const problem = `returned "${unknown}", which the newest schema lacks`
  throw new FST_ALIAS_CONVERSION_FAILED('into', label, problem)
}

function ownValue (source: Dictionary, key: string): unknown {
  const value = source[key]
  return value !== undefined && Object.hasOwn(source, key) ? value : undefined
}

/** Changes neither. */
function merged (existing: unknown, value: unknown): unknown {
  if (value === undefined) return existing
  if (!isPlainObject(existing) || !isPlainObject(value)) return value
  const copy = { ...existing }
  for (const key of Object.keys(value)) {
    if (value[key] !== undefined) setOwn(copy, key, merged(ownValue(copy, key), value[key]))
  }
  return copy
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

  /** What came from the client in `old` is the validator's to judge, and no fault of the server. */
  unknownKeyIn (part: Dictionary, old: unknown): string | undefined {
    if (part === old) return undefined
    for (const key in part) {
      const value = part[key]
      if (isDictionary(old) && Object.hasOwn(old, key) && old[key] === value) continue
      if (!this.#schemas.has(key)) {
        if (this.#takesAny) continue
        return key
      }
      if (!isPlainObject(value)) continue
      const unknown = (this.#inner.get(key) ?? this.#addInner(key)).unknownKeyIn(value, old)
      if (unknown !== undefined) return `${key}.${unknown}`
    }
    return undefined
  }

  #addInner (key: string): KnownKeys {
    return cached(this.#inner, key, () => new KnownKeys(this.#graph, this.#schemas.get(key)!))
  }
}
