import { cloneOf, present } from '../../model/values.js'
import type { Field } from '../analysis/fields.js'
import {
  addedDefaultOf, awaitsInto, declaredOf, intoOf, isAddedLater, lacksValue, takesDefault
} from '../analysis/presence.js'
import { historyError, inside, type Site } from '../analysis/site.js'
import { isOpen } from '../analysis/subschemas.js'
import { lineageOf } from '../annotations/era.js'
import { annotationsOf } from '../annotations/marks.js'
import { covered } from './checks.js'
import type { ObjectContext } from './context.js'
import { thrownAt, type Converter, type ConverterTools } from './converter.js'
import {
  changesField, requestObjectConverter, setOwn, type FieldPlan, type Finish, type RestPlan
} from './generate.js'
import { mover, movesOf } from './into.js'

/** Gives a field that the client has not sent its value. */
type Absent = [name: string, valueOf: (tools: ConverterTools) => unknown]

/** Brings an object of a request to the newest shape. */
export function upgradeObject (
  context: ObjectContext,
  fields: Field[],
  rest: RestPlan,
  hidesNames: boolean
): Converter | undefined {
  const { graph, era, parts, site, converterFor } = context
  const hasInto = fields.some((field) => intoOf(field, era))
  const isCompleted = hasInto || context.isCompletedOutside
  const isRecursive = hasInto && parts.some((part) => graph.isRecursive(part))

  const moves = hasInto ? movesOf(context, fields) : []
  const absents: Absent[] = []
  const plans = fields.flatMap((field): FieldPlan[] => {
    const { name, eraName, schemas } = field
    const fieldSite = inside(site, 'properties', name)
    if (eraName === undefined) {
      if (lacksValue(field) && !isCompleted) throw missingDefaultError(field, fieldSite)
      absents.push(...absentAdded(field, context.isQuery))
      return []
    }

    const isPassedOn = isCompleted && awaitsInto(context, field)
    const own = converterFor(schemas, fieldSite, isPassedOn)
    const convert = isRecursive && intoOf(field, era) ? covered(own) : own
    const slot = moves.findIndex((move) => move.name === name)
    for (const [, valueOf] of absentConverted(context, field, convert, fieldSite)) {
      if (slot === -1) absents.push([name, valueOf])
      else moves[slot]!.absent = valueOf
    }
    return [{ from: eraName, to: name, convert, slot: slot === -1 ? undefined : slot }]
  })

  const isClosed = parts.some((part) => part.additionalProperties === false && !isOpen(part))
  const changes = hasInto || rest.converts || absents.length > 0 || plans.some(changesField)
  if (!changes && (!hidesNames || isClosed)) return undefined

  return requestObjectConverter(plans, rest, present([
    absents.length > 0 ? filling(absents) : undefined,
    hasInto ? mover(context, fields, moves, isRecursive) : undefined
  ]))
}

function filling (absents: Absent[]): Finish {
  return (result, _moved, tools) => {
    for (const [name, valueOf] of absents) {
      if (Object.hasOwn(result, name)) continue
      const value = valueOf(tools)
      if (value !== undefined) setOwn(result, name, value)
    }
  }
}

/** A default is never shared between requests. */
function copier (value: unknown): () => unknown {
  return typeof value === 'object' ? () => cloneOf(value) : () => value
}

function absentAdded (field: Field, isQuery: boolean): Absent[] {
  const value = isAddedLater(field) ? addedDefaultOf(declaredOf(field), isQuery) : undefined
  return value === undefined ? [] : [[field.name, copier(value)]]
}

/** Not every validator fills in defaults, and none knows of the newest schema's. */
function absentConverted (
  { era, isQuery }: ObjectContext,
  field: Field,
  convert: Converter | undefined,
  site: Site
): Absent[] {
  const { name, isRequired, schemas: [schema] } = field
  const lineage = lineageOf(schema, era)
  if (lineage.length === 0 || !takesDefault(declaredOf(field), isQuery)) return []
  const oldest = lineage[0]!
  const hasDefault = lineage.some(({ from }) => from.default !== undefined)
  const hasUp = lineage.some(({ up }) => up !== undefined)

  if (hasDefault || (isRequired && oldest.isOptional)) {
    if (!hasDefault && !lineage.some(({ up, isOptional }) => up !== undefined && isOptional)) {
      throw historyError(site,
        `is required, but clients before ${oldest.in} may leave it out.`,
        'Give "from" a default.')
    }
    return [[name, (tools) => {
      try {
        return convert!(undefined, tools)
      } catch (error) {
        throw thrownAt(field.eraName!, error)
      }
    }]]
  }
  return hasUp && schema!.default !== undefined ? [[name, copier(schema!.default)]] : []
}

function missingDefaultError ({ schemas: [schema] }: Field, site: Site): Error {
  return historyError(site,
    `is required, but clients before ${annotationsOf(schema, 'added')[0]!.in} cannot send it.`,
    'Give added() a "default", or make the field optional.')
}
