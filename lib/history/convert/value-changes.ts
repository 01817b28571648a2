import type { JsonSchema } from '../../model/json-schema.js'
import { isOptionalType } from '../../model/typebox.js'
import { cloneOf, type NonEmpty } from '../../model/values.js'
import { hasOlderForm } from '../analysis/parts.js'
import { isConverted, type ValueChange } from '../annotations/kinds.js'
import type { Site } from '../annotations/site.js'
import { covered, unlessCovered } from './checks.js'
import { chain, ifPresent } from './combinators.js'
import type { ConverterContext } from './context.js'
import type { Converter } from './converter.js'
import { withoutNamesOf } from './foreign-names.js'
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
        const check = isRecursive ? unlessCovered(checkFor(newer)) : checkFor(newer)
        const convert = chain([
          withoutNamesOf(graph, allSchemas.filter((schema) => schema !== from), [from]),
          wrapUserFunction(up, 'up', site.label),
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
  return chain([
    isRecursive ? covered(first) : first,
    library?.checkFor(changes[0].from),
    ...stagesOf(value).flatMap(({ change, newer }) =>
      [library ? undefined : defaultOf(change), upgrade(change, newer)])
  ])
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
        const convert = wrapUserFunction(down, 'down', site.label)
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
  return chain([...downs, ifPresent(convertInsideOldest)])
}
