import type { JsonSchema } from '../model/json-schema.js'
import type { Versioning } from '../declare/versioning.js'
import { changesBetween } from './changes.js'
import { checkedBy, type Converter } from './convert.js'
import { Converters } from './converters.js'
import { AS_WRITTEN, conversionsOf, eraOf, NEWEST, type Direction, type Era } from './era.js'
import { fieldsOf, partsOf } from './fields.js'
import type { SchemaGraph } from './graph.js'
import { Shaper } from './shape.js'
import { historyError, verify, type Site } from './verify.js'

/** One schema in one version. */
export interface Shape {
  schema: JsonSchema
  /**
   * Between this shape and the newest, in the direction asked for. Undefined if nothing needs to be
   * done.
   */
  convert?: Converter
}

/** How a value that an entry supplies under its newest name fares in one version. */
export interface SuppliedField {
  /** Undefined if the version lacks the field. */
  eraName?: string
  down?: Converter
  /** Validates it in the newest shape, where the version's own validation cannot. */
  check: Converter
}

/**
 * The past of one schema under one versioning. Versions between two changes share all that is built
 * for them.
 */
export class SchemaHistory {
  /** The index of each version in which the schema changed. */
  readonly changes: number[]
  readonly #graph: SchemaGraph
  readonly #site: Site
  readonly #versioning: Versioning | undefined
  readonly #shared: Map<string, JsonSchema>
  readonly #shapes = new Map<string, Shape>()
  readonly #asWritten: Shaper

  constructor (
    graph: SchemaGraph,
    site: Site,
    versioning: Versioning | undefined,
    shared: Map<string, JsonSchema>
  ) {
    verify(graph, site, versioning)
    this.#graph = graph
    this.#site = site
    this.#versioning = versioning
    this.#shared = shared
    this.#asWritten = this.#shaper(AS_WRITTEN, 'request')
    this.changes = [...new Set(graph.reachOf(graph.root).steps.map(this.#eraAt(0).indexOf))]
  }

  shapeAt (version: number, direction: Direction): Shape {
    const key = `${direction} ${this.changes.filter((index) => index > version).length}`
    if (!this.#shapes.has(key)) {
      const era = this.#eraAt(version)
      const convert = this.#converters(era, direction).for([this.#graph.root], this.#site)
      const schema = this.#shaper(era, direction).shape(this.#graph.root)
      this.#shapes.set(key, { convert, schema })
    }
    return this.#shapes.get(key)!
  }

  /** The fields of a query string that a version spells differently, or lacks. */
  suppliedFieldsAt (version: number): Map<string, SuppliedField> {
    const era = this.#eraAt(version)
    const parts = partsOf(this.#graph, era, [this.#graph.root])
    const isUnion = (part: JsonSchema) => 'anyOf' in part || 'oneOf' in part
    if (parts.some((part) => conversionsOf(part, era).length > 0 || isUnion(part))) {
      throw historyError(this.#site,
        'has history as a whole, so an entry cannot supply or rename single keys.',
        'Put the history on the fields of one object.')
    }

    const converters = this.#converters(era, 'response')
    return new Map(fieldsOf(parts, era, this.#site).flatMap(({ name, eraName, schemas }) => {
      const down = converters.for(schemas, this.#site)
      if (eraName === name && down === undefined) return []
      return [[name, { eraName, down, check: checkedBy(this.#asWritten.shape(schemas[0]!)) }]]
    }))
  }

  describeChangesIn (version: number): string[] {
    return changesBetween(this.#graph, this.#eraAt(version - 1), this.#eraAt(version))
  }

  #eraAt (version: number): Era {
    return this.#versioning === undefined ? NEWEST : eraOf(this.#versioning, version)
  }

  #converters (era: Era, direction: Direction): Converters {
    const asWritten = (node: JsonSchema) => this.#asWritten.shape(node)
    return new Converters({ graph: this.#graph, era, direction, asWritten })
  }

  #shaper (era: Era, direction: Direction): Shaper {
    const converters = this.#converters(era, 'response')
    return new Shaper({
      graph: this.#graph,
      era,
      direction,
      shared: this.#shared,
      convertSample: (node, sample) => {
        const convert = converters.for([node], this.#site)
        return JSON.parse(JSON.stringify(convert?.(sample) ?? sample))
      }
    })
  }
}
