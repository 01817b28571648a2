import { setHidden, withKeywords, type JsonSchema } from '../../model/json-schema.js'
import { cached, toList, type Dictionary } from '../../model/values.js'
import {
  childOf, childrenOf, fieldsOf, innerOf, isZod, mayBeAbsent, typeOf, type ZodSchema
} from '../../model/zod.js'
import type { Renaming } from '../analysis/keys.js'
import { outlineOf } from '../analysis/subschemas.js'
import { isValueChange, type Annotation, type ValueChange } from '../annotations/kinds.js'
import { valueChangesOf, withMark } from '../annotations/marks.js'
import { historyError, type Site } from '../annotations/site.js'
import { renamesZodKeys, verifyLibraryKeys } from './keys.js'
import { leafOf } from './leaves.js'
import {
  annotationsIn, annotationsOnValueOf, layersOf, olderSchemaOf, ownAnnotationsOf,
  ownValueChangesOf, type ZodAnnotation
} from './marks.js'

const SKELETON = '~skeleton'

/** One change of a value, as both the engine and Zod know it. */
export interface Stage {
  change: ValueChange
  older: ZodSchema
  /** The schema that the helper was given. */
  given: ZodSchema
  /** All changes of the same value. */
  stack: ValueChange[]
}

/**
 * A Zod schema's structure as JSON Schema, with its annotations as the marks that the rest of
 * `history` reads. It has no limits and no defaults, since Zod applies those, and it never
 * validates a value or reaches a document.
 */
export class Skeleton {
  readonly zod: ZodSchema
  readonly root: JsonSchema
  /** The Zod schema of each field's node. */
  readonly fields = new Map<JsonSchema, ZodSchema>()
  /** By the node of each `from`. */
  readonly stages = new Map<JsonSchema, Stage>()
  readonly #site: Site
  readonly #nodes = new Map<ZodSchema, JsonSchema>()
  readonly #schemas = new Map<JsonSchema, ZodSchema[]>()
  /** The schemas that are being read, with the name of each that turns out to contain itself. */
  readonly #open = new Map<ZodSchema, string | undefined>()
  readonly #definitions: Dictionary<JsonSchema | undefined> = {}

