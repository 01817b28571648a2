import { isJsonSchema, type GetSchema, type JsonSchema } from '../../model/json-schema.js'
import { followPointer } from '../../model/references.js'
import { cached, type NonEmpty } from '../../model/values.js'
import type { Annotation } from '../annotations/kinds.js'
import { formerSchemasOf, idOf, isMarked, markOf } from '../annotations/marks.js'
import { DEFINITIONS, forEachSubschema } from './subschemas.js'

/** A resolved `$ref`. */
export interface Link {
  /** As it is written. */
  reference: string
  target: JsonSchema
  /**
   * Where the target is. `shared`: it was added with `addSchema`. `enclosing`: the reference stands
   * inside it. `local`: elsewhere in the same schema, such as under `definitions`.
   */
  scope: 'shared' | 'enclosing' | 'local'
}

/** All that a schema has at any depth, through subschemas, references and `from`. */
export interface Reach {
  annotations: Annotation[]
  links: Link[]
  nodes: JsonSchema[]
  /** Some object has `additionalProperties` or `patternProperties`, whatever their value. */
  hasRuleForUnknownKeys: boolean
}

/** The schemas that a reference may be relative to, innermost first. */
type Bases = NonEmpty<JsonSchema>

/** One schema of a route, with its references resolved as Ajv will resolve them. */
export class SchemaGraph {
  readonly root: JsonSchema
  /** False for most schemas: no helper has touched any part of it. */
  hasMarks = false
  readonly #getSchema: GetSchema
  readonly #links = new Map<JsonSchema, Link>()
  readonly #reaches = new Map<JsonSchema, Reach>()
  readonly #byId = new Map<string, JsonSchema>()
  readonly #seen = new Set<JsonSchema>()
  readonly #references: { node: JsonSchema, reference: string, bases: Bases }[] = []

  constructor (root: JsonSchema, getSchema: GetSchema) {
    this.root = root
    this.#getSchema = getSchema
    this.#collect(root, [root])
    // Resolving a reference to a shared schema adds that schema's own references to the list.
    for (const { node, reference, bases } of this.#references) {
      const link = this.#resolve(reference, bases)
      if (link !== undefined) this.#links.set(node, link)
    }
  }

  /** All annotations that apply to a value of the root. */
  get annotations (): Annotation[] {
    return this.reachOf(this.root).annotations
  }

  linkOf (node: JsonSchema): Link | undefined {
    return this.#links.get(node)
  }

  /** True if a value of `node` can nest without end. */
  isRecursive (node: JsonSchema): boolean {
    return this.reachOf(node).links.some(({ target }) =>
      this.reachOf(target).links.some((inner) => inner.target === target))
  }

  reachOf (start: JsonSchema): Reach {
    return cached(this.#reaches, start, () => {
      const nodes = [...this.#nodesFrom(start)]
      return {
        annotations: [...new Set(nodes.flatMap((node) => markOf(node).annotations))],
        links: nodes.flatMap((node) => this.#links.get(node) ?? []),
        nodes,
        hasRuleForUnknownKeys: nodes.some(hasRuleForUnknownKeys)
      }
    })
  }

  #nodesFrom (start: JsonSchema): Set<JsonSchema> {
    const nodes = new Set([start])
    // A Set's iterator also visits what is added on the way.
    for (const node of nodes) {
      forEachSubschema(node, (child, keyword) => {
        if (!DEFINITIONS.includes(keyword)) nodes.add(child)
      })
      for (const from of formerSchemasOf(node)) nodes.add(from)
      const link = this.#links.get(node)
      if (link !== undefined) nodes.add(link.target)
    }
    return nodes
  }

  /** Notes every `$id` and `$ref` in a schema. */
  #collect (node: JsonSchema, outer: Bases): void {
    if (this.#seen.has(node)) return
    this.#seen.add(node)
    const id = idOf(node)
    if (id !== undefined && !this.#byId.has(id)) this.#byId.set(id, node)

    const isBase = node.$id !== undefined && !node.$id.startsWith('#')
    const bases: Bases = isBase ? [node, ...outer] : outer
    if (node.$ref !== undefined) this.#references.push({ node, reference: node.$ref, bases })
    const older = isMarked(node) ? formerSchemasOf(node) : []
    const collectOlder = (from: JsonSchema) => this.#collect(from, [from, ...bases])
    // An envelope holds the very schema that it is put around, and shares that schema's references
    // to itself. They mean the schema without the envelope, so they are noted there first.
    if (isBase) older.filter((from) => holdsId(from, node.$id)).forEach(collectOlder)
    forEachSubschema(node, (child) => this.#collect(child, bases))
    older.forEach(collectOlder)
    this.hasMarks ||= isMarked(node)
  }

  /** Undefined for a reference that leads nowhere, which Fastify's compiler will report. */
  #resolve (reference: string, bases: Bases): Link | undefined {
    const [written = '', fragment = ''] = reference.split('#')
    const base = bases[0].$id
    const isUrl = written !== '' && URL.canParse(written, base)
    const id = isUrl ? new URL(written, base).href : written

    const enclosing = id === '' ? bases : bases.filter(({ $id }) => $id === id)
    const isEnclosed = enclosing.length > 0
    const shared = isEnclosed ? undefined : this.#getSchema(id) ?? this.#getSchema(written)
    if (isJsonSchema(shared)) this.#collect(shared, [shared])

    // `#name` refers to the schema with that `$id`, and `#/a/b` is a JSON pointer.
    const isAnchor = /^[^/]/.test(fragment)
    const target = (isEnclosed ? enclosing : [shared ?? this.#byId.get(id)])
      .map((base) => isAnchor ? this.#byId.get(`#${fragment}`) : followPointer(base, fragment))
      .find(isJsonSchema)
    if (target === undefined) return undefined
    if (shared !== undefined) return { reference, target, scope: 'shared' }
    return { reference, target, scope: bases.includes(target) ? 'enclosing' : 'local' }
  }
}

function hasRuleForUnknownKeys (node: JsonSchema): boolean {
  return 'additionalProperties' in node || 'patternProperties' in node
}

function holdsId (schema: JsonSchema, id: string | undefined): boolean {
  const children: JsonSchema[] = []
  forEachSubschema(schema, (child) => children.push(child))
  return children.some((child) => child.$id === id || holdsId(child, id))
}
