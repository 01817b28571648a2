import { setHidden, withKeywords, type JsonSchema } from '../../model/json-schema.js'
import { codecOf, withCodecOf } from '../../model/typebox.js'
import { cached, isDictionary, isNonEmpty, present, type Dictionary } from '../../model/values.js'
import { ownCodecsOf, receiverOf } from '../analysis/codecs.js'
import type { Link, SchemaGraph } from '../analysis/graph.js'
import { renamesKeysIn } from '../analysis/keys.js'
import { annotationsOnValue, differsIn, partsOf } from '../analysis/parts.js'
import { DEFINITIONS, listOf, mapSubschemas, propertiesOf } from '../analysis/subschemas.js'
import {
  nameIn, removalIn, sameFormatAs, undoneValueChangesOf, type Direction, type Era
} from '../annotations/era.js'
import { idOf, withoutMark } from '../annotations/marks.js'
import type { Site } from '../annotations/site.js'
import type { SampleKind } from '../convert/context.js'
import { shapeFields, shapeRules } from './fields.js'
import { shapeIdOf } from './ids.js'
import { withLaterKeywords } from './later-keywords.js'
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
  /** If set, the result has no codecs but these. */
  keptCodecs?: Set<unknown>
  /** A value with `changed` may then have the rules of any version that has its format. */
  isLenient?: boolean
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
  readonly #sharedIds: Set<string>

  constructor (context: ShapeContext, sharedIds = new Set<string>()) {
    this.#context = context
    this.#sharedIds = sharedIds
  }

  shape (node: JsonSchema): JsonSchema {
    // A schema that only loses its marks is still the same schema, and keeps its `$id`.
    if (!this.#needsShaping(node)) {
      return mapSubschemas(this.#withKeptCodec(withoutMark(node)), (child, keyword) =>
        DEFINITIONS.includes(keyword) ? child : this.shape(child))
    }
    return cached(this.#shaped, node, () => {
      const shaped = this.#context.isLenient ? this.#anyRulesOf(node) : this.#formOf(node)
      const id = idOf(node)
      if (id === undefined || id.startsWith('#')) return shaped
      return withKeywords(shaped, { $id: shapeIdOf(this.#context, node, id) })
    })
  }

  /** Shapes a schema whose value `up` or `into` is going to turn into a value of the receivers. */
  shapeFor (node: JsonSchema, receivers: JsonSchema[]): JsonSchema {
    const { graph } = this.#context
    if (!this.#context.keptCodecs || receivers.length === 0) return this.shape(node)
    const keptCodecs = ownCodecsOf(graph, node, receivers)
    return new Shaper({ ...this.#context, keptCodecs }, this.#sharedIds).shape(node)
  }

  #withKeptCodec (schema: JsonSchema): JsonSchema {
    const { keptCodecs } = this.#context
    return !keptCodecs || keptCodecs.has(codecOf(schema)) ? schema : withCodecOf({}, schema)
  }

  #needsShaping (node: JsonSchema): boolean {
    const { graph, era } = this.#context
    return annotationsOnValue(graph, node).length > 0 || renamesKeysIn(graph, era, node) ||
      graph.reachOf(node).links.some((link) => this.#mustShare(link))
  }

  /** False for a reference that can stay: one to a schema of the app's that has no history. */
  #mustShare ({ scope, target }: Link): boolean {
    const { graph, era, sharesAll } = this.#context
    return sharesAll || scope !== 'shared' || graph.reachOf(target).annotations.length > 0 ||
      renamesKeysIn(graph, era, target)
  }

  /** The one schema that a value has in the era. */
  #formOf (node: JsonSchema): JsonSchema {
    const { graph, era, sampleConverterFor } = this.#context
    const changes = undoneValueChangesOf(node, era)
    if (!isNonEmpty(changes)) return this.#withKeptCodec(this.#rewrite(node))

    const receiver = receiverOf(node, changes)
    const older = this.shapeFor(changes[0].from, present([receiver]))
    // A recursive schema is also shared under its `$id`, and the two have to stay equal.
    if (older.$id !== undefined && graph.isRecursive(changes[0].from)) return older
    const convertExample = (sample: unknown) => sampleConverterFor(node, 'example')(sample)
    const shaped = withLaterKeywords(older, node, changes, convertExample)
    return receiver === undefined ? this.#withKeptCodec(shaped) : shaped
  }

  #anyRulesOf (node: JsonSchema): JsonSchema {
    const own = this.#formOf(node)
    const others = sameFormatAs(node, this.#context.era)
      .map((schema) => schema === node ? this.#rewrite(node) : this.shape(schema))
    if (others.length === 0) return own
    return withKeywords({ anyOf: [own, ...others] }, { default: own.default })
  }

  #rewrite (node: JsonSchema): JsonSchema {
    const { graph, era, direction, sampleConverterFor } = this.#context
    const dropped: JsonSchema = { $id: undefined, definitions: undefined, $defs: undefined }
    // A `Type.Refine` check reads the newest names, so the converter runs it after converting.
    if (differsIn(graph, era, node)) dropped['~refine'] = undefined
    const own = withKeywords(withoutMark(node), dropped)
    const shaped = mapSubschemas(own, (child) => this.shapeFor(child, this.#filledBy(child, node)))
    if (node['~kind'] === 'Cyclic') setHidden(shaped, '$defs', this.#definitionsOf(node))

    const link = graph.linkOf(node)
    if (link !== undefined && this.#mustShare(link)) {
      const lastInPointer = link.reference.replace(/.*\//s, '')
      shaped.$ref = this.#share(link.target, idOf(link.target) ?? lastInPointer)
    }
    if (era.renameKey !== undefined) Object.assign(shaped, shapeRules(era, shaped))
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
    if (era.renameKey !== undefined) {
      if (Array.isArray(node.enum)) shaped.enum = node.enum.map(convertExample)
      if ('const' in node) shaped.const = convertExample(node.const)
    }
    return withKeywords(shaped, convertExamples(node, convertExample))
  }

  /** The fields that the `into` of a field may write to. */
  #filledBy (field: JsonSchema, object: JsonSchema): JsonSchema[] {
    if (removalIn(this.#context.era, field)?.into === undefined) return []
    return listOf(propertiesOf(object).map(([, schema]) => schema)).filter((one) => one !== field)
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
