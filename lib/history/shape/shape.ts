import { createHash } from 'node:crypto'
import { setHidden, withKeywords, type JsonSchema } from '../../model/json-schema.js'
import { isDictionary, type Dictionary } from '../../model/values.js'
import { partsOf } from '../analysis/fields.js'
import type { Link, Reach, SchemaGraph } from '../analysis/graph.js'
import type { Site } from '../analysis/site.js'
import { DEFINITIONS, listOf, mapSubschemas, propertiesOf } from '../analysis/subschemas.js'
import {
  AS_WRITTEN, nameIn, undoneValueChangesOf, type Direction, type Era
} from '../annotations/era.js'
import { annotationsOf, idOf, withoutMark } from '../annotations/marks.js'
import { shapeFields } from './fields.js'
import { convertExamples, type ConvertSample } from './samples.js'

/** Ends the `$id` of a schema in the shape of one era. The documents take it off again. */
export const SHAPE_SUFFIX = /__shape[\da-f]{10}$/

export interface ShapeContext {
  graph: SchemaGraph
  era: Era
  direction: Direction
  isQuery: boolean
  site: Site
  /**
   * Also rewrites the references that could stay, so that the result needs nothing of the app's.
   */
  sharesAll?: boolean
  /** Receives the schemas that the result refers to, which the app must add. */
  shared: Map<string, JsonSchema>
  /** Converts an example or a default of `node` to the era. */
  sampleConverterFor (node: JsonSchema, kind: 'example' | 'default'): ConvertSample
}

/**
 * Rewrites schemas into the shape of one era. Every reference in the result leads to a shared
 * schema.
 */
export class Shaper {
  readonly #context: ShapeContext
  readonly #shaped = new Map<JsonSchema, JsonSchema>()
  readonly #sharing = new Set<string>()

  constructor (context: ShapeContext) {
    this.#context = context
  }

  shape (node: JsonSchema): JsonSchema {
    // Unchanged but for its marks, it can keep its `$id`.
    if (!this.#needsShaping(node)) {
      return mapSubschemas(withoutMark(node), (child, keyword) =>
        DEFINITIONS.includes(keyword) ? child : this.shape(child))
    }
    if (!this.#shaped.has(node)) {
      const [oldest] = undoneValueChangesOf(node, this.#context.era)
      const shaped = oldest === undefined ? this.#rewrite(node) : this.shape(oldest.from)
      const id = idOf(node)
      const isNamed = id !== undefined && !id.startsWith('#')
      const $id = isNamed ? this.#shapeIdOf(node, id) : undefined
      this.#shaped.set(node, $id === undefined ? shaped : withKeywords(shaped, { $id }))
    }
    return this.#shaped.get(node)!
  }

  #needsShaping (node: JsonSchema): boolean {
    const reach = this.#context.graph.reachOf(node)
    return valueSteps(node, reach).length > 0 || reach.links.some((link) => this.#mustShare(link))
  }

  #mustShare ({ scope, target }: Link): boolean {
    const { graph, sharesAll } = this.#context
    return sharesAll || scope !== 'shared' || graph.reachOf(target).annotations.length > 0
  }

  #rewrite (node: JsonSchema): JsonSchema {
    const { graph, era } = this.#context
    const dropped: JsonSchema = { $id: undefined, definitions: undefined, $defs: undefined }
    // A refinement is written for the newest shape, so it runs after the conversion.
    if (differsIn(graph, era, node)) dropped['~refine'] = undefined
    const own = withKeywords(withoutMark(node), dropped)
    const shaped = mapSubschemas(own, (child) => this.shape(child))
    if (node['~kind'] === 'Cyclic') setHidden(shaped, '$defs', this.#definitionsOf(node))

    const link = graph.linkOf(node)
    if (link !== undefined && this.#mustShare(link)) {
      shaped.$ref = this.#share(link.target, idOf(link.target) ?? node.$ref!.split('/').at(-1)!)
    }
    if (node.properties !== undefined) {
      Object.assign(shaped, shapeFields(this.#context, node, shaped.properties!))
      if (shaped.required!.length === 0) delete shaped.required
    }

    if (isDictionary(node.discriminator)) {
      const { propertyName } = node.discriminator as { propertyName: string }
      const parts = partsOf(graph, era, [node, ...listOf(node.oneOf ?? node.anyOf)])
      const tag = parts.flatMap(propertiesOf).find(([name]) => name === propertyName)
      const eraName = nameIn(era, propertyName, tag?.[1])
      shaped.discriminator = { ...node.discriminator, propertyName: eraName }
    }

    const { direction, sampleConverterFor } = this.#context
    if (node.default !== undefined) {
      const kind = direction === 'request' ? 'default' : 'example'
      shaped.default = sampleConverterFor(node, kind)(node.default)
    }
    const convertExample = (sample: unknown) => sampleConverterFor(node, 'example')(sample)
    return withKeywords(shaped, convertExamples(node, convertExample))
  }

  // The compiler of `typebox` 1.x knows no shared schemas.
  #definitionsOf ({ $defs }: JsonSchema): Dictionary {
    const shapes = listOf(Object.values($defs as Dictionary)).map((target) => {
      const $id = this.#shapeIdOf(target, idOf(target)!)
      return [$id, withKeywords(this.shape(target), { $id })]
    })
    return Object.fromEntries(shapes)
  }

  #share (target: JsonSchema, name: string): string {
    const $id = this.#shapeIdOf(target, name)
    if (!this.#sharing.has($id)) {
      this.#sharing.add($id)
      this.#context.shared.set($id, withKeywords(this.shape(target), { $id }))
    }
    return $id
  }

  /** Equal for equal shapes, whichever route, version or direction asks. */
  #shapeIdOf (node: JsonSchema, name: string): string {
    const { graph, era, direction, isQuery } = this.#context
    const reach = graph.reachOf(node)
    const undone = valueSteps(node, reach).filter(era.isUndone)
    const reached = [node, ...reach.links.map(({ target }) => target)]
    const removals = undone.filter((annotation) => annotation.kind === 'removed')
    const identity = [
      reached.map(withoutMark).map(({ $id, ...content }) => [$id, content]),
      undone.map(({ id }) => id).sort(),
      removals.some(({ value, into }) => value ?? into) && direction,
      removals.some(({ hasDefault }) => hasDefault) && [era.isAsWritten],
      undone.some((annotation) => annotation.kind === 'converted' && 'default' in annotation.from) && isQuery
    ]
    const hash = createHash('sha256').update(JSON.stringify(identity)).digest('hex').slice(0, 10)
    return `${name.replace(/[^\w.-]+/g, '_')}__shape${hash}`
  }
}

/** True if a value of `node` is not the same in `era` as for the handler. */
export function differsIn (graph: SchemaGraph, era: Era, node: JsonSchema): boolean {
  const annotations = valueSteps(node, graph.reachOf(node))
  return annotations.some((annotation) => era.isUndone(annotation) && !AS_WRITTEN.isUndone(annotation))
}

// What happens to the field that holds a value does not change the value.
function valueSteps (node: JsonSchema, { annotations }: Reach) {
  const own = (['renamed', 'added', 'removed'] as const).flatMap((kind) => annotationsOf(node, kind))
  return annotations.filter((annotation) => !own.some(({ id }) => id === annotation.id))
}
