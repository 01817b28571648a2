import { types } from 'node:util'
import { refinementsOf, setHidden, type JsonSchema } from '../../model/json-schema.js'
import { present } from '../../model/values.js'
import { partsOf } from '../analysis/fields.js'
import { historyError, inside, type Site } from '../analysis/site.js'
import { itemsOf, listOf } from '../analysis/subschemas.js'
import { areDistinct, matches, signaturesOf, unionsOf, type Signature } from '../analysis/unions.js'
import { AS_WRITTEN, undoneValueChangesOf } from '../annotations/era.js'
import type { Annotation } from '../annotations/marks.js'
import { differsIn } from '../shape/shape.js'
import { checkedBy } from './checks.js'
import type { ConverterContext } from './context.js'
import {
  arrayConverter, chain, ConverterCache, limitingDepth, toJson, type Converter
} from './converter.js'
import { possiblePartsOf, propertiesIn } from './foreign-names.js'
import { objectConverter } from './objects.js'
import { downgradeValue, upgradeValue } from './value-changes.js'

const STRUCTURE = [
  'properties', 'patternProperties', 'additionalProperties', 'items', 'anyOf', 'oneOf'
]

/**
 * Builds the one pass that takes a value between an era and the newest shape, however many annotations
 * lie between them. A branch without history gets no converter, and is passed on as it is.
 */
export class ConverterBuilder {
  readonly #context: ConverterContext
  readonly #cache: ConverterCache

  constructor (context: ConverterContext) {
    this.#context = context
    this.#cache = new ConverterCache(context.direction === 'request' ? limitingDepth : undefined)
  }

  /** For a value that passes all of `schemas`. */
  for (schemas: JsonSchema[], site: Site, isCompleted = false): Converter | undefined {
    return this.#for(schemas, site, [], isCompleted)
  }

  /** `followed` are the unions whose branch is already among the schemas. */
  #for (schemas: JsonSchema[], site: Site, followed: unknown[], isCompleted = false) {
    const { graph, era } = this.#context
    const parts = partsOf(graph, era, schemas)
    if (!this.#mayConvert(parts)) return undefined
    return this.#cache.get([...parts, ...followed, isCompleted], () =>
      this.#refined(this.#build(parts, site, followed, isCompleted), parts))
  }

  /** Runs the refinements that the era's schema had to leave out. */
  #refined (convert: Converter | undefined, parts: JsonSchema[]): Converter | undefined {
    const { graph, era, direction } = this.#context
    const isLeftOut = (part: JsonSchema) =>
      undoneValueChangesOf(part, era).length === 0 && differsIn(graph, era, part)
    const refinements = parts.filter(isLeftOut).flatMap(refinementsOf)
    if (direction === 'response' || refinements.length === 0) return convert
    return chain([convert, checkedBy(setHidden({}, '~refine', refinements))])
  }

  // Even in the newest shape, an object that takes unknown keys must drop other versions' names.
  #mayConvert (
    parts: JsonSchema[],
    annotations = parts.flatMap((part) => this.#context.graph.reachOf(part).annotations)
  ): boolean {
    const { graph, era, direction, sample } = this.#context
    const takesUnknownKeys = direction === 'request' || sample !== undefined ||
      parts.some((part) => graph.reachOf(part).hasOpenObject)
    const hasOwnNames = (annotation: Annotation) =>
      annotation.kind !== 'converted' || propertiesIn(possiblePartsOf(graph, [annotation.from])).size > 0
    return annotations.some((annotation) => era.isUndone(annotation) || (takesUnknownKeys && hasOwnNames(annotation)))
  }

  #build (
    parts: JsonSchema[],
    site: Site,
    followed: unknown[],
    isCompletedOutside: boolean
  ): Converter | undefined {
    const { graph, era, direction } = this.#context
    const converted = parts.find((part) => undoneValueChangesOf(part, era).length > 0)
    if (converted !== undefined) {
      this.#assertStandsAlone(converted, parts, site, followed)
      const convertValue = direction === 'request' ? upgradeValue : downgradeValue
      return convertValue(this.#context, converted, site, (from) => this.for([from], site))
    }

    const union = unionsOf(parts).find((branches) => !followed.includes(branches) &&
      this.#mayConvert(parts, listOf(branches).flatMap((branch) => graph.reachOf(branch).annotations)))
    if (union !== undefined) return this.#union(parts, union, site, [...followed, union])

    const array = this.#array(parts, site)
    const converterFor = this.for.bind(this)
    const context = { ...this.#context, parts, site, isCompletedOutside, converterFor }
    const object = objectConverter(context, followed)
    if (array === undefined || object === undefined) return array ?? object
    return (value, tools) => (Array.isArray(value) ? array : object)(value, tools)
  }

  #assertStandsAlone (converted: JsonSchema, parts: JsonSchema[], site: Site, followed: unknown[]) {
    const { era } = this.#context
    const hasStructure = (part: JsonSchema) =>
      STRUCTURE.some((keyword) => keyword in part && !followed.includes(part[keyword]))
    const isRival = (part: JsonSchema) =>
      part !== converted && (undoneValueChangesOf(part, era).length > 0 || hasStructure(part))
    if (!parts.some(isRival)) return
    throw historyError(site,
      'intersects a converted() schema with another, so neither describes the whole value.',
      'Apply converted() to the intersection.')
  }

  #union (
    parts: JsonSchema[],
    union: unknown[],
    site: Site,
    followed: unknown[]
  ): Converter | undefined {
    const { graph, era, direction } = this.#context
    const source = direction === 'request' ? era : AS_WRITTEN
    const branches = union.map((branch) => {
      const schemas = [...parts, ...listOf(branch)]
      const convert = this.#for(schemas, site, followed)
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

    return (given, tools) => {
      const value = direction === 'response' ? toJson(given) : given
      const fits = (signature: Signature) => matches(signature, value)
      const branch = converting.find(({ signatures }) => signatures.some(fits))
      // A `Date` stays one, since a string's format decides how it is written.
      if (branch === undefined) return given
      return branch.convert!(types.isDate(given) ? given : value, tools)
    }
  }

  #array (parts: JsonSchema[], site: Site): Converter | undefined {
    const items = itemsOf(parts)
    const converterOf = (schemas: JsonSchema[]) => this.for(schemas, inside(site, 'items'))
    const leading = items.leading.map(converterOf)
    const rest = converterOf(items.rest)
    return present([...leading, rest]).length > 0 ? arrayConverter(leading, rest) : undefined
  }
}
