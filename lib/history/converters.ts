import type { Dictionary } from '../declare/values.js'
import type { JsonSchema } from '../plan/json-schema.js'
import { AS_WRITTEN, conversionsOf, type Direction, type Era } from './era.js'
import { assertNoStaleNames, conditionsOf, fieldsOf, partsOf, type Field } from './fields.js'
import type { SchemaGraph } from './graph.js'
import { stepsOf } from './marks.js'
import { listOf } from './subschemas.js'
import { areDistinct, matches, signaturesOf, unionsOf } from './unions.js'
import {
  arrayConverter, checkedBy, guarded, requestObjectConverter, responseObjectConverter, toJson,
  type Converter, type FieldPlan, type ObjectPlan
} from './values.js'
import { historyError, inside, type Site } from './verify.js'

export interface ConverterContext {
  graph: SchemaGraph
  era: Era
  direction: Direction
  /** A schema in the shape that its author wrote, ready for a validator. */
  asWritten (node: JsonSchema): JsonSchema
}

const STRUCTURE = ['properties', 'patternProperties', 'additionalProperties', 'items', 'anyOf', 'oneOf']

/**
 * Builds the one pass that takes a value between an era and the newest shape, however many steps lie
 * between them. A branch without history gets no converter, and is passed on as it is.
 */
export class Converters {
  readonly #context: ConverterContext
  readonly #built = new Map<string, { convert?: Converter, isDone: boolean }>()
  readonly #ids = new Map<unknown, number>()

  constructor (context: ConverterContext) {
    this.#context = context
  }

  /** For a value that passes all of `schemas`. `followed` are the unions whose branch is already among them. */
  for (schemas: JsonSchema[], site: Site, followed: unknown[] = []): Converter | undefined {
    const { graph, era } = this.#context
    const parts = partsOf(graph, era, schemas)
    if (!this.#mayConvert(parts)) return undefined

    const key = [...parts, ...followed].map((item) => this.#idOf(item)).join()
    const known = this.#built.get(key)
    if (known?.isDone) return known.convert
    // A recursive schema meets its own converter before that is finished.
    if (known !== undefined) return (value, validatorOf) => known.convert!(value, validatorOf)

    const slot: { convert?: Converter, isDone: boolean } = { isDone: false }
    this.#built.set(key, slot)
    slot.convert = this.#build(parts, site, followed)
    slot.isDone = true
    return slot.convert
  }

  #idOf (item: unknown): number {
    if (!this.#ids.has(item)) this.#ids.set(item, this.#ids.size)
    return this.#ids.get(item)!
  }

  // Even in the newest shape, an object that takes unknown keys must drop the names of other versions.
  #mayConvert (parts: JsonSchema[], steps = parts.flatMap((part) => this.#context.graph.reachOf(part).steps)): boolean {
    const { graph, era, direction } = this.#context
    const takesUnknownKeys = direction === 'request' || parts.some((part) => graph.reachOf(part).hasOpenObject)
    return steps.some((step) => era.isUndone(step) || (takesUnknownKeys && step.kind !== 'converted'))
  }

  #build (parts: JsonSchema[], site: Site, followed: unknown[]): Converter | undefined {
    const { graph, era } = this.#context
    const converted = parts.find((part) => conversionsOf(part, era).length > 0)
    if (converted !== undefined) {
      const isOwnUnion = (part: JsonSchema, keyword: string) => followed.includes(part[keyword])
      const hasRival = parts.some((part) => part !== converted &&
        (conversionsOf(part, era).length > 0 || STRUCTURE.some((keyword) => keyword in part && !isOwnUnion(part, keyword))))
      if (hasRival) throw historyError(site, 'intersects a converted() schema with another, so neither describes the whole value. Apply converted() to the intersection.')
      return this.#conversions(converted, site)
    }

    const union = unionsOf(parts).find((branches) => !followed.includes(branches) &&
      this.#mayConvert(parts, listOf(branches).flatMap((branch) => graph.reachOf(branch).steps)))
    if (union !== undefined) return this.#union(parts, union, site, [...followed, union])

    const array = this.#array(parts, site)
    const object = this.#object(parts, site, followed)
    if (array === undefined || object === undefined) return array ?? object
    return (value, validatorOf) => (Array.isArray(value) ? array : object)(value, validatorOf)
  }

  /** `up` and `down` work on the two schemas as written; the history inside the oldest comes after them. */
  #conversions (node: JsonSchema, site: Site): Converter {
    const { era, direction, asWritten } = this.#context
    const conversions = conversionsOf(node, era)
    const inOldest = this.for([conversions[0]!.from], site)

    const chain: (Converter | undefined)[] = direction === 'response'
      ? [toJson, ...conversions.map(({ down }) => guarded(down, 'down', site.label)).reverse(), inOldest]
      : [inOldest, ...conversions.flatMap(({ up }, at) => [guarded(up, 'up', site.label), checkedBy(asWritten(conversions[at + 1]?.from ?? node))])]
    return chain.filter((convert) => convert !== undefined).reduce((first, second) => (value, validatorOf) => second(first(value, validatorOf), validatorOf))
  }

