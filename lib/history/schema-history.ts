import { withKeywords, type JsonSchema } from '../model/json-schema.js'
import { cached, type Dictionary } from '../model/values.js'
import type { ZodSchema } from '../model/zod.js'
import type { Versioning } from '../declare/versioning.js'
import { fieldsOf } from './analysis/fields.js'
import type { SchemaGraph } from './analysis/graph.js'
import { renamesKeysIn } from './analysis/keys.js'
import { warnOfUnknownMembers } from './analysis/members.js'
import { hasOlderForm, partsOf } from './analysis/parts.js'
import { intoOf, movesDefaults } from './analysis/presence.js'
import { verify } from './analysis/verify.js'
import { AS_WRITTEN, CODE, eraOf, lineageOf, type Direction, type Era } from './annotations/era.js'
import { isChanged, isConverted } from './annotations/kinds.js'
import { historyError, type Site } from './annotations/site.js'
import { changesBetween, type ChangelogEntry } from './changes/changes.js'
import { jsonDescriber, zodDescriber } from './changes/describers.js'
import { ConverterBuilder } from './convert/builder.js'
import { checkedBy } from './convert/checks.js'
import { chain } from './convert/combinators.js'
import type { Library, SampleKind } from './convert/context.js'
import { toolsOf, type Converter } from './convert/converter.js'
import { ProjectionBuilder } from './convert/projection.js'
import { convertedPlacesIn, type ConvertedPlace } from './examples.js'
import { checksOf } from './shape/checks.js'
import { withLenientForm } from './shape/lenient.js'
import { convertExamples, sampleConverter, type ConvertSample } from './shape/samples.js'
import { Shaper, type ShapeContext } from './shape/shape.js'
import { withDefinitions } from './shape/standalone.js'
import { zodShapeOf } from './zod/adapters.js'
import { requestJudger } from './zod/judges.js'
import { zodLibrary } from './zod/parsers.js'
import { zodShaper, type ZodContext } from './zod/shapes.js'
import { Skeleton } from './zod/skeleton.js'

/** One schema in one version. */
export interface Shape {
  schema: JsonSchema | ZodSchema
  /** Between this shape and the newest, in the direction asked for. Undefined if not needed. */
  convert?: Converter
}

/**
 * A field of the query string, as one version has it. An alias's `query` and `rename.query` options
 * use the newest names and values, but the request is validated in the version's.
 */
export interface SuppliedField {
  /** Undefined if the version lacks the field. */
  eraName?: string
  /** Gives a supplied value the version's form. */
  down?: (value: unknown) => unknown
  /** Validates a supplied value in the newest shape, which the version's schema cannot do. */
  check: Converter
}

export interface ExampleConversion extends Omit<ConvertedPlace, 'node'> {
  toClient: ConvertSample
  toCode: ConvertSample
}

/**
 * What a schema is used for. A body may be a partial update, which must get no defaults. A query
 * never is, and so has a use of its own.
 */
export type Use = Direction | 'query'

/**
 * One schema under one versioning. For each version, given by its index, it has two things: the
 * schema's shape there, and a converter. Versions between two changes share both.
 */
export class SchemaHistory {
  /** The index of each version in which the schema changed. */
  readonly changes: number[]
  readonly #graph: SchemaGraph
  readonly #site: Site
  readonly #versioning: Versioning | undefined
  readonly #shared: Map<string, JsonSchema>
  readonly #shapes = new Map<string, Shape>()
  readonly #changelogs = new Map<number, ChangelogEntry[]>()
  readonly #schemas = new Map<string, JsonSchema>()
  /** Shapes as the handler sees them: the newest, plus the fields that were removed. */
  readonly #asWritten: Shaper

  /** @param shared receives the shapes that the results refer to, by `$id` */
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
    const byHelpers = graph.annotations.map(this.#eraAt(0).indexOf)
    this.changes = [...new Set([...byHelpers, ...keyChangesIn(graph, versioning)])]
  }

