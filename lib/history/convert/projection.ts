import type { JsonSchema } from '../../model/json-schema.js'
import { isDictionary, toList, type Dictionary } from '../../model/values.js'
import type { SchemaGraph } from '../analysis/graph.js'
import { partsOf, propertiesIn } from '../analysis/parts.js'
import { inside, isOpen, itemsOf, listOf, patternsOf, unionsOf } from '../analysis/subschemas.js'
import { matches, signaturesOf, type Signature } from '../analysis/unions.js'
import { AS_WRITTEN, CODE, removalIn, type Era } from '../annotations/era.js'
import { removalOf } from '../annotations/marks.js'
import type { Site } from '../annotations/site.js'
import { ConverterCache } from './cache.js'
import { arrayConverter, toJson } from './combinators.js'
import type { Converter } from './converter.js'
import { responseObjectConverter, type FieldPlan, type RestPlan } from './generate.js'
import { wrapUserFunction } from './user-functions.js'

/** For each type: true for a value that the serializer writes without coercing it. */
const IS_AS_SENT: Dictionary<(value: unknown) => boolean> = {
  string: (value) => typeof value === 'string',
  integer: Number.isInteger,
  number: Number.isFinite,
  boolean: (value) => typeof value === 'boolean'
}

/**
 * Builds projections. A projection turns the handler's value into what the newest version would
 * send: filtered, coerced and with its defaults. `down` is given that, and so never a secret.
 *
 * Serializing the value and parsing the text would do, but is slow. So a projection walks objects
 * and arrays itself, and takes that way only for a value whose outcome it cannot be sure of.
 */
export class ProjectionBuilder {
  readonly #graph: SchemaGraph
  readonly #era: Era
  readonly #standalone: (node: JsonSchema) => JsonSchema
  readonly #cache = new ConverterCache<Converter>()

  /**
   * @param era a removed field is kept if this era still has it
   * @param standalone gives a schema that holds all that it refers to, for the serializer
   */
  constructor (graph: SchemaGraph, era: Era, standalone: (node: JsonSchema) => JsonSchema) {
    this.#graph = graph
    this.#era = era
    this.#standalone = standalone
  }

  /** @param decidedUnions the unions whose chosen branch is already among `schemas` */
  for (schemas: JsonSchema[], site: Site, decidedUnions: unknown[] = []): Converter {
    const parts = partsOf(this.#graph, CODE, schemas)
    return this.#cache.get([...parts, ...decidedUnions], () => {
      const serialized = serializedBy(() => allOf(schemas.map(this.#standalone)))
      const union = unionsOf(parts).find((branches) => !decidedUnions.includes(branches))
      if (union === undefined) return this.#withoutUnion(parts, site, serialized)
      return this.#union(parts, union, site, [...decidedUnions, union], serialized)
    })
  }

  #withoutUnion (parts: JsonSchema[], site: Site, serialized: Converter): Converter {
    const { type, nullable, ...others } = Object.assign({}, ...parts) as JsonSchema
    // The serializer infers a missing type in the same way.
    const types = toList(type ?? (others.properties && 'object') ?? (others.items && 'array'))
    const [only, second] = types.length === 1 ? types : types.filter((name) => name !== 'null')
    if (only === undefined) return 'const' in others ? serialized : throughJson
    if (second !== undefined || 'if' in others) return serialized

    const project = this.#ofType(only as string, parts, site, serialized)
    const isNullable = nullable === true || types.includes('null')
    return isNullable ? (value, tools) => value === null ? null : project(value, tools) : project
  }

  #ofType (type: string, parts: JsonSchema[], site: Site, serialized: Converter): Converter {
    if (type === 'object') {
      const project = this.#object(parts, site)
      return (value, tools) => (isDictionary(value) ? project : serialized)(value, tools)
    }
    if (type === 'array') {
      const { leading, rest } = itemsOf(parts)
      const itemOf = (schemas: JsonSchema[]) => this.for(schemas, inside(site, 'items'))
      const project = arrayConverter(leading.map(itemOf), itemOf(rest))
      return (value, tools) => (Array.isArray(value) ? project : serialized)(value, tools)
    }
    const constant = parts.find((part) => 'const' in part)
    const isAsSent = constant ? (value: unknown) => value === constant.const : IS_AS_SENT[type]
    return (value, tools) => isAsSent?.(value) ? value : serialized(value, tools)
  }

