import { FST_ALIAS_CONVERSION_INVALID } from '../../errors.js'
import { ANY_MEDIA } from '../../model/slots.js'
import type { AfterValidation } from '../../model/validator.js'
import { copyOf, type Dictionary } from '../../model/values.js'
import {
  convertAt, Rejection, toolsOf, type Converter, type ConverterTools
} from '../../history/convert/converter.js'
import { convertsAny } from '../../history/route-history.js'
import type { PlannedRoute } from '../../plan/planned-route.js'
import { suppliedQueryOf } from '../supplied-values.js'

/**
 * Brings the valid parts of a request to the newest shape. Undefined for a route whose requests
 * already have it.
 */
export function upgradersOf (
  route: PlannedRoute
): ((part: string, contentType?: string) => AfterValidation | undefined) | undefined {
  if (route.adapter === undefined) return undefined
  const { converters, suppliedFields } = route.adapter
  const converts = convertsAny(converters.get('body')) || convertsAny(converters.get('querystring'))
  if (!converts && !suppliedFields?.size) return undefined

  return (part, contentType = ANY_MEDIA) => {
    const convert = converters.get(part)?.get(contentType)
    const supplied = part === 'querystring' ? suppliedFields : undefined
    if (convert === undefined && supplied === undefined) return undefined

    return (valid, given, validatorOf) => {
      const tools = toolsOf({ validatorOf })
      const upgraded = upgrade(valid, part, convert, tools) as Dictionary
      if (supplied === undefined) return upgraded

      // The version may lack a supplied key, or round its value: the handler gets the entry's.
      for (const [name, { check }] of supplied) {
        const value = copyOf(suppliedQueryOf(route, given as object)[name])
        if (value !== undefined) upgraded[name] = upgrade(value, `${part}/${name}`, check, tools)
      }
      return upgraded
    }
  }
}

function upgrade (value: unknown, path: string, convert: Converter | undefined, tools: ConverterTools) {
  try {
    return convertAt(path, convert, value, tools)
  } catch (error) {
    if (!(error instanceof Rejection)) throw error
    throw new FST_ALIAS_CONVERSION_INVALID(error.path.join('/'), error.reason)
  }
}
