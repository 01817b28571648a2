import { isDeepStrictEqual } from 'node:util'
import type { JsonSchema, StandardSchema } from './json-schema.js'
import { cached, type Dictionary } from './values.js'
import {
  childOf, childrenOf, copyOf, fieldsOf, idOf, isCodec, isPreprocess, mapChildren, nodesOf,
  originalOf, rewriter, typeOf, type ZodSchema
} from './zod.js'

/** Where a value travels: as text in a URL or a header, in a request's body, or in a response. */
export type Place = 'text' | 'body' | 'response'

type Side = 'input' | 'output'

export interface DescribeOptions {
  place: Place
  /** A target of Standard JSON Schema. */
  target: 'draft-2020-12' | 'openapi-3.0'
  /** An inner schema with an id is put under the definitions, by that name. */
  usesIds: boolean
}

/** In the name of a definition, this stands between the id and a number that makes it unique. */
export const SERIAL = '__serial'

const DATE_TIME = { type: 'string', format: 'date-time' }

/** Types that Zod cannot describe, where it is certain what a client sends or gets. */
const KNOWN_FORMS: Record<Place, Dictionary<JsonSchema>> = {
  text: { date: DATE_TIME, bigint: { type: 'integer' }, undefined: {} },
  body: { undefined: {}, void: {} },
  response: { date: DATE_TIME, undefined: { type: 'null' }, void: { type: 'null' } }
}

const WITHOUT_JSON_FORM = [
  'bigint', 'custom', 'date', 'function', 'map', 'nan', 'set', 'symbol', 'transform', 'undefined',
  'void'
]

/** The JSON Schema of what travels. Throws if some part of the schema has none. */
export function describeZod (given: ZodSchema, options: DescribeOptions): JsonSchema {
  const { place, target, usesIds } = options
  const io = place === 'response' ? 'output' : 'input'
  const schema = io === 'output' ? withCodecsAsSent(originalOf(given)) : originalOf(given)
  const formOf = (node: ZodSchema) => KNOWN_FORMS[place][typeOf(node)]
  const visible = visibleNodesOf(schema, io)
  const unknown = visible.find((node) => WITHOUT_JSON_FORM.includes(typeOf(node)) && !formOf(node))
  if (unknown !== undefined) {
    const [name] = visible.flatMap((node) => [...fieldsOf(node)])
      .findLast(([, field]) => nodesOf(field).includes(unknown)) ?? []
    throw new Error(`Zod cannot describe the ${typeOf(unknown)}${name ? ` in "${name}"` : ''}`)
  }

  const serials = new Map<ZodSchema, number>()
  const serialOf = (node: ZodSchema) => cached(serials, node, () => serials.size)
  function metadataOf (node: ZodSchema): Dictionary {
    const { id, ...meta } = { ...node.meta?.() }
    // Zod refuses two schemas with one id, which a schema and its copy may be.
    const isNamed = usesIds && node !== schema && idOf(node)
    const name = isNamed && `${idOf(node)}${SERIAL}${serialOf(node)}`
    return { ...formOf(node), ...withoutVaryingDefault(node), ...meta, ...name ? { id: name } : {} }
  }
  const metadata = { get: metadataOf }
  // The copy lacks a hidden `~standard`, with which the result would pass for a library's schema.
  return { ...generate(schema, io, target, { metadata, unrepresentable: 'any' }) }
}

/** The schemas that a document shows. One whose metadata has a `type` describes itself. */
function visibleNodesOf (root: ZodSchema, io: Side): ZodSchema[] {
  const describesItself = (node: ZodSchema) => node.meta?.()?.type !== undefined
  return nodesOf(root, (node) => {
    if (describesItself(node)) return []
    if (typeOf(node) !== 'pipe') return childrenOf(node)
    const showsFirst = io === 'input' && !isPreprocess(node)
    return [childOf(node, showsFirst ? 'in' : 'out')]
  }).filter((node) => !describesItself(node))
}

/** A response is encoded, so a client gets what a codec takes in. */
function withCodecsAsSent (root: ZodSchema): ZodSchema {
  return rewriter((schema) => nodesOf(schema).some(isCodec), (schema, rewrite) => {
    if (isCodec(schema)) return copyOf(rewrite(childOf(schema, 'in')), {}, ownMetaOf(schema))
    // Such a default is a decoded value.
    if (typeOf(schema) === 'default') return rewrite(childOf(schema, 'innerType'))
    return copyOf(schema, mapChildren(schema, rewrite))
  })(root)
}

function ownMetaOf (schema: ZodSchema): Dictionary {
  return { ...schema.meta?.(), id: undefined }
}

/** Leaves out a default such as a new id, which would make each frozen contract differ. */
function withoutVaryingDefault ({ _zod: { def } }: ZodSchema): Dictionary {
  const value = def.defaultValue
  const varies = value instanceof Date || !isDeepStrictEqual(value, def.defaultValue)
  return varies ? { default: undefined } : {}
}

function generate (schema: ZodSchema, io: Side, target: string, libraryOptions: object) {
  const { jsonSchema } = { ...(schema as StandardSchema)['~standard'] }
  return jsonSchema?.[io]({ target, libraryOptions }) ??
    loadZod().toJSONSchema(schema, { ...libraryOptions, io, target })
}

/** Before Zod 4.2, and in `zod/mini`, a schema cannot describe itself. */
function loadZod (): { toJSONSchema (schema: ZodSchema, options: object): JsonSchema } {
  // A bundler lets a `require` inside `try` stand where the app has no Zod.
  try {
    return require('zod/v4/core')
  } /* c8 ignore start -- the tests always have Zod */ catch (cause) {
    throw new Error('zod cannot be loaded from fastify-alias-router', { cause })
  } /* c8 ignore stop */
}
