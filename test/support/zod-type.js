import { z } from 'zod'

// The part of TypeBox's `Type` that the history tests use, built on Zod.

const LIMITS = {
  minLength: 'min',
  maxLength: 'max',
  minimum: 'min',
  maximum: 'max',
  minItems: 'min',
  maxItems: 'max'
}

const named = new Map()

function withOptions (given, { default: value, pattern, $id, additionalProperties, ...rest } = {}) {
  let schema = pattern === undefined ? given : given.regex(new RegExp(pattern))
  if (additionalProperties === false) schema = schema.strict()
  else if (additionalProperties === true) schema = schema.loose()
  else if (additionalProperties !== undefined) schema = schema.catchall(additionalProperties)

  const meta = $id === undefined ? {} : { id: $id }
  for (const [keyword, limit] of Object.entries(rest)) {
    if (keyword in LIMITS) schema = schema[LIMITS[keyword]](limit)
    else meta[keyword] = limit
  }
  if (Object.keys(meta).length > 0) schema = schema.meta(meta)
  if ($id !== undefined) named.set($id, schema)
  return value === undefined ? schema : schema.default(value)
}

const flags = (keys) => Object.fromEntries(keys.map((key) => [key, true]))

export const Type = {
  Any: () => z.any(),
  Ref: (id) => z.lazy(() => named.get(id)),
  Null: () => z.null(),
  Literal: (value) => z.literal(value),
  String: (options) => withOptions(z.string(), options),
  // As Ajv does, so that a query's text is a number.
  Number: (options) => withOptions(z.coerce.number(), options),
  Integer: (options) => withOptions(z.coerce.number().int(), options),
  Boolean: (options) => withOptions(z.boolean(), options),
  Array: (item, options) => withOptions(z.array(item), options),
  Object: (fields, options) => withOptions(z.object(fields), options),
  Record: (key, value) => z.record(key, value),
  Union: (branches, options) => withOptions(z.union(branches), options),
  Intersect: (parts) => parts.reduce((first, second) => first.and(second)),
  Composite: (objects) => objects.reduce((first, second) => first.extend(second.shape)),
  Optional: (schema, isOptional = true) => isOptional ? schema.optional() : required(schema),
  Partial: (object) => object.partial(),
  Pick: (object, keys) => object.pick(flags(keys)),
  Omit: (object, keys) => object.omit(flags(keys)),
  Recursive (build, options) {
    const schema = withOptions(build(z.lazy(() => schema)), options)
    return schema
  }
}

const required = (schema) => schema.type === 'optional' ? schema.unwrap() : schema
