import type { JsonSchema } from '../../model/json-schema.js'
import { show, toList } from '../../model/values.js'
import { broken, type Break, type Side } from '../breaks.js'
import { alternativesOf, declaredKeysOf, schemasAtKey, type Alternative } from './alternatives.js'

/** One alternative of the writer, and how the nearest of the reader's differs from it. */
interface Fit {
  writer: Alternative
  breaks: Break[]
}

/** True for a break of an object's own field that has a single value, such as `kind: 'cat'`. */
export function isOfDiscriminator ({ path, cause: { owner } }: Break): boolean {
  const schema: JsonSchema = Object(owner?.schema)
  return path === `.${owner?.name}` && ('const' in schema || toList(schema.enum).length === 1)
}

/**
 * An object that only the writer's union has differs in every way from the nearest member of the
 * reader's. It is one change, and is reported as that.
 * @param document the writer's
 */
export function withMembersNamed (
  side: Side,
  document: object,
  fits: Fit[],
  readers: Alternative[]
): Break[] {
  const objects = fits.filter(({ writer }) => writer.type === 'object')
  const known = readers.filter(({ type }) => type === 'object').length
  const areAllKnownKept = objects.filter(({ breaks }) => breaks.length === 0).length >= known
  const isUnion = objects.length > 1 && known > 0

  return fits.flatMap((fit) => {
    const { writer, breaks } = fit
    const isExtra = areAllKnownKept || breaks.some(isOfDiscriminator)
    if (!isUnion || !objects.includes(fit) || breaks.length === 0 || !isExtra) return breaks
    const verb = side === 'response' ? 'has a new member' : 'has lost a member'
    return broken('shape', `the union ${verb}, ${describe(document, writer)}`)
  })
}

function describe (document: object, member: Alternative): string {
  const keys = [...declaredKeysOf(member)].sort()
  const [tag] = keys.flatMap((key) => {
    const values = alternativesOf(document, schemasAtKey(member, key)).flatMap((one) => one.values)
    return values.length === 1 && values[0] !== undefined ? `${key}: ${show(values[0])}` : []
  })
  return `{ ${tag ?? keys.join(', ')} }`
}
