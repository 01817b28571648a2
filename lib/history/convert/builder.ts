import { types } from 'node:util'
import { refinementsOf, setHidden, type JsonSchema } from '../../model/json-schema.js'
import { isNonEmpty, present } from '../../model/values.js'
import { conditionsOf } from '../analysis/fields.js'
import { renamesKeysIn } from '../analysis/keys.js'
import {
  differsIn, hasOlderForm, partsOf, possiblePartsOf, propertiesIn
} from '../analysis/parts.js'
import { inside, itemsOf, listOf, unionsOf } from '../analysis/subschemas.js'
import { matches, signaturesOf, standsOut, type Signature } from '../analysis/unions.js'
import { AS_WRITTEN, undoneValueChangesOf } from '../annotations/era.js'
import { isValueChange, type Annotation } from '../annotations/kinds.js'
import { historyError, type Site } from '../annotations/site.js'
import { ConverterCache, limitingDepth } from './cache.js'
import { checkedBy } from './checks.js'
import { arrayConverter, chain, toJson } from './combinators.js'
import type { ConverterContext, Surroundings } from './context.js'
import { Rejection, type Converter } from './converter.js'
import { objectConverter } from './objects.js'
import { downgradeValue, upgradeValue } from './value-changes.js'

const STRUCTURE = [
  'properties', 'patternProperties', 'additionalProperties', 'items', 'anyOf', 'oneOf'
]

/** Where a value stands while its converter is built. */
interface Position extends Required<Surroundings> {
  site: Site
  /** The unions whose chosen branch is already among the value's schemas. */
  decidedUnions: unknown[]
}

/**
 * Builds the one pass that takes a value between an era and the newest shape, however many versions
 * lie between them. A value without history gets no converter, and is passed on as it is.
 */
export class ConverterBuilder {
  readonly #context: ConverterContext
  readonly #cache: ConverterCache

  constructor (context: ConverterContext) {
    this.#context = context
    this.#cache = new ConverterCache(context.direction === 'request' ? limitingDepth : undefined)
  }

  /** The converter for a value that passes all of `schemas`. */
  for (schemas: JsonSchema[], site: Site, around: Surroundings = {}): Converter | undefined {
    const { isCompletedOutside = false, alternatives = [] } = around
    return this.#for(schemas, { site, decidedUnions: [], isCompletedOutside, alternatives })
  }

  #for (schemas: JsonSchema[], given: Position): Converter | undefined {
    const { graph, era } = this.#context
    const parts = partsOf(graph, era, schemas)
    const alternatives = this.#renamesKeys(given.alternatives) ? given.alternatives : []
    const position = { ...given, alternatives }
    const mayConvert = this.#renamesKeys([...parts, ...alternatives]) || this.#hasWork(parts, parts)
    if (!mayConvert) return undefined

