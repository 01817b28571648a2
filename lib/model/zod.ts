import { cached, present, type Dictionary } from './values.js'

// Zod 4 describes each schema by a plain `_zod.def`, and copies one with `clone`. That is enough to
// read and rewrite an app's schemas with the app's own Zod, so nothing here imports it.

export interface ZodSchema {
  _zod: {
    def: ZodDef
    /** Set if an object may lack a field of this schema. */
    optin?: string
    run: Run
  }
  clone (def: ZodDef, params?: { parent: boolean }): ZodSchema
  meta? (): Dictionary | undefined
  meta? (data: Dictionary): ZodSchema
  optional (): ZodSchema
  or (other: ZodSchema): ZodSchema
  safeParse (value: unknown): { data?: unknown, error?: { issues: Issue[] } }
}

export interface ZodDef extends Dictionary {
  type: string
  checks?: { _zod: { def: { check: string } } }[]
}

/** Parses or encodes a value in place. Every method of Zod, and every outer schema, calls this. */
export type Run = (payload: Payload, context: object) => Payload

export interface Payload {
  value: unknown
  issues: Issue[]
}

export interface Issue {
  code?: string
  message?: string
  path?: PropertyKey[]
  /** The check or schema that raised it. */
  inst?: unknown
}

export function isZod (value: unknown): value is ZodSchema {
  return typeof value === 'object' && value !== null && '_zod' in value
}

/** `zod/mini` has neither the methods nor the metadata that a version's shape is made with. */
export function isClassicZod (value: unknown): value is ZodSchema {
  return isZod(value) && 'meta' in value
}

export const typeOf = (schema: ZodSchema) => schema._zod.def.type

/** `z.preprocess` is a pipe that begins with its function. */
export function isPreprocess (schema: ZodSchema): boolean {
  return typeOf(schema) === 'pipe' && typeOf(childOf(schema, 'in')) === 'transform'
}

export function mayBeAbsent (schema: ZodSchema): boolean {
  // Zod calls the function of `z.preprocess` for a missing field too, and so leaves it to the rest.
  return (isPreprocess(schema) ? childOf(schema, 'out') : schema)._zod.optin !== undefined
}

export const isCodec = (schema: ZodSchema) => 'reverseTransform' in schema._zod.def

// A getter may give a new schema each time, and the walks of a tree go by identity.
const fieldsByObject = new WeakMap<ZodSchema, Map<string, ZodSchema>>()
const targetsByLazy = new WeakMap<ZodSchema, ZodSchema>()

export function fieldsOf (object: ZodSchema): Map<string, ZodSchema> {
  return cached(fieldsByObject, object, () =>
    new Map(Object.entries({ ...object._zod.def.shape as Dictionary<ZodSchema> })))
}

/** The schema that `.optional()`, `z.lazy()` or the like stands around. */
export function innerOf (schema: ZodSchema): ZodSchema | undefined {
  const { type, innerType, getter } = schema._zod.def
  if (type !== 'lazy') return innerType as ZodSchema | undefined
  return cached(targetsByLazy, schema, getter as () => ZodSchema)
}

/** The child under one key of a schema's `def`, such as an array's `element`. */
export const childOf = (schema: ZodSchema, key: string) => schema._zod.def[key] as ZodSchema

const CHILD_KEYS = [
  'innerType', 'element', 'options', 'items', 'rest', 'left', 'right', 'in', 'out', 'valueType',
  'catchall'
]

export function childrenOf (schema: ZodSchema): ZodSchema[] {
  if (typeOf(schema) === 'lazy') return present([innerOf(schema)])
  const children = CHILD_KEYS.flatMap((key) => schema._zod.def[key]).filter(isZod)
  return [...fieldsOf(schema).values(), ...children]
}

/** The schema and all inside it, each once. */
export function nodesOf (root: ZodSchema, next = childrenOf): ZodSchema[] {
  const nodes = new Set([root])
  // A Set's iterator also visits what is added on the way.
  for (const node of nodes) next(node).forEach((child) => nodes.add(child))
  return [...nodes]
}

