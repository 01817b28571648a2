import { ANY_MEDIA } from '../../model/slots.js'
import { runValidator } from '../../model/validator.js'
import { copyOf } from '../../model/values.js'
import {
  afterValidationOf, extendCompiler, type ValidatorCompiler
} from '../../register/compilers/validation.js'
import { messageOf, type Failure, type Payload } from './payloads.js'
import { MadeUpValues } from './values.js'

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

  return new MadeUpValues(document).of([frozen.schema]).flatMap(({ value, path, label }) => {
    const error = errorFor(value)
    if (error === undefined) return []
    const change = `a request with ${label} is no longer accepted (${messageOf(error)})`
    return { key: `${part}${path}: ${label}`, path, change }
  })
}
