import type { JsonSchema } from '../model/json-schema.js'
import { cached } from '../model/values.js'
import type { Versioning } from '../declare/versioning.js'
import { changesBetween, type ChangelogEntry } from './analysis/changes.js'
import { fieldsOf, partsOf } from './analysis/fields.js'
import type { SchemaGraph } from './analysis/graph.js'
import { intoOf } from './analysis/presence.js'
import { historyError, type Site } from './analysis/site.js'
import { verify } from './analysis/verify.js'
import {
  AS_WRITTEN, eraOf, NEWEST, undoneValueChangesOf, type Direction, type Era
} from './annotations/era.js'
import { annotationsOf, type Annotation } from './annotations/marks.js'
import { ConverterBuilder } from './convert/builder.js'
import { checkedBy, either } from './convert/checks.js'
import { toolsOf, type Converter } from './convert/converter.js'
import { ProjectionBuilder } from './convert/projection.js'
import { sampleConverter, type ConvertSample } from './shape/samples.js'
import { Shaper, type ShapeContext } from './shape/shape.js'
import { withDefinitions } from './shape/standalone.js'

/** One schema in one version. */
export interface Shape {
  schema: JsonSchema
  /** Between this shape and the newest, in the direction asked for. Undefined if not needed. */
  convert?: Converter
}

/** How a value that an entry supplies under its newest name fares in one version. */
export interface SuppliedField {
  /** Undefined if the version lacks the field. */
  eraName?: string
  down?: (value: unknown) => unknown
  /** Validates it in the newest shape, where the version's own validation cannot. */
  check: Converter
}

/** Where a schema stands. A query is a request that is never a partial update. */
export type Use = Direction | 'query'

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
  readonly #schemas = new Map<string, JsonSchema>()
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
    this.changes = [...new Set(graph.reachOf(graph.root).annotations.map(this.#eraAt(0).indexOf))]
  }

  shapeAt (version: number, use: Use): Shape {
    return cached(this.#shapes, this.#keyOf(version, use), () => ({
      convert: this.converterAt(version, use),
      schema: this.schemaAt(version, use)
    }))
  }

  converterAt (version: number, use: Use): Converter | undefined {
    return this.#converters(this.#eraAt(version), use).for([this.#graph.root], this.#site)
  }

  /** For a schema that is only documented. */
  schemaAt (version: number, use: Use): JsonSchema {
    return cached(this.#schemas, this.#keyOf(version, use), () =>
      this.#shaper(this.#eraAt(version), use).shape(this.#graph.root))
  }

  /** The response's shape, with everything that it refers to inside it. */
  standaloneAt (version: number): JsonSchema {
    return this.#standalone(this.#eraAt(version), this.#graph.root)
  }

  /** Converts an example of the whole schema. */
  exampleConverterAt (version: number): ConvertSample {
    const era = this.#eraAt(version)
    return (sample) => this.#sampleConverter(era, this.#graph.root, 'example')(sample)
  }

  /** The fields of a query string that a version spells differently, or lacks. */
  suppliedFieldsAt (version: number): Map<string, SuppliedField> {
    const era = this.#eraAt(version)
    const parts = partsOf(this.#graph, era, [this.#graph.root])
    const isUnion = (part: JsonSchema) => 'anyOf' in part || 'oneOf' in part
    if (parts.some((part) => undoneValueChangesOf(part, era).length > 0 || isUnion(part))) {
      throw historyError(this.#site,
        'has history as a whole, so an entry cannot supply or rename single keys.',
        'Put the history on the fields of one object.')
    }

    const converters = this.#converters(era, 'response')
    const fields = fieldsOf(parts, era, this.#site)
    const mayBeMovedInto = fields.some((field) => intoOf(field, era))
    return new Map(fields.flatMap(({ name, eraName, schemas }) => {
      const convert = converters.for(schemas, this.#site)
      if (eraName === name && convert === undefined && !mayBeMovedInto) return []
      const down = convert && ((value: unknown) => convert(value, toolsOf()))
      return [[name, { eraName, down, check: checkedBy(this.#asWritten.shape(schemas[0]!)) }]]
    }))
  }

  describeChangesIn (version: number): ChangelogEntry[] {
    return changesBetween(this.#graph, this.#eraAt(version - 1), this.#eraAt(version))
  }

  #keyOf (version: number, use: Use): string {
    return `${use} ${this.changes.filter((index) => index > version).length}`
  }

  #eraAt (version: number): Era {
    return this.#versioning === undefined ? NEWEST : eraOf(this.#versioning, version)
  }

  #converters (era: Era, use: Use, sample?: 'example' | 'default'): ConverterBuilder {
    const graph = this.#graph
    const projections = new ProjectionBuilder(graph, era, (node) => this.#standalone(AS_WRITTEN, node))
    return new ConverterBuilder({
      graph,
      era,
      ...contextOf(use),
      sample,
      checkFor: (node) => this.#checkFor(era, node),
      projectorFor: (node, site) => projections.for([node], site)
    })
  }

  /** What a function returns may hold a value that only an older rule of `changed` allows. */
  #checkFor (era: Era, node: JsonSchema): Converter {
    const strict = checkedBy(this.#asWritten.shape(node))
    const own: Annotation[] = annotationsOf(node, 'converted')
    const isConverted = annotationsOf(node, 'converted').some(({ up }) => up !== undefined)
    const isOlderRule = (annotation: Annotation) => annotation.kind === 'converted' && annotation.up === undefined &&
      era.isUndone(annotation) && !(isConverted && own.includes(annotation))
    if (!this.#graph.reachOf(node).annotations.some(isOlderRule)) return strict

    const isUndone = (annotation: Annotation) => AS_WRITTEN.isUndone(annotation) || isOlderRule(annotation)
    const relaxed = this.#shaper({ ...era, isAsWritten: true, isUndone }, 'request')
    return either(checkedBy(relaxed.shape(node)), strict)
  }

  #sampleConverter (era: Era, node: JsonSchema, kind: 'example' | 'default'): ConvertSample {
    try {
      return sampleConverter(this.#converters(era, 'response', kind).for([node], this.#site))
    } catch {
      // Hiding a name can take a union's branches apart where serving the schema does not.
      return sampleConverter(this.#converters(era, 'response').for([node], this.#site))
    }
  }

  #standalone (era: Era, node: JsonSchema): JsonSchema {
    const shared = new Map<string, JsonSchema>()
    const use = era.isAsWritten ? 'request' : 'response'
    return withDefinitions(this.#shaper(era, use, { shared, sharesAll: true }).shape(node), shared)
  }

  #shaper (era: Era, use: Use, overrides?: Partial<ShapeContext>): Shaper {
    return new Shaper({
      graph: this.#graph,
      era,
      ...contextOf(use),
      site: this.#site,
      shared: this.#shared,
      sampleConverterFor: (node, kind) => this.#sampleConverter(era, node, kind),
      ...overrides
    })
  }
}

function contextOf (use: Use): { direction: Direction, isQuery: boolean } {
  return { direction: use === 'response' ? use : 'request', isQuery: use === 'query' }
}
