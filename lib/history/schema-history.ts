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
import { AS_WRITTEN, CODE, eraOf, lineageOf, type Era } from './annotations/era.js'
import { isConverted } from './annotations/kinds.js'
import { historyError, type Site } from './annotations/site.js'
import { Builders, type Use } from './builders.js'
import { changesBetween, type ChangelogEntry } from './changes/changes.js'
import { checkedBy } from './convert/checks.js'
import { chain } from './convert/combinators.js'
import { toolsOf, type Converter } from './convert/converter.js'
import { convertedPlacesIn, type ConvertedPlace } from './examples.js'
import { convertExamples, type ConvertSample } from './shape/samples.js'
import type { Shaper } from './shape/shape.js'
import { zodShapeOf } from './zod/adapters.js'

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
 * One schema under one versioning. For each version, given by its index, it has two things: the
 * schema's shape there, and a converter. Versions between two changes share both.
 */
export class SchemaHistory {
  /** The index of each version in which the schema changed. */
  readonly changes: number[]
  readonly #graph: SchemaGraph
  readonly #site: Site
  readonly #versioning: Versioning | undefined
  readonly #builders: Builders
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
    this.#builders = new Builders(graph, site, shared)
    this.#asWritten = this.#builders.shaper(AS_WRITTEN, 'request')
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
      const zod = this.#builders.zodContext(era, use)
      if (zod !== undefined) return zodShapeOf(zod, convert)
      if (use !== 'response' && convert) return this.#requestShape(era, use, convert)
      const schema = this.schemaAt(version, use)
      if (use !== 'response') return { convert, schema }
      return { convert, schema: this.#builders.orLenient(schema, era) }
    })
  }

  converterAt (version: number, use: Use): Converter | undefined {
    const converters = this.#builders.converters(this.#eraAt(version), use)
    return converters.for([this.#graph.root], this.#site)
  }

  schemaAt (version: number, use: Use): JsonSchema {
    return cached(this.#schemas, this.#keyOf(version, use), () =>
      this.#builders.shaper(this.#eraAt(version), use).shape(this.#graph.root))
  }

  /** The response's shape, with everything that it refers to inside it. */
  standaloneAt (version: number): JsonSchema {
    return this.#builders.sendable(this.#eraAt(version), this.#graph.root)
  }

  /** Converts an example of the whole schema. */
  exampleConverterAt (version: number): ConvertSample {
    const era = this.#eraAt(version)
    return (sample) => this.#builders.sampleConverter(era, this.#graph.root, 'example')(sample)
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

    const converters = this.#builders.converters(era, 'response')
    const library = this.#builders.library(AS_WRITTEN, 'query')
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
      this.#builders.converters(era, 'request').for([node], this.#site)
    return convertedPlacesIn(this.#graph, era).map(({ node, ...place }) => ({
      ...place,
      toClient: (value) => this.#builders.sampleConverter(era, node, 'example')(value),
      toCode: (value) => upgraderOf(node)!(value, trusting())
    }))
  }

  describeChangesIn (version: number): ChangelogEntry[] {
    return cached(this.#changelogs, version, () => {
      const [before, after] = [this.#eraAt(version - 1), this.#eraAt(version)]
      return changesBetween(this.#graph, before, after, this.#builders.describer())
    })
  }

  /** Equal for versions that undo the same changes. */
  #keyOf (version: number, use: Use): string {
    return `${use} ${this.changes.filter((index) => index > version).length}`
  }

  #eraAt (version: number): Era {
    return this.#versioning === undefined ? CODE : eraOf(this.#site, this.#versioning, version)
  }

  /** The shape of a request that is converted after it has been validated. */
  #requestShape (era: Era, use: Use, upgrade: Converter): Shape {
    const graph = this.#graph
    const { keptCodecs, decoder } = this.#builders.checks(era)
    const needsSentKeys = movesDefaults(graph, era)
    const convert = Object.assign(chain([upgrade, decoder()])!, { needsSentKeys })
    const shaper = this.#builders.shaper(era, use, { keptCodecs })
    return { convert, schema: shaper.shape(graph.root) }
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
