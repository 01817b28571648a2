import type { JsonSchema } from '../../model/json-schema.js'
import { isDictionary, toList, type Dictionary } from '../../model/values.js'
import { partsOf } from '../analysis/fields.js'
import type { SchemaGraph } from '../analysis/graph.js'
import { inside, type Site } from '../analysis/site.js'
import { isOpen, itemsOf, listOf, patternsOf } from '../analysis/subschemas.js'
import { matches, signaturesOf, unionsOf, type Signature } from '../analysis/unions.js'
import { AS_WRITTEN, NEWEST, removalIn, type Era } from '../annotations/era.js'
import { annotationsOf } from '../annotations/marks.js'
import {
  arrayConverter, ConverterCache, toJson, wrapUserFunction, type Converter
} from './converter.js'
import { propertiesIn } from './foreign-names.js'
import { responseObjectConverter, type FieldPlan, type RestPlan } from './generate.js'

/** Values that a serializer writes as they are. */
const IS_AS_SENT: Dictionary<(value: unknown) => boolean> = {
  string: (value) => typeof value === 'string',
  integer: Number.isInteger,
  number: Number.isFinite,
  boolean: (value) => typeof value === 'boolean'
}

/**
 * Makes of the handler's value what the newest version would send: filtered, coerced and with its
 * defaults. It follows objects and arrays itself, and leaves any doubt to the route's serializer.
 */
export class ProjectionBuilder {
  readonly #graph: SchemaGraph
  readonly #era: Era
  readonly #standalone: (node: JsonSchema) => JsonSchema
  readonly #cache = new ConverterCache()

  /** A removed field is kept if `era` still has it. */
  constructor (graph: SchemaGraph, era: Era, standalone: (node: JsonSchema) => JsonSchema) {
    this.#graph = graph
    this.#era = era
    this.#standalone = standalone
  }

  for (schemas: JsonSchema[], site: Site, followed: unknown[] = []): Converter {
    const parts = partsOf(this.#graph, NEWEST, schemas)
    const build = () => this.#build(schemas, parts, site, followed)
    return this.#cache.get([...parts, ...followed], build)!
  }

  #build (schemas: JsonSchema[], parts: JsonSchema[], site: Site, followed: unknown[]): Converter {
    const serialized = () => serializedBy(() => schemas.length === 1
      ? this.#standalone(schemas[0]!)
      : allOfStandalone(schemas.map(this.#standalone)))

    const union = unionsOf(parts).find((branches) => !followed.includes(branches))
    if (union !== undefined) return this.#union(parts, union, site, followed, serialized())
    const { type, nullable, ...others } = Object.assign({}, ...parts) as JsonSchema
    const types = toList(type ?? (others.properties && 'object') ?? (others.items && 'array'))
    const [only, second] = types.length === 1 ? types : types.filter((name) => name !== 'null')
    if (only === undefined) return 'const' in others ? serialized() : throughJson
    if (second !== undefined || 'if' in others) return serialized()

    const project = this.#ofType(only as string, parts, site, serialized())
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
      if (removal === undefined && annotationsOf(schemas[0], 'removed').length > 0) return []
      const fieldSite = inside(site, 'properties', name)
      const fallback = schemas[0]?.default
      const fill = removal?.value
        ? wrapUserFunction(removal.value, 'value', fieldSite.label)
        : fallback === undefined ? undefined : () => fallback
      return [{ from: name, to: name, convert: this.for(schemas, fieldSite), fill }]
    })

    const project = responseObjectConverter(plans, this.#rest(parts, fields, site), true)
    if (!parts.some((part) => this.#graph.isRecursive(part))) return project

    // What `down` passes on meets this again at each level, and is not copied again.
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
      known: { has: (key) => fields.has(key) || !(takesAny || matching(key)) },
      converterFor: (key) => matching(key)?.project ?? additional,
      converts: true
    }
  }

  #union (
    parts: JsonSchema[],
    union: unknown[],
    site: Site,
    outer: unknown[],
    serialized: Converter
  ): Converter {
    const followed = [...outer, union]
    const branches = union.map((branch) => {
      const schemas = [...parts, ...listOf(branch)]
      const signatures = signaturesOf(this.#graph, AS_WRITTEN, schemas, followed)
      return { signatures, project: this.for(schemas, site, followed) }
    })

    return (value, tools) => {
      const fits = (signature: Signature) => matches(signature, value)
      const fitting = branches.filter(({ signatures }) => signatures.some(fits))
      const isCertain = fitting.length === 1 && toJson(value) === value
      return (isCertain ? fitting[0]!.project : serialized)(value, tools)
    }
  }
}

function throughJson (value: unknown): unknown {
  if (typeof value !== 'object' || value === null) return value
  return JSON.parse(JSON.stringify(value))
}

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

/** Their references all lead to the root, so their definitions move there. */
function allOfStandalone (schemas: JsonSchema[]): JsonSchema {
  return {
    definitions: Object.assign({}, ...schemas.map(({ definitions }) => definitions)),
    allOf: schemas.map(({ definitions, ...schema }) => schema)
  }
}
