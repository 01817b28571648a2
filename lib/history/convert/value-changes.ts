import type { JsonSchema } from '../../model/json-schema.js'
import { isOptionalType } from '../../model/typebox.js'
import { cloneOf, isNonEmpty, type NonEmpty } from '../../model/values.js'
import { receiverOf } from '../analysis/codecs.js'
import { hasBecomeNullable } from '../analysis/later-keywords.js'
import { hasOlderForm } from '../analysis/parts.js'
import { undoneValueChangesOf } from '../annotations/era.js'
import { isConverted, optionFor, type ValueChange } from '../annotations/kinds.js'
import type { Site } from '../annotations/site.js'
import { covered, unlessCovered } from './checks.js'
import { chain, ifPresent } from './combinators.js'
import type { ConverterContext, ObjectContext } from './context.js'
import type { Converter } from './converter.js'
import { withoutNamesOf } from './foreign-names.js'
import type { FieldPlan } from './generate.js'
import { wrapUserFunction } from './user-functions.js'

/** A value that `changed` or `converted` gives another form in the era. */
interface ChangedValue {
  /** Its newest schema. */
  node: JsonSchema
  site: Site
  /** Between the era and the newest version, oldest first. */
  changes: NonEmpty<ValueChange>
  /** Converts the history that is inside the oldest `from`. */
  convertInsideOldest: Converter | undefined
}

/** Each change, with the schema that holds after it. */
function stagesOf ({ node, changes }: ChangedValue) {
  return changes.map((change, at) => ({ change, newer: changes[at + 1]?.from ?? node }))
}

/**
 * Takes a request's value through each change. An `up` is written for `from` as it stands in the
 * code, so the history inside the oldest `from` is converted first. The result also takes
 * `undefined`, for a field that the client left out.
 */
export function upgradeValue (context: ConverterContext, value: ChangedValue) {
  const { graph, era, checkFor, library } = context
  const { node, site, changes, convertInsideOldest } = value
  // A library's checks also parse, so none can be left to an outer level.
  const isRecursive = !library && graph.isRecursive(node) && changes.some(isConverted)
  const allSchemas = [node, ...changes.map(({ from }) => from)]

  function upgrade (change: ValueChange, newer: JsonSchema): Converter | undefined {
    switch (change.kind) {
      case 'changed':
        return undefined
      case 'converted': {
        const { from, up, isOptional } = change
        const always = checkFor(newer, receiverOf(node, changes.slice(changes.indexOf(change) + 1)))
        const check = isRecursive ? unlessCovered(always) : always
        const convert = chain([
          withoutNamesOf(graph, allSchemas.filter((schema) => schema !== from), [from]),
          wrapUserFunction(up, optionFor(change, 'up'), site.label),
          withoutNamesOf(graph, [from], [newer]),
          isOptionalType(newer) ? ifPresent(check) : check
        ])
        return isOptional ? convert : ifPresent(convert)
      }
    }
  }

  // A value change that is nested in `from` is another `upgradeValue`, which takes `undefined`.
  const first = hasOlderForm(changes[0].from, era)
    ? convertInsideOldest
    : ifPresent(convertInsideOldest)
  return passingLaterNull(value, chain([
    isRecursive ? covered(first) : first,
    library?.checkFor(changes[0].from),
    ...stagesOf(value).flatMap(({ change, newer }) =>
      [library ? undefined : defaultOf(change), upgrade(change, newer)])
  ]))
}

/** `up` and `down` were not written for the null that `{ ...converted(), nullable: true }` adds. */
function passingLaterNull ({ node, changes }: ChangedValue, convert: Converter | undefined) {
  if (convert === undefined || !hasBecomeNullable(node, changes[0])) return convert
  const passing: Converter = (value, tools) => value === null ? null : convert(value, tools)
  return passing
}

function defaultOf ({ from: { default: fallback } }: ValueChange): Converter | undefined {
  if (fallback === undefined) return undefined
  return (value) => value === undefined ? cloneOf(fallback) : value
}

/** Takes a response's value back through each change, newest first. */
export function downgradeValue (context: ConverterContext, value: ChangedValue) {
  const { graph, projectorFor, library } = context
  const { site, convertInsideOldest } = value

  function downgrade (change: ValueChange, newer: JsonSchema): Converter | undefined {
    switch (change.kind) {
      case 'changed':
        return undefined
      case 'converted': {
        const { from, down } = change
        const project = projectorFor(newer, site)
        const convert = wrapUserFunction(down, optionFor(change, 'down'), site.label)
        // The serializer drops a newer name itself, unless the old schema takes unknown keys.
        const mayLeak = library !== undefined || graph.reachOf(from).hasRuleForUnknownKeys
        return chain([
          (given, tools) => given === undefined ? given : convert(project(given, tools)),
          mayLeak ? withoutNamesOf(graph, [newer], [from]) : undefined
        ])
      }
    }
  }

  const downs = stagesOf(value).reverse().map(({ change, newer }) => downgrade(change, newer))
  return passingLaterNull(value, chain([...downs, ifPresent(convertInsideOldest)]))
}

/**
 * Gives a field the `value` of its `changed` or `converted`, in the era's form. Of several, that is
 * the one nearest to the era.
 */
export function olderValueOf (
  context: ObjectContext,
  schema: JsonSchema,
  site: Site
): FieldPlan['orElse'] {
  const { era, library, converterFor } = context
  const changes = undoneValueChangesOf(schema, era)
  if (!isNonEmpty(changes)) return undefined
  const nested = olderValueOf(context, changes[0].from, site)
  const holder = changes.find(({ value }) => value)
  if (nested !== undefined || holder?.value === undefined) return nested

  const convertInsideOldest = converterFor([changes[0].from], site)
  const older = changes.slice(0, changes.indexOf(holder))
  const convert = isNonEmpty(older)
    ? downgradeValue(context, { node: holder.from, site, changes: older, convertInsideOldest })
    : ifPresent(convertInsideOldest)
  const valueFor = wrapUserFunction(holder.value, 'value', site.label)

  return (parent, tools) => {
    const value = valueFor(library?.unfiltered(parent) ?? parent)
    return convert === undefined ? value : convert(value, tools)
  }
}