  #union (parts: JsonSchema[], union: unknown[], site: Site, followed: unknown[]): Converter | undefined {
    const { graph, era, direction } = this.#context
    const branches = union.map((branch) => {
      const schemas = [...parts, ...listOf(branch)]
      return { convert: this.for(schemas, site, followed), signatures: signaturesOf(graph, direction === 'request' ? era : AS_WRITTEN, schemas, followed) }
    })

    const converting = branches.filter(({ convert }) => convert !== undefined)
    for (const branch of converting) {
      const others = branches.filter((other) => other !== branch).flatMap(({ signatures }) => signatures)
      if (!branch.signatures.every((signature) => others.every((other) => areDistinct(signature, other)))) {
        throw historyError(site, `is a union with history whose branches cannot be told apart in ${era.name}. Give each branch a required literal property, or wrap the union in converted().`)
      }
    }
    if (converting.length === 0) return undefined

    return (given, validatorOf) => {
      const value = direction === 'response' ? toJson(given) : given
      const branch = converting.find(({ signatures }) => signatures.some((signature) => matches(signature, value)))
      return branch === undefined ? given : branch.convert!(value, validatorOf)
    }
  }

  #array (parts: JsonSchema[], site: Site): Converter | undefined {
    const schemasAt = (at: number) => listOf(parts.map(({ items, additionalItems }) => Array.isArray(items) ? items[at] ?? additionalItems : items))
    const length = Math.max(...parts.map(({ items }) => Array.isArray(items) ? items.length : 0))
    const converters = Array.from({ length: length + 1 }, (_, at) => this.for(schemasAt(at), inside(site, 'items')))
    return converters.some((convert) => convert !== undefined) ? arrayConverter(converters.slice(0, -1), converters.at(-1)) : undefined
  }

  #object (parts: JsonSchema[], site: Site, followed: unknown[]): Converter | undefined {
    const { graph, era, direction } = this.#context
    const fields = fieldsOf(parts, era, site)
    const conditions = conditionsOf(graph, era, parts, followed)
    assertNoStaleNames(fields, parts, conditions, site)

    const plans = fields.flatMap((field) => field.eraName === undefined ? [] : this.#field(field, field.eraName, site))
    const { rest, convertsRest } = this.#rest(parts, fields, site)
    const all = [...parts, ...conditions]
    const isOpen = direction === 'request'
      ? !parts.some(({ additionalProperties, patternProperties }) => additionalProperties === false && patternProperties === undefined)
      : all.some(({ additionalProperties, patternProperties }) => additionalProperties || patternProperties)

    const defaults = direction === 'request' ? fields.flatMap((field) => this.#default(field, site)) : []
    const hidesNames = fields.some(({ names }) => names.some((name) => !fields.some(({ eraName }) => eraName === name)))
    // A serializer checks a union's branch against `additionalProperties: false` before it filters.
    const mustHide = isOpen || (direction === 'response' && all.some((part) => 'additionalProperties' in part))
    const changes = convertsRest || defaults.length > 0 || (hidesNames && mustHide) ||
      plans.some(({ from, to, convert, fill }) => from !== to || convert !== undefined || fill !== undefined)
    if (!changes) return undefined
    if (direction === 'request') return requestObjectConverter({ fields: plans, rest }, defaults)

    const conditional = new Set(conditions.flatMap(({ properties = {} }) => Object.keys(properties)).filter((name) => !rest.known.has(name)))
    return responseObjectConverter({ fields: [...plans, ...[...conditional].map((name) => ({ from: name, to: name }))], rest: isOpen ? rest : undefined })
  }

  #field ({ name, schemas }: Field, eraName: string, site: Site): FieldPlan {
    const fieldSite = inside(site, 'properties', name)
    const convert = this.for(schemas, fieldSite)
    if (this.#context.direction === 'request') return { from: eraName, to: name, convert }

    const value = stepsOf(schemas[0], 'removed')[0]?.value
    return { from: name, to: eraName, convert, fill: value && guarded(value, 'value', fieldSite.label) }
  }

  #default ({ name, eraName, schemas: [schema], isRequired }: Field, site: Site): [string, unknown][] {
    if (eraName !== undefined || !isRequired || stepsOf(schema, 'removed').length > 0) return []
    const step = stepsOf(schema, 'added')[0]!
    if (step.default === undefined) {
      throw historyError(inside(site, 'properties', name), `is required, but clients before ${step.in} cannot send it. Give added() a "default", or make the field optional.`)
    }
    return [[name, step.default]]
  }

  #rest (parts: JsonSchema[], fields: Field[], site: Site): { rest: NonNullable<ObjectPlan['rest']>, convertsRest: boolean } {
    const restSite = inside(site, 'additionalProperties')
    const additional = this.for(listOf(parts.map(({ additionalProperties }) => additionalProperties)), restSite)
    const patterns = parts.flatMap(({ patternProperties = {} }) => Object.entries(patternProperties as Dictionary))
      .map(([pattern, schema]) => ({ pattern: new RegExp(pattern, 'u'), convert: this.for(listOf(schema), restSite) }))

    return {
      rest: {
        known: new Set(fields.flatMap(({ names }) => names)),
        converterFor: (key) => (patterns.find(({ pattern }) => pattern.test(key)) ?? { convert: additional }).convert
      },
      convertsRest: additional !== undefined || patterns.some(({ convert }) => convert !== undefined)
    }
  }
}
