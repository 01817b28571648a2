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
  const extra = objects.filter(({ breaks }) =>
    breaks.length > 0 && (areAllKnownKept || known === 1 || breaks.some(isOfDiscriminator)))
  const isUnion = objects.length > 1 && known > 0
  const others = fits.filter((fit) => !isUnion || !extra.includes(fit))
    .flatMap(({ breaks }) => breaks)
  if (!isUnion || extra.length === 0) return others

  const members = extra.map(({ writer }) => describe(document, writer))
  return [broken('shape', changeOf(side, members, extra.length === objects.length)), ...others]
}

/** @param isWhole no member of the writer's union is like the reader's */
function changeOf (side: Side, members: string[], isWhole: boolean): string {
  const isGained = side === 'response'
  if (isWhole) return `it ${isGained ? 'is now' : 'was'} a union of ${members.length} other objects`
  const count = members.length === 1 ? 'a' : members.length
  const noun = `${count}${isGained ? ' new' : ''} member${members.length === 1 ? '' : 's'}`
  return `the union has ${isGained ? '' : 'lost '}${noun}, ${members.join(', ')}`
}

function describe (document: object, member: Alternative): string {
  const keys = [...declaredKeysOf(member)].sort()
  const [tag] = keys.flatMap((key) => {
    const values = alternativesOf(document, schemasAtKey(member, key)).flatMap((one) => one.values)
    return values.length === 1 && values[0] !== undefined ? `${key}: ${show(values[0])}` : []
  })
  return `{ ${tag ?? keys.join(', ')} }`
}
