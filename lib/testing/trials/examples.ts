import { isDeepStrictEqual } from 'node:util'
import { isRequestPart } from '../../model/merge-schemas.js'
import { cloneOf, toList } from '../../model/values.js'
import type { ExampleConversion } from '../../history/route-history.js'
import { examplesOf } from '../../history/traces.js'
import type { FrozenExample } from '../contracts/contract.js'
import { alternativesOf, schemasAtIndex, schemasAtKey } from '../schemas/alternatives.js'
import { printValue } from '../schemas/keywords.js'
import type { Failure, Payload } from './payloads.js'

const pathOf = ({ path }: ExampleConversion) =>
  path.map((key) => key === undefined ? '[]' : `.${key}`).join('')

function conversionsOf ({ route, part, media }: Payload): ExampleConversion[] {
  return toList(route.adapter?.conversionsIn(part, media)).map((conversion) => {
    const { examples, clientExamples, toCode, toClient } = conversion
    // An example in the client's form stands for what it converts to, if that converts back.
    const derived = clientExamples.flatMap((sent) => {
      const example = attempt(toCode, sent)
      return isDeepStrictEqual(attempt(toClient, example), sent) ? [example] : []
    })
    return { ...conversion, examples: [...examples, ...derived] }
  })
}

/** The result as JSON, or undefined if the function throws. */
function attempt (convert: (value: unknown) => unknown, value: unknown): unknown {
  try {
    return JSON.parse(JSON.stringify(convert(cloneOf(value))))
  } catch {
    return undefined
  }
}

export function freezeExamples (payload: Payload): FrozenExample[] {
  const { operation, part, place } = payload
  return conversionsOf(payload).flatMap((conversion) => conversion.examples.map((example) => {
    const sent = attempt(conversion.toClient, example)
    const received = isRequestPart(part) ? attempt(conversion.toCode, sent) : undefined
    return { operation, field: place + pathOf(conversion), example, sent, received }
  }))
}

/**
 * An example may have been reworded, or moved to a new format along with the code. So the frozen
 * example or one of today's has to give the frozen result.
 * @param frozen those of the payload's operation
 */
export function tryExamples (payload: Payload, frozen: FrozenExample[]): Failure[] {
  const conversions = conversionsOf(payload)
  return [...new Set(conversions.map(pathOf))].flatMap((path) => {
    // The branches of a union have one path.
    const here = conversions.filter((one) => pathOf(one) === path)
    const examples = here.flatMap((one) => one.examples)
    const recorded = frozen.filter(({ field }) => field === payload.place + path)
    const failure = (from: unknown, was: unknown, is: unknown): Failure => {
      const change = `${printValue(from)} was converted to ${printValue(was)}, ` +
        `and is now converted to ${printValue(is)}`
      return { key: change, path, change }
    }
    const results = (way: 'toClient' | 'toCode', values: unknown[]) =>
      here.flatMap((one) => values.map((value) => attempt(one[way], value)))
    const meet = (first: unknown[], second: unknown[]) =>
      first.some((one) => second.some((other) => isDeepStrictEqual(one, other)))

    if (recorded.length === 0) {
      // The value was not converted yet. The frozen document has its examples as they were.
      const [shown, sent] = [documentedExamplesOf(payload, here[0]!), results('toClient', examples)]
      if (shown.length === 0 || sent.length === 0 || meet(sent, shown)) return []
      const change = `its example is converted to ${printValue(sent[0])}, ` +
        `but the frozen example is ${printValue(shown[0])}`
      return { key: change, path, change }
    }
    return recorded.flatMap(({ example, sent, received }) => {
      if (sent === undefined) return []
      const sentNow = results('toClient', [example, ...examples])
      if (!meet(sentNow, [sent])) return failure(example, sent, sentNow[0])
      const receivedNow = results('toCode', [sent])
      const isKept = received === undefined || meet(receivedNow, [received, ...examples])
      return isKept ? [] : failure(sent, received, receivedNow[0])
    })
  })
}

function documentedExamplesOf ({ frozen, document }: Payload, { path }: ExampleConversion) {
  const schemas = path.reduce((outer: unknown[], key) => outer
    .flatMap((schema) => alternativesOf(document, [schema]))
    .flatMap((one) => key === undefined ? schemasAtIndex(one, 0) : schemasAtKey(one, key)),
  [frozen.schema])
  const parts = schemas.flatMap((schema) => alternativesOf(document, [schema]))
    .flatMap((alternative) => alternative.parts)
  return [...path.length === 0 ? [frozen] : [], ...parts].flatMap(examplesOf)
}