export type Rewrite = (schema: ZodSchema) => ZodSchema

/** The changes to a schema's `def` that put `rewrite` of each child in its place. */
export function mapChildren (schema: ZodSchema, rewrite: Rewrite): Dictionary {
  const { def } = schema._zod
  if (def.type === 'lazy') return { getter: () => rewrite(innerOf(schema)!) }
  const map = (child: unknown): unknown => Array.isArray(child)
    ? child.map(map)
    : isZod(child) ? rewrite(child) : child
  const changes = CHILD_KEYS.filter((key) => key in def).map((key) => [key, map(def[key])])
  if (def.type !== 'object') return Object.fromEntries(changes)

  const fields = [...fieldsOf(schema)]
  const shape = lazyShape(fields.map(([name, field]) => [name, () => rewrite(field)]))
  return { ...Object.fromEntries(changes), shape }
}

/** An object's `shape`. Each field is made on first use, so that it may hold the object itself. */
export function lazyShape (fields: [name: string, make: () => ZodSchema][]): Dictionary<ZodSchema> {
  const descriptors = fields.map(([name, make]) => {
    let field: ZodSchema | undefined
    return [name, { enumerable: true, configurable: true, get: () => (field ??= make()) }]
  })
  return Object.defineProperties({}, Object.fromEntries(descriptors))
}

/** A schema's `def` with changes. Its getters are not called. */
function defWith (schema: ZodSchema, changes: object): ZodDef {
  // A lazy schema keeps the result of its getter on its `def`.
  const { _cachedInner, ...own } = Object.getOwnPropertyDescriptors(schema._zod.def)
  const descriptors = { ...own, ...Object.getOwnPropertyDescriptors(changes) }
  return Object.defineProperties({} as ZodDef, descriptors)
}

// Zod wants an id only once in its registry, so a copy's is kept here, for our documents.
const idsOfCopies = new WeakMap<ZodSchema, unknown>()
const originalsOfTwins = new WeakMap<ZodSchema, ZodSchema>()

/** A copy with more keys in its `def`. To Zod's registries and documents it is the same schema. */
export function twinOf (schema: ZodSchema, keys: object = {}): ZodSchema {
  const twin = schema.clone(defWith(schema, keys), { parent: true })
  originalsOfTwins.set(twin, originalOf(schema))
  return twin
}

/** The schema that `twinOf` was given. Any other schema is its own. */
export function originalOf (schema: ZodSchema): ZodSchema {
  return originalsOfTwins.get(schema) ?? schema
}

/** The name that `.meta({ id })` gave a schema, or the schema that it is a copy of. */
export function idOf (schema: ZodSchema): unknown {
  return idsOfCopies.get(schema) ?? schema.meta?.()?.id
}

/**
 * A changed copy, with the schema's description and other metadata.
 * @param metaChanges a key that is `undefined` here is left out
 */
export function copyOf (schema: ZodSchema, changes: object = {}, metaChanges: Dictionary = {}) {
  const meta = Object.entries({ ...schema.meta?.(), id: undefined, ...metaChanges })
    .filter(([, value]) => value !== undefined)
  const bare = schema.clone(defWith(schema, changes))
  const copy = meta.length > 0 && bare.meta ? bare.meta(Object.fromEntries(meta)) : bare
  idsOfCopies.set(copy, idOf(originalOf(schema)))
  return copy
}

/**
 * Returns a function that rewrites trees. Each schema is rewritten once, and one for which
 * `isAffected` is false stays the very same, so that registries still know it.
 */
export function rewriter (
  isAffected: (schema: ZodSchema) => boolean,
  rewrite: (schema: ZodSchema, rewriteInner: Rewrite) => ZodSchema
): Rewrite {
  const done = new Map<ZodSchema, ZodSchema>()
  const rewriteOnce: Rewrite = (schema) =>
    cached(done, schema, () => isAffected(schema) ? rewrite(schema, rewriteOnce) : schema)
  return rewriteOnce
}