  constructor (zod: ZodSchema, site: Site) {
    this.zod = zod
    this.#site = site
    const placed = this.#placed(zod)
    const root = withKeywords(placed, { definitions: this.#definitions })
    this.root = setHidden(this.#note(root, this.schemasOf(placed).reverse()), SKELETON, this)
  }

  /** The skeleton that `root`, or a copy of it, belongs to. */
  static of (root: JsonSchema): Skeleton | undefined {
    return root[SKELETON] as Skeleton | undefined
  }

  /** The node of any schema in the tree. */
  nodeOf (schema: ZodSchema): JsonSchema {
    const known = this.#nodes.get(schema)
    if (known !== undefined) return known
    if (this.#open.has(schema)) return this.#referTo(schema)

    this.#open.set(schema, undefined)
    const node = ownValueChangesOf(schema)
      .reduce((newer, change) => this.#withChange(newer, change), this.#structureOf(schema))
    const name = this.#open.get(schema)
    if (name !== undefined) this.#definitions[name] = node
    this.#open.delete(schema)
    this.#nodes.set(schema, node)
    return this.#note(node, [schema])
  }

  /** The Zod schemas that a node stands for, outermost first. */
  schemasOf (node: JsonSchema): ZodSchema[] {
    return toList(this.#schemas.get(node)).reverse()
  }

  /** @param schemas innermost first */
  #note (node: JsonSchema, schemas: ZodSchema[]): JsonSchema {
    cached(this.#schemas, node, () => []).push(...schemas)
    return node
  }

  #referTo (schema: ZodSchema): JsonSchema {
    const name = this.#open.get(schema) ?? `level${Object.keys(this.#definitions).length}`
    this.#open.set(schema, name)
    this.#definitions[name] = undefined
    return { $ref: `#/definitions/${name}` }
  }

  /** A node of its own, with the annotations of the field that the schema is, or claims to be. */
  #placed (schema: ZodSchema): JsonSchema {
    const layers = layersOf(schema)
    const annotations = layers.flatMap((layer, depth) => ownAnnotationsOf(layer)
      .filter((annotation) => !isValueChange(annotation))
      .map((annotation) => fieldChangeOf(annotation, layers.slice(0, depth))))
    const node = this.nodeOf(schema)
    const placed = annotations.length > 0 ? withMark(node, { annotations }) : withKeywords(node)
    return this.#note(placed, layers.filter((layer) => this.#nodes.get(layer) === node).reverse())
  }

  #withChange (node: JsonSchema, annotation: ZodAnnotation<ValueChange>): JsonSchema {
    const { given } = annotation
    const older = olderSchemaOf(annotation)
    // The engine only has to know that there is a default.
    const from = withKeywords(this.#placed(older), { default: hasDefault(older) || undefined })
    // `pick`, `extend` and the like keep an object's mark, and `verify` must notice them.
    const outline = outlineOf(typeOf(given) === 'object' ? this.#structureOf(given) : node)
    const facts = { isOptional: mayBeAbsent(older), wasRequired: !mayBeAbsent(given) }
    const change = { ...annotation, ...facts, from, outline }

    this.#note(from, [older])
    const stack = [...valueChangesOf(node), change]
    this.stages.set(from, { change, older, given, stack })
    for (const earlier of stack) this.stages.get(earlier.from)!.stack = stack
    return withMark(node, { annotations: [change] })
  }

  #structureOf (schema: ZodSchema): JsonSchema {
    const children = () => childrenOf(schema).map((child) => this.#placed(child))
    switch (typeOf(schema)) {
      case 'object':
        return this.#objectOf(schema)
      case 'array':
        return { type: 'array', items: this.nodeOf(childOf(schema, 'element')) }
      case 'tuple': {
        const items = children()
        const additionalItems = childOf(schema, 'rest') ? items.pop() : undefined
        return { type: 'array', items, additionalItems }
      }
      case 'record':
        return { type: 'object', additionalProperties: children()[0] }
      case 'union':
        return { anyOf: children() }
      case 'intersection':
        return { allOf: children() }
      case 'nullable':
        return { anyOf: [this.nodeOf(childOf(schema, 'innerType')), { type: 'null' }] }
      case 'pipe':
        return this.#pipeOf(schema)
    }
    const inner = innerOf(schema)
    if (inner !== undefined) return this.nodeOf(inner)
    if (childrenOf(schema).flatMap(annotationsIn).length === 0) return leafOf(schema)
    throw historyError(this.#site,
      `has history inside z.${typeOf(schema)}(), which JSON cannot hold.`,
      'Use an array or a record.')
  }

  #objectOf (object: ZodSchema): JsonSchema {
    const fields = [...fieldsOf(object)]
    const properties = Object.fromEntries(fields.map(([name, field]) => {
      const node = this.#placed(field)
      this.fields.set(node, field)
      return [name, node]
    }))
    const required = fields.filter(([, field]) => isRequired(field)).map(([name]) => name)
    const node = { type: 'object', properties, required }

    const others = childOf(object, 'catchall')
    if (others === undefined) return node
    const rules: Dictionary<boolean> = { never: false, unknown: true, any: true }
    return { ...node, additionalProperties: rules[typeOf(others)] ?? this.#placed(others) }
  }

  /** A client's value meets the first schema of a pipe, and may be anything by the second. */
  #pipeOf (pipe: ZodSchema): JsonSchema {
    const [first, second] = [childOf(pipe, 'in'), childOf(pipe, 'out')]
    if (annotationsOnValueOf(second).length === 0) return this.nodeOf(first)
    throw historyError(this.#site,
      'has history in the second schema of a pipe, a codec or z.preprocess, which no client sees.',
      'Put it on the first, or wrap the whole in converted().')
  }
}

export function hasDefault (schema: ZodSchema): boolean {
  const inner = innerOf(schema)
  return 'defaultValue' in schema._zod.def || (inner !== undefined && hasDefault(inner))
}

/** A field that Zod would fill in counts as required if `added` has a default for old clients. */
function isRequired (field: ZodSchema): boolean {
  const layers = layersOf(field)
  const annotations = layers.flatMap(ownAnnotationsOf)
  if (annotations.some(({ kind }) => kind === 'removed')) return false
  const hasOwnDefault = annotations.some((one) => 'default' in one && one.default !== undefined)
  const isFilledIn = hasDefault(field) || layers.every((layer) => typeOf(layer) !== 'optional')
  return !mayBeAbsent(field) || (hasOwnDefault && isFilledIn)
}

/** @param around the schemas that were put around the annotated one afterwards */
function fieldChangeOf ({ given, ...annotation }: ZodAnnotation, around: ZodSchema[]): Annotation {
  // `removed` makes its field optional, and `partial` does so once more.
  const isPartial = annotation.kind === 'removed' &&
    around.filter((layer) => typeOf(layer) === 'optional').length > 1
  const ofRemoved = 'hasDefault' in annotation &&
    { hasDefault: [...around, given].some(hasDefault) }
  return { ...annotation, ...ofRemoved, wasRequired: !mayBeAbsent(given) && !isPartial }
}

const skeletons = new WeakMap<ZodSchema, Skeleton>()
const unreadable = new WeakSet<ZodSchema>()

/**
 * Undefined for a schema without history.
 * @param schema of any library
 * @param renaming the versions in which `renameKeys` applies to the schema
 */
export function skeletonOf (schema: unknown, site: Site, renaming: Renaming[]) {
  const hasHelpers = isZod(schema) && isAnnotated(schema)
  if (renaming.length > 0) {
    if (unreadable.has(schema as ZodSchema)) {
      throw historyError(site,
        'has a z.lazy that cannot be read yet, so "renameKeys" cannot follow it.',
        'Define all of it before the route.')
    }
    verifyLibraryKeys(schema, renaming, site)
  }
  const zod = schema as ZodSchema
  const hasHistory = hasHelpers || renaming.some((version) => renamesZodKeys(version, zod))
  return hasHistory ? cached(skeletons, zod, () => new Skeleton(zod, site)) : undefined
}

function isAnnotated (schema: ZodSchema): boolean {
  try {
    return annotationsIn(schema).length > 0
  } catch {
    // A lazy schema may refer to one that is not defined yet. `hasLateHistory` looks again.
    unreadable.add(schema)
    return false
  }
}

/** True for a schema with history that could not be read when its route was added. */
export function hasLateHistory (schema: ZodSchema): boolean {
  try {
    return unreadable.has(schema) && annotationsIn(schema).length > 0
  } catch {
    // It makes a new schema at every level, without end.
    return false
  }
}
