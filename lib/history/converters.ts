import { hide, refinementsOf, type JsonSchema } from '../model/json-schema.js'
import { present } from '../model/values.js'
import { arrayConverter, chain, checkedBy, guarded, toJson, type Converter } from './convert.js'
import { AS_WRITTEN, conversionsOf, type Direction, type Era } from './era.js'
import { partsOf } from './fields.js'
import type { SchemaGraph } from './graph.js'
import type { Step } from './marks.js'
import { objectConverter } from './objects.js'
import { differsIn } from './shape.js'
import { listOf } from './subschemas.js'
import { areDistinct, matches, signaturesOf, unionsOf, type Signature } from './unions.js'
import { historyError, inside, type Site } from './verify.js'

export interface ConverterContext {
  graph: SchemaGraph
  era: Era
  direction: Direction
  /** A schema in the shape that its author wrote, ready for a validator. */
  asWritten (node: JsonSchema): JsonSchema
}

const STRUCTURE = [
  'properties', 'patternProperties', 'additionalProperties', 'items', 'anyOf', 'oneOf'
]

/**
 * Builds the one pass that takes a value between an era and the newest shape, however many steps
 * lie between them. A branch without history gets no converter, and is passed on as it is.
 */
export class Converters {
  readonly #context: ConverterContext
  readonly #built = new Map<string, { convert?: Converter, isDone: boolean }>()
  readonly #ids = new Map<unknown, number>()

  constructor (context: ConverterContext) {
    this.#context = context
  }

  /**
   * For a value that passes all of `schemas`. `followed` are the unions whose branch is already
   * among them.
   */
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
    slot.convert = this.#refined(this.#build(parts, site, followed), parts)
    slot.isDone = true
    return slot.convert
  }

  /** Runs the refinements that the era's schema had to leave out. */
  #refined (convert: Converter | undefined, parts: JsonSchema[]): Converter | undefined {
    const { graph, era, direction } = this.#context
    const refinements = parts.filter((part) => differsIn(graph, era, part)).flatMap(refinementsOf)
    if (direction === 'response' || refinements.length === 0) return convert
    return chain([convert, checkedBy(hide({}, '~refine', refinements))])
  }

  #idOf (item: unknown): number {
    if (!this.#ids.has(item)) this.#ids.set(item, this.#ids.size)
    return this.#ids.get(item)!
  }

  // Even in the newest shape, an object that takes unknown keys must drop the names of other
  // versions.
  #mayConvert (
    parts: JsonSchema[],
    steps = parts.flatMap((part) => this.#context.graph.reachOf(part).steps)
  ): boolean {
    const { graph, era, direction } = this.#context
    const isOpen = (part: JsonSchema) => graph.reachOf(part).hasOpenObject
    const takesUnknownKeys = direction === 'request' || parts.some(isOpen)
    const hidesName = (step: Step) => takesUnknownKeys && step.kind !== 'converted'
    return steps.some((step) => era.isUndone(step) || hidesName(step))
  }

  #build (parts: JsonSchema[], site: Site, followed: unknown[]): Converter | undefined {
    const { graph, era } = this.#context
    const converted = parts.find((part) => conversionsOf(part, era).length > 0)
    if (converted !== undefined) {
      const isOwnUnion = (part: JsonSchema, keyword: string) => followed.includes(part[keyword])
      const hasStructure = (part: JsonSchema) =>
        STRUCTURE.some((keyword) => keyword in part && !isOwnUnion(part, keyword))
      const hasRival = parts.some((part) =>
        part !== converted && (conversionsOf(part, era).length > 0 || hasStructure(part)))
      if (hasRival) {
        throw historyError(site,
          'intersects a converted() schema with another, so neither describes the whole value.',
          'Apply converted() to the intersection.')
      }
      return this.#conversions(converted, site)
    }

    const union = unionsOf(parts).find((branches) => !followed.includes(branches) &&
      this.#mayConvert(parts, listOf(branches).flatMap((branch) => graph.reachOf(branch).steps)))
    if (union !== undefined) return this.#union(parts, union, site, [...followed, union])

    const array = this.#array(parts, site)
    const converterFor = (schemas: JsonSchema[], at: Site) => this.for(schemas, at)
    const object = objectConverter({ ...this.#context, converterFor }, parts, site, followed)
    if (array === undefined || object === undefined) return array ?? object
    return (value, validatorOf) => (Array.isArray(value) ? array : object)(value, validatorOf)
  }

  /**
   * `up` and `down` work on the two schemas as written; the history inside the oldest comes after
   * them.
   */
  #conversions (node: JsonSchema, site: Site): Converter {
    const { era, direction, asWritten } = this.#context
    const conversions = conversionsOf(node, era)
    const inOldest = this.for([conversions[0]!.from], site)

    if (direction === 'response') {
      const downs = conversions.map(({ down }) => guarded(down, 'down', site.label))
      return chain([toJson, ...downs.reverse(), inOldest])
    }
    const ups = conversions.flatMap(({ up }, at) => {
      const newer = conversions[at + 1]?.from ?? node
      return [guarded(up, 'up', site.label), checkedBy(asWritten(newer))]
    })
    return chain([inOldest, ...ups])
  }

  #union (
    parts: JsonSchema[],
    union: unknown[],
    site: Site,
    followed: unknown[]
  ): Converter | undefined {
    const { graph, era, direction } = this.#context
    const branches = union.map((branch) => {
      const schemas = [...parts, ...listOf(branch)]
      const convert = this.for(schemas, site, followed)
      const source = direction === 'request' ? era : AS_WRITTEN
      return { convert, signatures: signaturesOf(graph, source, schemas, followed) }
    })

    const converting = branches.filter(({ convert }) => convert !== undefined)
    for (const branch of converting) {
      const others = branches.flatMap((other) => other === branch ? [] : other.signatures)
      const isUnique = (own: Signature) => others.every((other) => areDistinct(own, other))
      if (!branch.signatures.every(isUnique)) {
        throw historyError(site,
          `is a union with history whose branches cannot be told apart in ${era.name}.`,
          'Give each branch a required literal property, or wrap the union in converted().')
      }
    }
    if (converting.length === 0) return undefined

    return (given, validatorOf) => {
      const value = direction === 'response' ? toJson(given) : given
      const fits = (signature: Signature) => matches(signature, value)
      const branch = converting.find(({ signatures }) => signatures.some(fits))
      return branch === undefined ? given : branch.convert!(value, validatorOf)
    }
  }

  #array (parts: JsonSchema[], site: Site): Converter | undefined {
    const schemasAt = (at: number) => listOf(parts.map(({ items, additionalItems }) =>
      Array.isArray(items) ? items[at] ?? additionalItems : items))
    const length = Math.max(...parts.map(({ items }) => Array.isArray(items) ? items.length : 0))
    const itemSite = inside(site, 'items')
    const leading = Array.from({ length }, (_, at) => this.for(schemasAt(at), itemSite))
    const rest = this.for(schemasAt(length), itemSite)
    return present([...leading, rest]).length > 0 ? arrayConverter(leading, rest) : undefined
  }
}