  #object (parts: JsonSchema[], site: Site): Converter {
    const fields = propertiesIn(parts)
    const plans = [...fields].flatMap(([name, schemas]): FieldPlan[] => {
      const removal = removalIn(this.#era, schemas[0])
      if (removal === undefined && removalOf(schemas[0]) !== undefined) return []
      const fieldSite = inside(site, 'properties', name)
      const fallback = schemas[0]?.default
      const fill = removal?.value
        ? wrapUserFunction(removal.value, 'value', fieldSite.label)
        : fallback === undefined ? undefined : () => fallback
      return [{ from: name, to: name, convert: this.for(schemas, fieldSite), fill }]
    })

    const project = responseObjectConverter(plans, this.#rest(parts, fields, site), true)
    if (!parts.some((part) => this.#graph.isRecursive(part))) return project

    // In a recursive schema, each level's `down` is given a projection of all the levels below.
    // Remembering what is projected already keeps that linear.
    const done = new WeakSet<object>()
    return (value, tools) => {
      if (done.has(value as object)) return value
      const projected = project(value, tools)
      if (isDictionary(projected)) done.add(projected)
      return projected
    }
  }

  #rest (parts: JsonSchema[], fields: Map<string, unknown>, site: Site): RestPlan | undefined {
    if (!parts.some(isOpen)) return undefined
    const projectorOf = (schemas: unknown) => this.for(listOf(schemas), inside(site, 'items'))
    const patterns = patternsOf(parts)
      .map(({ pattern, schema }) => ({ pattern, project: projectorOf(schema) }))
    const takesAny = parts.some((part) => part.additionalProperties)
    const additional = projectorOf(parts.map((part) => part.additionalProperties))
    const matching = (key: string) => patterns.find(({ pattern }) => pattern.test(key))

    return {
      skipped: { has: (key) => fields.has(key) || !(takesAny || matching(key)) },
      converterFor: (key) => matching(key)?.project ?? additional,
      converts: true
    }
  }

  #union (
    parts: JsonSchema[],
    union: unknown[],
    site: Site,
    decidedUnions: unknown[],
    serialized: Converter
  ): Converter {
    const branches = union.map((branch) => {
      const schemas = [...parts, ...listOf(branch)]
      const signatures = signaturesOf(this.#graph, AS_WRITTEN, schemas, decidedUnions)
      return { signatures, project: this.for(schemas, site, decidedUnions) }
    })

    return (value, tools) => {
      const fits = (signature: Signature) => matches(signature, value)
      const [fitting, another] = branches.filter(({ signatures }) => signatures.some(fits))
      const isCertain = fitting !== undefined && another === undefined && toJson(value) === value
      return (isCertain ? fitting.project : serialized)(value, tools)
    }
  }
}

function throughJson (value: unknown): unknown {
  if (typeof value !== 'object' || value === null) return value
  return JSON.parse(JSON.stringify(value))
}

/** The slow way: has the route's serializer write the value, and reads the text back. */
function serializedBy (schemaOf: () => JsonSchema): Converter {
  let schema: JsonSchema | undefined
  return (value, { serializerOf }) => {
    if (serializerOf === undefined) return throughJson(value)
    const text = serializerOf(schema ??= schemaOf())(value)
    try {
      return JSON.parse(text)
    } catch {
      // The route's serializer writes another format.
      return throughJson(value)
    }
  }
}

/** Joins standalone schemas. They refer to `#/definitions`, so theirs move to the new root. */
function allOf (schemas: JsonSchema[]): JsonSchema {
  const [only, another] = schemas
  if (only !== undefined && another === undefined) return only
  return {
    definitions: Object.assign({}, ...schemas.map(({ definitions }) => definitions)),
    allOf: schemas.map(({ definitions, ...schema }) => schema)
  }
}
