import { compileErrors, validate } from '@readme/openapi-parser'
import './meta-schemas.js'

/** Throws unless `document` is valid OpenAPI, and returns it. */
export async function valid (document) {
  const result = await validate(structuredClone(document))
  if (!result.valid) throw new Error(compileErrors(result))
  return document
}
