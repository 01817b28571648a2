import { isJsonSchema, type GetSchema, type JsonSchema } from '../../model/json-schema.js'
import { annotationsOf, idOf, isMarked, markOf, type Annotation } from '../annotations/marks.js'
import { DEFINITIONS, followPointer, forEachSubschema } from './subschemas.js'

export interface Link {
  target: JsonSchema
  /** `shared`: added with `addSchema`. `enclosing`: a schema that the reference is part of. */
  scope: 'shared' | 'enclosing' | 'local'
}

/** What can be reached from a schema, itself included. */
export interface Reach {
  annotations: Annotation[]
  links: Link[]
  /** Some object on the way says what to do with properties that it does not name. */
  hasOpenObject: boolean
}

/** A route's schema with its references resolved. */
export class SchemaGraph {
  readonly root: JsonSchema
  /** False for most schemas: no helper has touched any part of it. */
  hasMarks = false
  readonly #getSchema: GetSchema
  readonly #links = new Map<JsonSchema, Link>()
  readonly #reaches = new Map<JsonSchema, Reach>()
  readonly #byId = new Map<string, JsonSchema>()
  readonly #seen = new Set<JsonSchema>()
  readonly #references: { node: JsonSchema, bases: JsonSchema[] }[] = []

  constructor (root: JsonSchema, getSchema: GetSchema) {
    this.root = root
    this.#getSchema = getSchema
    this.#collect(root, [root])
    // Resolving a reference to a shared schema adds that schema's own references to the list.
    for (const { node, bases } of this.#references) {
      const link = this.#resolve(node.$ref!, bases)
      if (link !== undefined) this.#links.set(node, link)
    }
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
    if (!this.#reaches.has(start)) {
      const nodes = new Set([start])
      for (const node of nodes) {
        forEachSubschema(node, (child, keyword) => {
          if (!DEFINITIONS.includes(keyword)) nodes.add(child)
        })
        for (const { from } of annotationsOf(node, 'converted')) nodes.add(from)
        if (this.#links.has(node)) nodes.add(this.#links.get(node)!.target)
      }
      this.#reaches.set(start, {
        annotations: [...new Set([...nodes].flatMap((node) => markOf(node).annotations))],
        links: [...nodes].flatMap((node) => this.#links.get(node) ?? []),
        hasOpenObject: [...nodes].some(hasRuleForUnknownKeys)
      })
    }
    return this.#reaches.get(start)!
  }

  /** `bases` are the schemas that a reference here may be relative to, innermost first. */
  #collect (node: JsonSchema, outer: JsonSchema[]): void {
    if (this.#seen.has(node)) return
    this.#seen.add(node)
    const id = idOf(node)
    if (id !== undefined && !this.#byId.has(id)) this.#byId.set(id, node)

    const bases = node.$id === undefined || node.$id.startsWith('#') ? outer : [node, ...outer]
    if (node.$ref !== undefined) this.#references.push({ node, bases })
    forEachSubschema(node, (child) => this.#collect(child, bases))
    if (!isMarked(node)) return
    this.hasMarks = true
    for (const { from } of annotationsOf(node, 'converted')) this.#collect(from, [from, ...bases])
  }

  #resolve (reference: string, bases: JsonSchema[]): Link | undefined {
    const [written, fragment = ''] = reference.split('#') as [string, string?]
    const base = bases[0]!.$id
    const id = written !== '' && URL.canParse(written, base) ? new URL(written, base).href : written

    const enclosing = id === '' ? bases : bases.filter(({ $id }) => $id === id)
    const isEnclosed = enclosing.length > 0
    const shared = isEnclosed ? undefined : this.#getSchema(id) ?? this.#getSchema(written)
    if (isJsonSchema(shared)) this.#collect(shared, [shared])

    const anchored = /^[^/]/.test(fragment)
    const target = (isEnclosed ? enclosing : [shared ?? this.#byId.get(id)])
      .map((base) => anchored ? this.#byId.get(`#${fragment}`) : followPointer(base, fragment))
      .find(isJsonSchema)
    if (target === undefined) return undefined
    if (shared !== undefined) return { target, scope: 'shared' }
    return { target, scope: bases.includes(target) ? 'enclosing' : 'local' }
  }
}

function hasRuleForUnknownKeys (node: JsonSchema): boolean {
  return 'additionalProperties' in node || 'patternProperties' in node
}
