import { parse, type ContentType } from 'content-type'
import { present } from '../../model/values.js'

export function vendorTypeOf (vendor: string, version: string): string {
  return `application/vnd.${vendor}.${version}+json`
}

type IsKnown = (name: string) => boolean

function namesIn ({ type, parameters }: ContentType, vendor: string, isKnown: IsKnown): string[] {
  const start = `application/vnd.${vendor.toLowerCase()}`
  const after = (separator: string) => type.startsWith(start + separator)
    ? type.slice(start.length + 1).replace(/\+json$/, '')
    : undefined
  const isJson = /[/+]json$|\*$/.test(type)
  // `vnd.shop-export+json` and `v=b3` have other meanings, so these two must look like a version.
  const loose = present([after('-'), isJson ? parameters.v : undefined])
    .filter((name) => /^v?\d/i.test(name) || isKnown(name))
  return [...present([after('.'), isJson ? parameters.version : undefined]), ...loose]
}

/** The known versions that a `Content-Type` header names. */
export function versionsLabelled (contentType: string, vendor: string, isKnown: IsKnown): string[] {
  return namesIn(parse(contentType), vendor, isKnown).filter(isKnown)
}

/**
 * The version names in the most preferred ranges of an `Accept` header. A version that the server
 * has beats one that it lacks: the client has said that it accepts either.
 */
export function versionsAccepted (accept: string, vendor: string, isKnown: IsKnown): string[] {
  const offers: { name: string, quality: number }[] = []
  for (let start = 0; start < accept.length;) {
    const range = parse(accept, { comma: true, start })
    start = range.index + 1
    const quality = Number(range.parameters.q ?? 1)
    const names = quality > 0 ? namesIn(range, vendor, isKnown) : []
    offers.push(...names.map((name) => ({ name, quality })))
  }

  const known = offers.filter(({ name }) => isKnown(name))
  const candidates = known.length > 0 ? known : offers
  const best = Math.max(...candidates.map(({ quality }) => quality))
  return candidates.filter(({ quality }) => quality === best).map(({ name }) => name)
}
