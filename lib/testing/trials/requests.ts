import { ANY_MEDIA } from '../../model/slots.js'
import { runValidator } from '../../model/validator.js'
import { copyOf, isDictionary } from '../../model/values.js'
import {
  afterValidationOf, extendCompiler, type ValidatorCompiler
} from '../../register/compilers/validation.js'
import { messageOf, type Failure, type Payload } from './payloads.js'
import { MadeUpValues, type Trial } from './values.js'

export const UNDECLARED = 'an undeclared key'

/** Gives the route's own validator, with its conversion, values that the frozen schema allows. */
export function tryRequests ({ route, part, media, shape, frozen, document }: Payload): Failure[] {
  const { method, url, scope, alias: { settings } } = route
  const own = settings.passThrough.validatorCompiler as ValidatorCompiler | undefined
  const afterValidationFor = afterValidationOf(route) ?? (() => undefined)
  const compile = extendCompiler(own ?? scope.validatorCompiler!, afterValidationFor)
  const contentType = media === ANY_MEDIA ? undefined : media
  const validate = compile({ schema: shape, method, url, httpPart: part, contentType })
  // A validator changes its argument, and a URL carries only text.
  const asSent = (value: unknown) => copyOf(value, part === 'body' ? undefined : String)

  function errorFor (value: unknown): unknown {
    try {
      return runValidator(validate, asSent(value)).error
    } catch (error) {
      return error
    }
  }

  const trials = new MadeUpValues(document).of([frozen.schema])
  return [...trials, ...withUndeclaredKey(trials)].flatMap(({ value, path, label }) => {
    const error = errorFor(value)
    if (error === undefined) return []
    const change = `a request with ${label} is no longer accepted (${messageOf(error)})`
    return { key: `${part}${path}: ${label}`, path, change }
  })
}

/** A document does not say whether a query may have other keys. */
function withUndeclaredKey ([plainest]: Trial[]): Trial[] {
  if (!isDictionary(plainest?.value)) return []
  return [{ value: { ...plainest.value, undeclared: '1' }, path: '', label: UNDECLARED }]
}
