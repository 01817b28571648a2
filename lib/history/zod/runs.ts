import { FST_ALIAS_NOT_ATTACHED } from '../../errors.js'
import { twinOf, type Run, type ZodSchema } from '../../model/zod.js'

/** A copy that looks like `schema` to a document, and runs as `run` says. */
export function runningAs (schema: ZodSchema, run: Run): ZodSchema {
  const copy = twinOf(schema)
  // If a Zod parsed in another way, the copy would pass values on without converting them.
  let hasRun = false
  copy._zod.run = (payload) => {
    hasRun = true
    return payload
  }
  copy.safeParse(undefined)
  if (!hasRun) {
    throw new FST_ALIAS_NOT_ATTACHED('Field history',
      'this release of Zod does not let it convert a value.',
      'Update fastify-alias-router, or go back to the Zod that worked.')
  }
  copy._zod.run = run
  return copy
}

/** Accepts what either schema does. The errors are those of the first. */
export function either (first: ZodSchema, second: ZodSchema): ZodSchema {
  return runningAs(first, (payload, context) => {
    const { value } = payload
    const result = first._zod.run(payload, context)
    if (result.issues.length === 0) return result
    const other = second._zod.run({ value, issues: [] }, context)
    return other.issues.length === 0 ? other : result
  })
}
