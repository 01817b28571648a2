import { isDeepStrictEqual } from 'node:util'
import { isRequestPart } from '../../model/merge-schemas.js'
import { cloneOf, isDictionary, mapValues, toList } from '../../model/values.js'
import type { ExampleConversion } from '../../history/route-history.js'
import { examplesOf } from '../../history/traces.js'
import type { FrozenExample } from '../contracts/contract.js'
import { alternativesOf, schemasAtIndex, schemasAtKey } from '../schemas/alternatives.js'
import { printValue } from '../schemas/keywords.js'
import type { Failure, Payload } from './payloads.js'

const ADVICE = 'Undo the edit to "up" or "down". If the code has a new format for this value, ' +
  "give the code's schema the same example in that format."

const pathOf = ({ path }: ExampleConversion) =>
  path.map((key) => key === undefined ? '[]' : `.${key}`).join('')

function conversionsOf ({ route, part, media }: Payload): ExampleConversion[] {
  return toList(route.adapter?.conversionsIn(part, media))
}

/** An example in the client's form stands for what it converts to, if that converts back. */
function derivedExamplesOf ({ clientExamples, toCode, toClient }: ExampleConversion): unknown[] {
  return clientExamples.flatMap((sent) => {
    const example = attempt(toCode, sent)
    return isDeepStrictEqual(attempt(toClient, example), sent) ? [example] : []
  })
}

const allExamplesOf = (conversion: ExampleConversion) =>
  [...conversion.examples, ...derivedExamplesOf(conversion)]

/**
 * The examples that may take a frozen one's place. A derived example passes through any `up` and
 * `down` that undo each other, even if both are wrong by a factor of 100. So it counts only where
 * the code's format has plainly moved on: to another structure, or by a further `converted`.
 */
function standInsFor ({ example, sent }: FrozenExample, conversion: ExampleConversion): unknown[] {
  const { examples, upgrades } = conversion
  let form = sent
  const isOlderFormat = upgrades.slice(0, -1).some((up) => {
    form = attempt(up, form)
    return isDeepStrictEqual(form, example)
  })
  const hasMovedOn = (derived: unknown) =>
    isOlderFormat || !isDeepStrictEqual(structureOf(derived), structureOf(example))
  return [...examples, ...derivedExamplesOf(conversion).filter(hasMovedOn)]
}

/** The value with the name of its type in place of each scalar. */
function structureOf (value: unknown): unknown {
  if (Array.isArray(value)) return value.map(structureOf)
  return isDictionary(value) ? mapValues(value, structureOf) : typeof value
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
  return conversionsOf(payload).flatMap((conversion) => {
    return allExamplesOf(conversion).map((example) => {
      const sent = attempt(conversion.toClient, example)
      const received = isRequestPart(part) ? attempt(conversion.toCode, sent) : undefined
      return { operation, field: place + pathOf(conversion), example, sent, received }
    })
  })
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
    const recorded = frozen.filter(({ field }) => field === payload.place + path)
    const failure = (from: unknown, was: unknown, is: unknown): Failure => {
      const change = `${printValue(from)} was converted to ${printValue(was)}, ` +
        `and is now converted to ${printValue(is)}`
      return { key: change, path, change, advice: ADVICE }
    }
    const results = (way: 'toClient' | 'toCode', values: unknown[]) =>
      here.flatMap((one) => values.map((value) => attempt(one[way], value)))
    const meet = (first: unknown[], second: unknown[]) =>
      first.some((one) => second.some((other) => isDeepStrictEqual(one, other)))

    if (recorded.length === 0) {
      // The value was not converted yet. The frozen document has its examples as they were.
      const shown = documentedExamplesOf(payload, here[0]!)
      const sent = results('toClient', here.flatMap(allExamplesOf))
      if (shown.length === 0 || sent.length === 0 || meet(sent, shown)) return []
      const change = `its example is converted to ${printValue(sent[0])}, ` +
        `but the frozen example is ${printValue(shown[0])}`
      return { key: change, path, change }
    }
    return recorded.flatMap((record) => {
      const { example, sent, received } = record
      if (sent === undefined) return []
      const examples = here.flatMap((one) => standInsFor(record, one))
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
