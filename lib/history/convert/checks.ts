import { FST_ALIAS_ASYNC_VALIDATOR } from '../../errors.js'
import type { JsonSchema } from '../../model/json-schema.js'
import { objectType } from '../../model/typebox.js'
import { runValidator } from '../../model/validator.js'
import type { Dictionary } from '../../model/values.js'
import { Rejection, type Converter } from './converter.js'

/** Validates with the route's own compiler, which may coerce the value. */
export function checkedBy (schema: JsonSchema): Converter {
  // Ajv refuses a default at the root.
  const isWrapped = schema.default !== undefined
  const checked = isWrapped ? objectType({ value: schema }) : schema

  return (given, { validatorOf }) => {
    const validate = validatorOf!(checked)
    const { value, error } = runValidator(validate, isWrapped ? { value: given } : given)
    if (error === undefined) return isWrapped ? (value as Dictionary).value : value
    if (error instanceof FST_ALIAS_ASYNC_VALIDATOR) throw error
    throw new Rejection([error].flat()[0]!.message!)
  }
}

/** Accepts what either check does. */
export function either (first: Converter, second: Converter): Converter {
  return (value, tools) => {
    try {
      return first(value, tools)
    } catch (error) {
      if (!(error instanceof Rejection)) throw error
      return second(value, tools)
    }
  }
}

// A check of a recursive schema covers all that is below it. If each level ran its own, a request
// would cost its size times its depth, so only the outermost does.

export function unlessCovered (check: Converter): Converter {
  return (value, tools) => tools.openChecks > 0 ? value : check(value, tools)
}

/** For the conversion of a value whose result goes on to such a check. */
export function covered (convert: Converter | undefined): Converter | undefined {
  return convert && ((value, tools) => {
    tools.openChecks++
    const converted = convert(value, tools)
    tools.openChecks--
    return converted
  })
}
