import { compileErrors, validate } from '@readme/openapi-parser'
import Ajv2020 from 'ajv/dist/2020.js'

// The parser compiles OpenAPI's own schema again for every document, which is most of its time.
const { compile } = Ajv2020.prototype
const compiled = new Map()
Ajv2020.prototype.compile = function (schema) {
  if (!schema.$id?.startsWith('https://spec.openapis.org/')) return compile.call(this, schema)
  if (!compiled.has(schema)) compiled.set(schema, compile.call(this, schema))
  return compiled.get(schema)
}

/** Throws unless `document` is valid OpenAPI, and returns it. */
export async function valid (document) {
  const result = await validate(structuredClone(document))
  if (!result.valid) throw new Error(compileErrors(result))
  return document
}
