import { parse, type ContentType } from 'content-type'

export function vendorTypeOf (vendor: string, version: string): string {
  return `application/vnd.${vendor}.${version}+json`
}

function namesIn ({ type, parameters }: ContentType, vendor: string): string[] {
  const vendorPrefix = `application/vnd.${vendor.toLowerCase()}.`
  const names: string[] = []
  if (type.startsWith(vendorPrefix)) {
    names.push(type.slice(vendorPrefix.length).replace(/\+json$/, ''))
  }
  if (parameters.version !== undefined && /[/+]json$|\*$/.test(type)) names.push(parameters.version)
  return names
}

/** The version names in a `Content-Type` header. */
export function versionsLabelled (contentType: string, vendor: string): string[] {
  return namesIn(parse(contentType), vendor)
}

/**
 * The version names in the most preferred ranges of an `Accept` header. A version that the server
 * has beats one that it lacks: the client has said that it accepts either.
 */
export function versionsAccepted (
  accept: string,
  vendor: string,
  isKnown: (name: string) => boolean
): string[] {
  const offers: { name: string, quality: number }[] = []
  for (let start = 0; start < accept.length;) {
    const range = parse(accept, { comma: true, start })
    start = range.index + 1
    const quality = Number(range.parameters.q ?? 1)
    if (quality > 0) offers.push(...namesIn(range, vendor).map((name) => ({ name, quality })))
  }

  const known = offers.filter(({ name }) => isKnown(name))
  const candidates = known.length > 0 ? known : offers
  const best = Math.max(...candidates.map(({ quality }) => quality))
  return candidates.filter(({ quality }) => quality === best).map(({ name }) => name)
}
