import type { Where } from '../errors.js'
import { FSTWRN_ALIAS_HEADER_HISTORY } from '../warnings.js'
import { isJsonSchema } from '../model/json-schema.js'
import type { RouteSchema } from '../model/merge-schemas.js'
import { isDictionary } from '../model/values.js'
import { isZod } from '../model/zod.js'
import { isMarked } from './annotations/marks.js'
import { annotationsIn } from './zod/marks.js'

const warned = new WeakSet<object>()

/** A response's `headers` are only for the documents, so nothing would act on their history. */
export function warnOfHeaderHistory (where: Where, { response = {} }: RouteSchema): void {
  for (const [status, schema] of Object.entries(response)) {
    const headers = isJsonSchema(schema) ? schema.headers : undefined
    if (!isDictionary(headers) || warned.has(headers) || !hasHistory(headers)) continue
    warned.add(headers)
    FSTWRN_ALIAS_HEADER_HISTORY(`${where}: response[${status}].headers`)
  }
}

/** @param value a schema, or an object that has schemas somewhere inside */
function hasHistory (value: unknown): boolean {
  if (isZod(value)) return annotationsIn(value).length > 0
  return isJsonSchema(value) && (isMarked(value) || Object.values(value).some(hasHistory))
}
