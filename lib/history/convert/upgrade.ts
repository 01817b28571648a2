import { cloneOf, isNonEmpty, present } from '../../model/values.js'
import type { Field } from '../analysis/fields.js'
import {
  addedDefaultOf, awaitsInto, intoOf, lacksValue, takesDefault
} from '../analysis/presence.js'
import { inside, isOpen } from '../analysis/subschemas.js'
import { lineageOf } from '../annotations/era.js'
import { isConverted } from '../annotations/kinds.js'
import { additionOf } from '../annotations/marks.js'
import { historyError, type Site } from '../annotations/site.js'
import { covered } from './checks.js'
import type { ObjectContext } from './context.js'
import { Rejection, thrownAt, type Converter, type ConverterTools } from './converter.js'
import {
  changesField, requestObjectConverter, setOwn, type FieldPlan, type Finish, type RestPlan
} from './generate.js'
import { mover, movesOf } from './into.js'
import { carryingSentKeys } from './sent-keys.js'

/** Gives a field its value when the client has sent none. */
type Fallback = (tools: ConverterTools) => unknown

// A library's validator runs afterwards, and would never see a key that is dropped here.
const NO_OTHER_KEYS: RestPlan = {
  skipped: new Set(),
  converterFor: () => () => { throw new Rejection('it has an unknown key') },
  converts: true
}

/**
 * Brings an object of a request to the newest shape.
 * @param hasForeignNames some field has, in another version, a name that the era lacks
 */
export function upgradeObject (
  context: ObjectContext,
  fields: Field[],
  rest: RestPlan,
  hasForeignNames: boolean
): Converter | undefined {
  const { graph, era, parts, site, converterFor } = context
  const hasInto = fields.some((field) => intoOf(field, era))
  // An `into`, here or further out, may still supply a field that the client cannot send.
  const isCompleted = hasInto || context.isCompletedOutside
  const isRecursive = hasInto && parts.some((part) => graph.isRecursive(part))

  const moves = hasInto ? movesOf(context, fields) : []
  const fallbacks: [name: string, Fallback][] = []
  const plans = fields.flatMap((field): FieldPlan[] => {
    const { name, eraName, schemas, alternatives } = field
    const fieldSite = inside(site, 'properties', name)
    if (eraName === undefined) {
      if (!isCompleted) assertHasValue(field, fieldSite)
      const value = addedDefaultOf(field, context.isQuery)
      if (value !== undefined) fallbacks.push([name, copying(value)])
      return []
    }

    const isCompletedOutside = isCompleted && awaitsInto(context, field)
    const own = converterFor(schemas, fieldSite, { isCompletedOutside, alternatives })
    const convert = isRecursive && intoOf(field, era) ? covered(own) : own
    const fallback = fallbackOfChanged(context, { ...field, eraName }, convert, fieldSite)
    const move = moves.find((one) => one.name === name)
    if (move !== undefined) move.fallback = fallback
    else if (fallback !== undefined) fallbacks.push([name, fallback])
    return [{ from: eraName, to: name, convert, moveIndex: move && moves.indexOf(move) }]
  })

  // The validator of a closed object has already dropped or refused any foreign name.
  const isClosed = parts.some((part) => part.additionalProperties === false && !isOpen(part))
  const changes = hasInto || rest.converts || fallbacks.length > 0 || plans.some(changesField)
  const isLeftToValidator = isClosed && context.library === undefined
  if (!changes && (!hasForeignNames || isLeftToValidator)) return undefined

  const others = isClosed && context.library ? NO_OTHER_KEYS : rest
  return requestObjectConverter(plans, others, present([
    context.tracksSentKeys ? carryingSentKeys(plans) : undefined,
    fallbacks.length > 0 ? filling(fallbacks) : undefined,
    hasInto ? mover(context, fields, moves, isRecursive) : undefined
  ]))
}

function filling (fallbacks: [name: string, Fallback][]): Finish {
  return (result, _oldValues, tools) => {
    for (const [name, fallback] of fallbacks) {
      if (Object.hasOwn(result, name)) continue
      const value = fallback(tools)
      if (value !== undefined) setOwn(result, name, value)
    }
  }
}

/** A handler may change its request, so each request gets its own copy of a default. */
function copying (value: unknown): Fallback {
  return typeof value === 'object' ? () => cloneOf(value) : () => value
}

function assertHasValue (field: Field, site: Site): void {
  if (!lacksValue(field)) return
  throw historyError(site,
    `is required, but clients before ${additionOf(field.schema)?.in} cannot send it.`,
    'Give added() a "default", or make the field optional.')
}

/**
 * The fallback of a `changed` or `converted` field. The validator cannot be left to fill it in: not
 * every validator applies defaults, and the era's schema lacks the newest one.
 */
function fallbackOfChanged (
  { era, isQuery }: ObjectContext,
  field: Field & { eraName: string },
  convert: Converter | undefined,
  site: Site
): Fallback | undefined {
  const { schema, eraName, isRequired } = field
  const lineage = lineageOf(schema, era)
  if (!isNonEmpty(lineage) || !takesDefault(field, isQuery)) return undefined
  const [oldest] = lineage
  const conversions = lineage.filter(isConverted)

  const hasOlderDefault = lineage.some(({ from }) => from.default !== undefined)
  if (!hasOlderDefault && !(isRequired && oldest.isOptional)) {
    const getsNewestDefault = conversions.length > 0 && schema.default !== undefined
    return getsNewestDefault ? copying(schema.default) : undefined
  }
  if (!hasOlderDefault && !conversions.some(({ isOptional }) => isOptional)) {
    throw historyError(site,
      `is required, but clients before ${oldest.in} may leave it out.`,
      'Give "from" a default.')
  }

  // Given `undefined`, the field's converter applies the older default or calls `up`.
  return (tools) => {
    try {
      return convert?.(undefined, tools)
    } catch (error) {
      throw thrownAt(eraName, error)
    }
  }
}