  /** True if a version has the very schema that the app wrote. */
  isAsWrittenAt (version: number): boolean {
    const graph = this.#graph
    return graph.annotations.length === 0 && !renamesKeysIn(graph, this.#eraAt(version), graph.root)
  }

  /** True if the code's schema allows no value but null, and `converted` gives a version one. */
  fillsEmptyBodyAt (version: number): boolean {
    const era = this.#eraAt(version)
    const parts = partsOf(this.#graph, era, [this.#graph.root])
    const isEmpty = ({ type, enum: members }: JsonSchema) =>
      type === 'null' || (Array.isArray(members) && members.length === 0)
    return parts.some((part) => isEmpty(part) && lineageOf(part, era).some(isConverted))
  }

  shapeAt (version: number, use: Use): Shape {
    return cached(this.#shapes, this.#keyOf(version, use), () => {
      const era = this.#eraAt(version)
      if (use === 'response') warnOfUnknownMembers(this.#graph, era, this.#site)
      const convert = this.converterAt(version, use)
      const zod = this.#zodContext(era, use)
      if (zod !== undefined) return zodShapeOf(zod, convert)
      if (use !== 'response' && convert) return this.#requestShape(era, use, convert)
      const schema = this.schemaAt(version, use)
      return { convert, schema: use === 'response' ? this.#orLenient(schema, era) : schema }
    })
  }

  converterAt (version: number, use: Use): Converter | undefined {
    return this.#converters(this.#eraAt(version), use).for([this.#graph.root], this.#site)
  }

  schemaAt (version: number, use: Use): JsonSchema {
    return cached(this.#schemas, this.#keyOf(version, use), () =>
      this.#shaper(this.#eraAt(version), use).shape(this.#graph.root))
  }

  /** The response's shape, with everything that it refers to inside it. */
  standaloneAt (version: number): JsonSchema {
    return this.#sendable(this.#eraAt(version), this.#graph.root)
  }

  /** Converts an example of the whole schema. */
  exampleConverterAt (version: number): ConvertSample {
    const era = this.#eraAt(version)
    return (sample) => this.#sampleConverter(era, this.#graph.root, 'example')(sample)
  }

  /** An OpenAPI media type that has this schema, with schema and examples in a version's shape. */
  mediaAt (version: number, use: Use, media: Dictionary): Dictionary {
    const examples = convertExamples(media, this.exampleConverterAt(version))
    return withKeywords(media, { ...examples, schema: this.schemaAt(version, use) })
  }

  /** The fields of a query string that a version lacks, or that its conversion may alter. */
  suppliedFieldsAt (version: number): Map<string, SuppliedField> {
    const era = this.#eraAt(version)
    const parts = partsOf(this.#graph, era, [this.#graph.root])
    const isUnion = (part: JsonSchema) => 'anyOf' in part || 'oneOf' in part
    if (parts.some((part) => hasOlderForm(part, era) || isUnion(part))) {
      throw historyError(this.#site,
        'has history as a whole, so an entry cannot supply or rename single keys.',
        'Put the history on the fields of one object.')
    }

    const converters = this.#converters(era, 'response')
    const library = this.#library(AS_WRITTEN, 'query')
    const fields = fieldsOf(parts, era, this.#site)
    const mayBeMovedInto = fields.some((field) => intoOf(field, era))
    return new Map(fields.flatMap(({ name, eraName, schemas, schema }) => {
      const convert = converters.for(schemas, this.#site)
      if (eraName === name && convert === undefined && !mayBeMovedInto) return []
      const down = convert && ((value: unknown) => convert(value, toolsOf()))
      const check = library?.parserOf(schema) ?? checkedBy(this.#asWritten.shape(schema))
      return [[name, { eraName, down, check }]]
    }))
  }

  /** For the contract check: each converted value, with its examples and its two converters. */
  conversionsAt (version: number): ExampleConversion[] {
    const era = this.#eraAt(version)
    // Only the result matters here, and the example is taken to be valid.
    const trusting = () => toolsOf({ validatorOf: () => () => true })
    const upgraderOf = (node: JsonSchema) =>
      this.#converters(era, 'request').for([node], this.#site)
    return convertedPlacesIn(this.#graph, era).map(({ node, ...place }) => ({
      ...place,
      toClient: (value) => this.#sampleConverter(era, node, 'example')(value),
      toCode: (value) => upgraderOf(node)!(value, trusting())
    }))
  }

  describeChangesIn (version: number): ChangelogEntry[] {
    return cached(this.#changelogs, version, () => {
      const skeleton = Skeleton.of(this.#graph.root)
      const describer = skeleton
        ? zodDescriber(skeleton, (zod, era) => zodShaper(this.#zodContext(era, 'request')!)(zod))
        : jsonDescriber((node, era) =>
          this.#shaper(era, 'request', { shared: new Map() }).shape(node))
      return changesBetween(this.#graph, this.#eraAt(version - 1), this.#eraAt(version), describer)
    })
  }

  /** Equal for versions that undo the same changes. */
  #keyOf (version: number, use: Use): string {
    return `${use} ${this.changes.filter((index) => index > version).length}`
  }

  #eraAt (version: number): Era {
    return this.#versioning === undefined ? CODE : eraOf(this.#site, this.#versioning, version)
  }

  #converters (era: Era, use: Use, sample?: SampleKind): ConverterBuilder {
    const graph = this.#graph
    const projections = new ProjectionBuilder(graph, era, (node) =>
      this.#sendable({ ...AS_WRITTEN, indexOf: era.indexOf }, node))
    const library = this.#library(era, use)
    return new ConverterBuilder({
      graph,
      era,
      ...contextOf(use),
      sample,
      library,
      tracksSentKeys: movesDefaults(graph, era),
      checkFor: library?.checkFor ?? this.#checks(era).afterConversion,
      projectorFor: (node, site) => library ? (value) => value : projections.for([node], site)
    })
  }

  /** Undefined unless the schema is the skeleton of a Zod schema. */
  #zodContext (era: Era, use: Use): ZodContext | undefined {
    const graph = this.#graph
    const skeleton = Skeleton.of(graph.root)
    return skeleton && {
      skeleton,
      graph,
      era,
      ...contextOf(use),
      site: this.#site,
      sampleConverterFor: (node, kind) => this.#sampleConverter(era, node, kind)
    }
  }

  #library (era: Era, use: Use): Library | undefined {
    const zod = this.#zodContext(era, use)
    return zod && zodLibrary(zod, requestJudger(zod))
  }

  #checks (era: Era) {
    return checksOf(this.#graph, era, (other, keptCodecs) =>
      this.#shaper(other, 'request', { keptCodecs }))
  }

  /** The shape of a request that is converted after it has been validated. */
  #requestShape (era: Era, use: Use, upgrade: Converter): Shape {
    const graph = this.#graph
    const { keptCodecs, decoder } = this.#checks(era)
    const needsSentKeys = movesDefaults(graph, era)
    const convert = Object.assign(chain([upgrade, decoder()])!, { needsSentKeys })
    return { convert, schema: this.#shaper(era, use, { keptCodecs }).shape(graph.root) }
  }

  /** A sample is a value written in a schema: an example or a default. */
  #sampleConverter (era: Era, node: JsonSchema, kind: SampleKind): ConvertSample {
    try {
      return sampleConverter(this.#converters(era, 'response', kind).for([node], this.#site))
    } catch {
      // To drop other versions' field names from a sample, a union's branches must be told apart,
      // which a response does not always need. Where they cannot be, the sample keeps those names.
      return sampleConverter(this.#converters(era, 'response').for([node], this.#site))
    }
  }

  /** A schema for a serializer, which holds all that it refers to. */
  #sendable (era: Era, node: JsonSchema): JsonSchema {
    return this.#orLenient(this.#standalone(era, node), era, node)
  }

  #orLenient (shape: JsonSchema, era: Era, node = this.#graph.root): JsonSchema {
    if (!this.#graph.reachOf(node).annotations.some(isChanged)) return shape
    return withLenientForm(shape, () => this.#standalone(era, node, true))
  }

  #standalone (era: Era, node: JsonSchema, isLenient = false): JsonSchema {
    const shared = new Map<string, JsonSchema>()
    const use = era.isAsWritten ? 'request' : 'response'
    const shaper = this.#shaper(era, use, { shared, sharesAll: true, isLenient })
    return withDefinitions(shaper.shape(node), shared)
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

/** The index of each version in which `renameKeys` gives some property of the schema a new name. */
function keyChangesIn (graph: SchemaGraph, versioning: Versioning | undefined): number[] {
  const versions = versioning?.versions ?? []
  return versions.slice(1).flatMap((version, before) => {
    const pair = [version, versions[before]!]
    const differs = version.renameKey !== versions[before]!.renameKey
    return differs && pair.some((one) => renamesKeysIn(graph, one, graph.root)) ? version.index : []
  })
}

function contextOf (use: Use): { direction: Direction, isQuery: boolean } {
  return { direction: use === 'response' ? use : 'request', isQuery: use === 'query' }
}
