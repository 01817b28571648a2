import Ajv from 'ajv'
import Ajv2020 from 'ajv/dist/2020.js'

// Two fixed schemas would be compiled again and again, which took a tenth of the tests' time. The
// schemas under test are still compiled, and checked against these, each time.

// Every app has an Ajv of its own, which compiles JSON Schema's meta-schema.
const DRAFT_7 = 'http://json-schema.org/draft-07/schema'
const { getSchema } = Ajv.prototype
const draft7ByAllErrors = new Map()
Ajv.prototype.getSchema = function (id) {
  if (id !== DRAFT_7) return getSchema.call(this, id)
  const { allErrors } = this.opts
  if (!draft7ByAllErrors.has(allErrors)) draft7ByAllErrors.set(allErrors, getSchema.call(this, id))
  return draft7ByAllErrors.get(allErrors)
}

// The OpenAPI validator compiles OpenAPI's own schema for every document.
const { compile } = Ajv2020.prototype
const compiled = new Map()
Ajv2020.prototype.compile = function (schema) {
  if (!schema.$id?.startsWith('https://spec.openapis.org/')) return compile.call(this, schema)
  if (!compiled.has(schema)) compiled.set(schema, compile.call(this, schema))
  return compiled.get(schema)
}
