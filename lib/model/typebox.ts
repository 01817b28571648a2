import { setHidden, withKeywords, type JsonSchema } from './json-schema.js'
import type { Dictionary } from './values.js'

// `@sinclair/typebox` marks a schema with symbols, and `typebox` 1.x with hidden keys.
const KIND = Symbol.for('TypeBox.Kind')
const OPTIONAL = Symbol.for('TypeBox.Optional')
const TRANSFORM = Symbol.for('TypeBox.Transform')

/** A string schema with the marker that the compiler of either TypeBox needs. */
export const STRING_TYPE = setHidden({ type: 'string', [KIND]: 'String' }, '~kind', 'String')

export function isTypeBox (schema: object): boolean {
  return KIND in schema || '~kind' in schema
}

export function isOptionalType (schema: object): boolean {
  return OPTIONAL in schema || '~optional' in schema
}

/** What `Type.Optional` does. Plain JSON Schema stays as it is. */
export function asOptionalType (schema: object): object {
  if (KIND in schema) return { ...schema, [OPTIONAL]: 'Optional' }
  return '~kind' in schema ? setHidden(withKeywords(schema), '~optional', true) : schema
}

/** An object schema, marked likewise. It requires none of its properties. */
export function objectType (properties: Dictionary): JsonSchema {
  return setHidden({ type: 'object', properties, [KIND]: 'Object' }, '~kind', 'Object')
}

interface WithCodec {
  [TRANSFORM]?: { Decode: unknown }
  '~codec'?: { decode: unknown }
}

/** The function that decodes a `Type.Transform` or a `Type.Codec`. */
export function codecOf (schema: object): unknown {
  const { [TRANSFORM]: transform, '~codec': codec } = schema as WithCodec
  return transform?.Decode ?? codec?.decode
}

/** A copy of `schema` that has the codec of `source`, or none if `source` has none. */
export function withCodecOf (source: object, schema: JsonSchema): JsonSchema {
  const { [TRANSFORM]: transform, '~codec': codec } = source as WithCodec
  const copy: JsonSchema & WithCodec = withKeywords(schema, { '~codec': undefined })
  delete copy[TRANSFORM]
  if (transform !== undefined) copy[TRANSFORM] = transform
  return codec === undefined ? copy : setHidden(copy, '~codec', codec)
}

/** An object schema with a codec that either TypeBox runs. */
export function decodingType (decode: () => unknown): JsonSchema {
  const codecs = {
    [TRANSFORM]: { Decode: decode, Encode: decode },
    '~codec': { decode, encode: decode }
  }
  return withCodecOf(codecs, objectType({}))
}
