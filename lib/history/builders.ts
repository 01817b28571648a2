import type { JsonSchema } from '../model/json-schema.js'
import type { SchemaGraph } from './analysis/graph.js'
import { movesDefaults } from './analysis/presence.js'
import { AS_WRITTEN, type Direction, type Era } from './annotations/era.js'
import { isChanged } from './annotations/kinds.js'
import type { Site } from './annotations/site.js'
import { jsonDescriber, zodDescriber } from './changes/describers.js'
import { ConverterBuilder } from './convert/builder.js'
import type { Library, SampleKind } from './convert/context.js'
import { ProjectionBuilder } from './convert/projection.js'
import { checksOf } from './shape/checks.js'
import { withLenientForm } from './shape/lenient.js'
import { sampleConverter, type ConvertSample } from './shape/samples.js'
import { Shaper, type ShapeContext } from './shape/shape.js'
import { withDefinitions } from './shape/standalone.js'
import { requestJudger } from './zod/judges.js'
import { zodLibrary } from './zod/parsers.js'
import { zodShaper, type ZodContext } from './zod/shapes.js'
import { Skeleton } from './zod/skeleton.js'

/**
 * What a schema is used for. A body may be a partial update, which must get no defaults. A query
 * never is, and so has a use of its own.
 */
export type Use = Direction | 'query'

/**
 * Makes the builders of shapes and converters for one schema, in any era. They need each other: a
 * shape has examples to convert, and a converter checks its result against a shape. Their folders
 * cannot both import the other, so each builder is handed what it needs here.
 */
export class Builders {
  readonly #graph: SchemaGraph
  readonly #site: Site
  readonly #shared: Map<string, JsonSchema>

  /** @param shared receives the shapes that the results refer to, by `$id` */
  constructor (graph: SchemaGraph, site: Site, shared: Map<string, JsonSchema>) {
    this.#graph = graph
    this.#site = site
    this.#shared = shared
  }

  converters (era: Era, use: Use, sample?: SampleKind): ConverterBuilder {
    const graph = this.#graph
    const projections = new ProjectionBuilder(graph, era, (node) =>
      this.sendable({ ...AS_WRITTEN, indexOf: era.indexOf }, node))
    const library = this.library(era, use)
    return new ConverterBuilder({
      graph,
      era,
      ...contextOf(use),
      sample,
      library,
      tracksSentKeys: movesDefaults(graph, era),
      checkFor: library?.checkFor ?? this.checks(era).afterConversion,
      projectorFor: (node, site) => library ? (value) => value : projections.for([node], site)
    })
  }

  /** Undefined unless the schema is the skeleton of a Zod schema. */
  zodContext (era: Era, use: Use): ZodContext | undefined {
    const graph = this.#graph
    const skeleton = Skeleton.of(graph.root)
    return skeleton && {
      skeleton,
      graph,
      era,
      ...contextOf(use),
      site: this.#site,
      sampleConverterFor: (node, kind) => this.sampleConverter(era, node, kind)
    }
  }

  library (era: Era, use: Use): Library | undefined {
    const zod = this.zodContext(era, use)
    return zod && zodLibrary(zod, requestJudger(zod))
  }

  checks (era: Era) {
    return checksOf(this.#graph, era, (other, keptCodecs) =>
      this.shaper(other, 'request', { keptCodecs }))
  }

  /** A sample is a value written in a schema: an example or a default. */
  sampleConverter (era: Era, node: JsonSchema, kind: SampleKind): ConvertSample {
    try {
      return sampleConverter(this.converters(era, 'response', kind).for([node], this.#site))
    } catch {
      // To drop other versions' field names from a sample, a union's branches must be told apart,
      // which a response does not always need. Where they cannot be, the sample keeps those names.
      return sampleConverter(this.converters(era, 'response').for([node], this.#site))
    }
  }

  /** Puts the schema's rules into words, for the list of a version's changes. */
  describer () {
    const skeleton = Skeleton.of(this.#graph.root)
    return skeleton
      ? zodDescriber(skeleton, (zod, era) => zodShaper(this.zodContext(era, 'request')!)(zod))
      : jsonDescriber((node, era) => this.shaper(era, 'request', { shared: new Map() }).shape(node))
  }

  /** A schema for a serializer, which holds all that it refers to. */
  sendable (era: Era, node: JsonSchema): JsonSchema {
    return this.orLenient(this.#standalone(era, node), era, node)
  }

  orLenient (shape: JsonSchema, era: Era, node = this.#graph.root): JsonSchema {
    if (!this.#graph.reachOf(node).annotations.some(isChanged)) return shape
    return withLenientForm(shape, () => this.#standalone(era, node, true))
  }

  #standalone (era: Era, node: JsonSchema, isLenient = false): JsonSchema {
    const shared = new Map<string, JsonSchema>()
    const use = era.isAsWritten ? 'request' : 'response'
    const shaper = this.shaper(era, use, { shared, sharesAll: true, isLenient })
    return withDefinitions(shaper.shape(node), shared)
  }

  shaper (era: Era, use: Use, overrides?: Partial<ShapeContext>): Shaper {
    return new Shaper({
      graph: this.#graph,
      era,
      ...contextOf(use),
      site: this.#site,
      shared: this.#shared,
      sampleConverterFor: (node, kind) => this.sampleConverter(era, node, kind),
      ...overrides
    })
  }
}

function contextOf (use: Use): { direction: Direction, isQuery: boolean } {
  return { direction: use === 'response' ? use : 'request', isQuery: use === 'query' }
}