    const { decidedUnions, isCompletedOutside } = position
    const identity = [...parts, ...decidedUnions, isCompletedOutside, ...new Set(alternatives)]
    return this.#cache.get(identity, () => this.#refined(this.#build(parts, position), parts))
  }

  #renamesKeys (schemas: JsonSchema[]): boolean {
    const { graph, era } = this.#context
    return schemas.some((schema) => renamesKeysIn(graph, era, schema))
  }

  /**
   * A `Type.Refine` callback is written for the newest names, so the era's schema leaves it out.
   * This runs it after `convert`.
   */
  #refined (convert: Converter | undefined, parts: JsonSchema[]): Converter | undefined {
    const { graph, era, direction } = this.#context
    const isLeftOut = (part: JsonSchema) => !hasOlderForm(part, era) && differsIn(graph, era, part)
    const refinements = parts.filter(isLeftOut).flatMap(refinementsOf)
    if (direction === 'response' || refinements.length === 0) return convert
    return chain([convert, checkedBy(setHidden({}, '~refine', refinements))])
  }

  /**
   * False if no annotation inside `schemas` needs a converter. Even in the code's shape, a key that
   * belongs to another version has to be dropped, wherever no serializer will drop it.
   * @param parts all that describe the value: `schemas` may be only the branches of one union
   */
  #hasWork (schemas: JsonSchema[], parts: JsonSchema[]): boolean {
    const { graph, era, direction, sample, library } = this.#context
    const strayKeysSurvive = direction === 'request' || (sample ?? library) !== undefined ||
      parts.some((part) => graph.reachOf(part).hasRuleForUnknownKeys)
    const mayLeaveStrayKeys = (annotation: Annotation) => !isValueChange(annotation) ||
      propertiesIn(possiblePartsOf(graph, [annotation.from])).size > 0
    const needsWork = (annotation: Annotation) =>
      era.isUndone(annotation) || (strayKeysSurvive && mayLeaveStrayKeys(annotation))
    return schemas.some((schema) => graph.reachOf(schema).annotations.some(needsWork))
  }

  #build (parts: JsonSchema[], position: Position): Converter | undefined {
    const { graph, era, direction } = this.#context
    const { site, decidedUnions, alternatives } = position
    for (const part of parts) {
      const changes = undoneValueChangesOf(part, era)
      if (!isNonEmpty(changes)) continue
      this.#assertStandsAlone(part, parts, position)
      const convertValue = direction === 'request' ? upgradeValue : downgradeValue
      const convertInsideOldest = this.for([changes[0].from], site)
      return convertValue(this.#context, { node: part, site, changes, convertInsideOldest })
    }

    const union = unionsOf(parts).find((branches) =>
      !decidedUnions.includes(branches) && this.#picksBranch(parts, branches, decidedUnions))
    if (union !== undefined) {
      const decided = [...decidedUnions, union]
      return this.#union(parts, union, { site, alternatives, decidedUnions: decided })
    }

    const conditions = conditionsOf(graph, era, parts, decidedUnions, alternatives)
    const array = this.#array(parts, conditions, site)
    const converterFor = this.for.bind(this)
    const objectContext = { ...this.#context, ...position, parts, converterFor }
    const object = objectConverter(objectContext, conditions)
    if (array === undefined || object === undefined) return array ?? object
    return (value, tools) => (Array.isArray(value) ? array : object)(value, tools)
  }

  /**
   * `converted` and `changed` replace a value's whole schema, so no other part may describe a piece
   * of that value.
   */
  #assertStandsAlone (replaced: JsonSchema, parts: JsonSchema[], position: Position): void {
    const { site, decidedUnions } = position
    const hasStructure = (part: JsonSchema) =>
      STRUCTURE.some((keyword) => keyword in part && !decidedUnions.includes(part[keyword]))
    const isRival = (part: JsonSchema) =>
      part !== replaced && (hasOlderForm(part, this.#context.era) || hasStructure(part))
    if (!parts.some(isRival)) return
    throw historyError(site,
      'intersects a converted() schema with another, so neither describes the whole value.',
      'Apply converted() to the intersection.')
  }

  /** Where only `renameKeys` applies, branches that look alike are converted as one object. */
  #picksBranch (parts: JsonSchema[], union: unknown[], decidedUnions: unknown[]): boolean {
    if (this.#hasWork(listOf(union), parts)) return true
    if (!this.#renamesKeys(listOf(union))) return false
    const all = this.#signaturesOf(parts, union, [...decidedUnions, union])
    return all.every((_, at) => standsOut(all, at))
  }

  /** For each branch of a union. */
  #signaturesOf (parts: JsonSchema[], union: unknown[], decidedUnions: unknown[]): Signature[][] {
    const { graph, era, direction } = this.#context
    // A request comes in the client's shape, and a response in the handler's.
    const source = direction === 'request' ? era : AS_WRITTEN
    return union.map((branch) =>
      signaturesOf(graph, source, [...parts, ...listOf(branch)], decidedUnions))
  }

  /** Picks a value's branch by its signature, and converts the value as that branch says. */
  #union (
    parts: JsonSchema[],
    union: unknown[],
    position: Omit<Position, 'isCompletedOutside'>
  ): Converter | undefined {
    const { era, direction, library } = this.#context
    const { site, decidedUnions } = position
    const all = this.#signaturesOf(parts, union, decidedUnions)
    const branches = all.map((signatures, at) => {
      const schemas = [...parts, ...listOf(union[at])]
      return { signatures, convert: this.#for(schemas, { ...position, isCompletedOutside: false }) }
    })

    const converting = branches.flatMap(({ convert, signatures }, at) => {
      if (convert === undefined) return []
      if (standsOut(all, at)) return { convert, signatures }
      throw historyError(site,
        `is a union with history whose branches cannot be told apart in ${era.name}.`,
        'Give each branch a required literal property, or wrap the union in converted().')
    })
    if (converting.length === 0) return undefined

    // No validator has seen such a request yet, and it might pass in the code's shape.
    const mustFit = library !== undefined && direction === 'request'
    return (given, tools) => {
      const value = direction === 'response' ? toJson(given) : given
      const fits = (signature: Signature) => matches(signature, value)
      const branch = converting.find(({ signatures }) => signatures.some(fits))
      if (branch === undefined) {
        if (!mustFit || branches.some(({ signatures }) => signatures.some(fits))) return given
        throw new Rejection('it fits no branch of its union')
      }
      // A `Date` is passed on as a `Date`: the schema's `format` decides how it becomes text.
      return branch.convert(types.isDate(given) ? given : value, tools)
    }
  }

  #array (parts: JsonSchema[], conditions: JsonSchema[], site: Site): Converter | undefined {
    const items = itemsOf(parts)
    const conditional = itemsOf(conditions)
    const alternatives = [...conditional.leading.flat(), ...conditional.rest]
    const converterOf = (schemas: JsonSchema[]) =>
      this.for(schemas, inside(site, 'items'), { alternatives })
    const leading = items.leading.map(converterOf)
    const rest = converterOf(items.rest)
    return present([...leading, rest]).length > 0 ? arrayConverter(leading, rest) : undefined
  }
}
