import { FST_ALIAS_CONVERSION_INVALID } from '../../errors.js'
import { ANY_MEDIA } from '../../model/slots.js'
import type { AfterValidation } from '../../model/validator.js'
import { copyOf, type Dictionary } from '../../model/values.js'
import {
  convertAt, Rejection, toolsOf, type Converter, type ConverterTools
} from '../../history/convert/converter.js'
import { convertsAny } from '../../history/route-history.js'
import { noteSentKeys } from '../../history/traces.js'
import type { PlannedRoute } from '../../plan/planned-route.js'
import { suppliedQueryOf } from '../supplied-values.js'

/** What to do with a part of the request once it is valid. Undefined if nothing. */
export type AfterValidationFor = (part: string, contentType?: string) => AfterValidation | undefined

/**
 * Brings the valid parts of a request to the newest shape. Undefined for a route whose requests
 * already have that shape.
 */
export function upgradersOf (route: PlannedRoute): AfterValidationFor | undefined {
  if (route.adapter === undefined) return undefined
  const { requests, suppliedFields } = route.adapter
  if (![...requests.values()].some(convertsAny) && !suppliedFields?.size) return undefined

  return (part, contentType = ANY_MEDIA) => {
    const convert = requests.get(part)?.get(contentType)
    const supplied = part === 'querystring' ? suppliedFields : undefined
    if (convert === undefined && supplied === undefined) return undefined

    const needsSent = convert?.needsSentKeys
    const upgradePart: AfterValidation = (valid, given, validatorOf, sent) => {
      if (needsSent) noteSentKeys(valid, sent)
      const tools = toolsOf({ validatorOf })
      const upgraded = upgrade(valid, part, convert, tools) as Dictionary
      if (supplied === undefined) return upgraded

      // A value that the entry supplies went through the version's shape, which may lack its key or
      // round it. So it is put in again here, exactly as the entry gave it.
      for (const [name, { check }] of supplied) {
        const value = copyOf(suppliedQueryOf(route, given as object)[name])
        if (value !== undefined) upgraded[name] = upgrade(value, `${part}/${name}`, check, tools)
      }
      return upgraded
    }
    return Object.assign(upgradePart, { needsSent })
  }
}

function upgrade (
  value: unknown,
  path: string,
  convert: Converter | undefined,
  tools: ConverterTools
): unknown {
  try {
    return convertAt(path, convert, value, tools)
  } catch (error) {
    if (!(error instanceof Rejection)) throw error
    throw new FST_ALIAS_CONVERSION_INVALID(error.path.join('/'), error.reason)
  }
}
