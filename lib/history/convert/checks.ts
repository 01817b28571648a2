import { FST_ALIAS_ASYNC_VALIDATOR } from '../../errors.js'
import type { JsonSchema } from '../../model/json-schema.js'
import { decodingType, objectType } from '../../model/typebox.js'
import { runValidator } from '../../model/validator.js'
import type { Dictionary } from '../../model/values.js'
import { Rejection, type Converter } from './converter.js'

/**
 * A check: a converter that validates with the route's own compiler, and throws a `Rejection`. It
 * returns the value as the validator left it, which may be coerced.
 */
export function checkedBy (schema: JsonSchema): Converter {
  // Ajv refuses a default at the root of a schema.
  const isWrapped = schema.default !== undefined
  const checked = isWrapped ? objectType({ value: schema }) : schema

  return (given, { validatorOf }) => {
    // Only requests are checked, and their tools have a validator.
    const validate = validatorOf!(checked)
    const { value, error } = runValidator(validate, isWrapped ? { value: given } : given)
    if (error === undefined) return isWrapped ? (value as Dictionary).value : value
    if (error instanceof FST_ALIAS_ASYNC_VALIDATOR) throw error
    throw new Rejection([error].flat()[0]?.message)
  }
}

const DECODED = Symbol('decoded')
const ALWAYS_DECODED = decodingType(() => DECODED)

/** Runs a check for its codecs alone, and so not at all with a validator that runs none. */
export function decodingWith (check: Converter): Converter {
  return (value, tools) => {
    const runsCodecs = runValidator(tools.validatorOf!(ALWAYS_DECODED), {}).value === DECODED
    return runsCodecs ? check(value, tools) : value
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

// Validating a value of a recursive schema validates every level below it. If each level were
// checked after its own conversion, a request would cost its size times its depth. So only the
// outermost check runs: `covered` notes that one is still to come, and `unlessCovered` reads that.

export function unlessCovered (check: Converter): Converter {
  return (value, tools) => tools.openChecks > 0 ? value : check(value, tools)
}

/** Wraps a converter whose result a check will validate as a whole. */
export function covered (convert: Converter | undefined): Converter | undefined {
  return convert && ((value, tools) => {
    tools.openChecks++
    const converted = convert(value, tools)
    tools.openChecks--
    return converted
  })
}
