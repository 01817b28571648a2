import { setHidden, withKeywords, type JsonSchema } from '../../model/json-schema.js'
import { cached, isDictionary, type Dictionary } from '../../model/values.js'
import type { Link, SchemaGraph } from '../analysis/graph.js'
import { annotationsOnValue, differsIn, partsOf } from '../analysis/parts.js'
import { DEFINITIONS, listOf, mapSubschemas, propertiesOf } from '../analysis/subschemas.js'
import { nameIn, undoneValueChangesOf, type Direction, type Era } from '../annotations/era.js'
import { idOf, withoutMark } from '../annotations/marks.js'
import type { Site } from '../annotations/site.js'
import type { SampleKind } from '../convert/context.js'
import { shapeFields } from './fields.js'
import { shapeIdOf } from './ids.js'
import { convertExamples, type ConvertSample } from './samples.js'

export interface ShapeContext {
  graph: SchemaGraph
  era: Era
  direction: Direction
  isQuery: boolean
  site: Site
  /** Receives the shapes that the result refers to, by `$id`. The app has to add them. */
  shared: Map<string, JsonSchema>
  /** Puts even the shared schemas that have no history into `shared`, so that it holds them all. */
  sharesAll?: boolean
  /** Converts an example or a default of `node` to the era. */
  sampleConverterFor (node: JsonSchema, kind: SampleKind): ConvertSample
}

/**
 * Rewrites schemas into their shape in one era: plain JSON Schema, without marks. Every reference
 * in the result leads to a shared schema, since a local target may have moved or been renamed.
 */
export class Shaper {
  readonly #context: ShapeContext
  readonly #shaped = new Map<JsonSchema, JsonSchema>()
  readonly #sharedIds = new Set<string>()

  constructor (context: ShapeContext) {
    this.#context = context
  }

  shape (node: JsonSchema): JsonSchema {
    // A schema that only loses its marks is still the same schema, and keeps its `$id`.
    if (!this.#needsShaping(node)) {
      return mapSubschemas(withoutMark(node), (child, keyword) =>
        DEFINITIONS.includes(keyword) ? child : this.shape(child))
    }
    return cached(this.#shaped, node, () => {
      const [oldest] = undoneValueChangesOf(node, this.#context.era)
      const shaped = oldest === undefined ? this.#rewrite(node) : this.shape(oldest.from)
      const id = idOf(node)
      if (id === undefined || id.startsWith('#')) return shaped
      return withKeywords(shaped, { $id: shapeIdOf(this.#context, node, id) })
    })
  }

  #needsShaping (node: JsonSchema): boolean {
    const { graph } = this.#context
    return annotationsOnValue(graph, node).length > 0 ||
      graph.reachOf(node).links.some((link) => this.#mustShare(link))
  }

  /** False for a reference that can stay: one to a schema of the app's that has no history. */
  #mustShare ({ scope, target }: Link): boolean {
    const { graph, sharesAll } = this.#context
    return sharesAll || scope !== 'shared' || graph.reachOf(target).annotations.length > 0
  }

  #rewrite (node: JsonSchema): JsonSchema {
    const { graph, era, direction, sampleConverterFor } = this.#context
    const dropped: JsonSchema = { $id: undefined, definitions: undefined, $defs: undefined }
    // A `Type.Refine` check reads the newest names, so the converter runs it after converting.
    if (differsIn(graph, era, node)) dropped['~refine'] = undefined
    const own = withKeywords(withoutMark(node), dropped)
    const shaped = mapSubschemas(own, (child) => this.shape(child))
    if (node['~kind'] === 'Cyclic') setHidden(shaped, '$defs', this.#definitionsOf(node))

    const link = graph.linkOf(node)
    if (link !== undefined && this.#mustShare(link)) {
      const lastInPointer = link.reference.replace(/.*\//s, '')
      shaped.$ref = this.#share(link.target, idOf(link.target) ?? lastInPointer)
    }
    if (shaped.properties !== undefined) {
      const { properties, required } = shapeFields(this.#context, node, shaped.properties)
      Object.assign(shaped, { properties, required })
      if (required.length === 0) delete shaped.required
    }
    if (isDictionary(node.discriminator)) {
      shaped.discriminator = this.#discriminatorOf(node, node.discriminator)
    }

    if (node.default !== undefined) {
      const kind = direction === 'request' ? 'default' : 'example'
      shaped.default = sampleConverterFor(node, kind)(node.default)
    }
    const convertExample = (sample: unknown) => sampleConverterFor(node, 'example')(sample)
    return withKeywords(shaped, convertExamples(node, convertExample))
  }

  /** OpenAPI's `discriminator` names a field, which the era may call something else. */
  #discriminatorOf (union: JsonSchema, discriminator: Dictionary): Dictionary {
    const { graph, era } = this.#context
    const propertyName = discriminator.propertyName as string
    const parts = partsOf(graph, era, [union, ...listOf(union.oneOf ?? union.anyOf)])
    const tag = parts.flatMap(propertiesOf).find(([name]) => name === propertyName)
    return { ...discriminator, propertyName: nameIn(era, propertyName, tag?.[1]) }
  }

  /** The compiler of `typebox` 1.x knows no shared schemas, so a `Type.Cyclic` carries its own. */
  #definitionsOf ({ $defs }: JsonSchema): Dictionary {
    const shapes = listOf(Object.values($defs as Dictionary)).map((target) => {
      const $id = shapeIdOf(this.#context, target, idOf(target)!)
      return [$id, withKeywords(this.shape(target), { $id })]
    })
    return Object.fromEntries(shapes)
  }

  /** Puts the shape of a reference's target into `shared`, and returns its `$id`. */
  #share (target: JsonSchema, name: string): string {
    const $id = shapeIdOf(this.#context, target, name)
    if (!this.#sharedIds.has($id)) {
      // Noted first, since a recursive target comes back here while it is shaped.
      this.#sharedIds.add($id)
      this.#context.shared.set($id, withKeywords(this.shape(target), { $id }))
    }
    return $id
  }
}
