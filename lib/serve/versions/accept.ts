import { parse } from 'content-type'

/**
 * The version names in the most preferred ranges of an `Accept` header. A version that the server
 * has beats one that it lacks: the client has said that it accepts either.
 */
export function versionsAccepted (
  accept: string,
  vendor: string,
  isKnown: (name: string) => boolean
): string[] {
  const vendorPrefix = `application/vnd.${vendor.toLowerCase()}.`
  const offers: { name: string, quality: number }[] = []

  for (let start = 0; start < accept.length;) {
    const { type, parameters, index } = parse(accept, { comma: true, start })
    start = index + 1
    const quality = Number(parameters.q ?? 1)
    if (!(quality > 0)) continue

    if (type.startsWith(vendorPrefix)) {
      offers.push({ name: type.slice(vendorPrefix.length).replace(/\+json$/, ''), quality })
    }
    if (parameters.version !== undefined && /[/+]json$|\*$/.test(type)) {
      offers.push({ name: parameters.version, quality })
    }
  }

  const known = offers.filter(({ name }) => isKnown(name))
  const candidates = known.length > 0 ? known : offers
  const best = Math.max(...candidates.map(({ quality }) => quality))
  return candidates.filter(({ quality }) => quality === best).map(({ name }) => name)
}
