import type { JsonSchema } from '../../model/json-schema.js'
import { isOptionalType } from '../../model/typebox.js'
import { cloneOf } from '../../model/values.js'
import type { Site } from '../analysis/site.js'
import { lineageOf, undoneValueChangesOf, type Era } from '../annotations/era.js'
import { covered, unlessCovered } from './checks.js'
import type { ConverterContext } from './context.js'
import { chain, wrapUserFunction, type Converter } from './converter.js'
import { withoutNamesOf } from './foreign-names.js'

type ConverterFor = (schema: JsonSchema) => Converter | undefined

/** The schemas of a node, from the era's to the newest, with the annotation between each two. */
function stagesOf (node: JsonSchema, era: Era) {
  const conversions = undoneValueChangesOf(node, era)
  return conversions.map((annotation, at) => ({ annotation, newer: conversions[at + 1]?.from ?? node }))
}

/**
 * `up` works on the two schemas as written, so the history inside the oldest comes first. The
 * result also takes `undefined`, for a field that the client left out.
 */
export function upgradeValue (
  context: ConverterContext,
  node: JsonSchema,
  site: Site,
  converterFor: ConverterFor
): Converter | undefined {
  const { graph, era, checkFor } = context
  const stages = stagesOf(node, era)
  const oldest = stages[0]!.annotation.from
  const isRecursive = graph.isRecursive(node) && stages.some(({ annotation }) => annotation.up)
  const inOldest = converterFor(oldest)
  const takesAbsent = lineageOf(oldest, era).length > 0
  const first = takesAbsent ? inOldest : ifPresent(inOldest)

  const annotations = stages.flatMap(({ annotation: { from, up, isOptional }, newer }) => {
    const orDefault = from.default === undefined ? undefined : defaultingTo(from.default)
    if (up === undefined) return orDefault

    const others = [node, ...stages.map(({ annotation }) => annotation.from)].filter((one) => one !== from)
    const check = isRecursive ? unlessCovered(checkFor(newer)) : checkFor(newer)
    const convert = chain([
      withoutNamesOf(graph, others, [from]),
      wrapUserFunction(up, 'up', site.label),
      withoutNamesOf(graph, [from], [newer]),
      isOptionalType(newer) ? ifPresent(check) : check
    ])
    return [orDefault, isOptional ? convert : ifPresent(convert)]
  })
  return chain([isRecursive ? covered(first) : first, ...annotations])
}

export function downgradeValue (
  { graph, era, projectorFor }: ConverterContext,
  node: JsonSchema,
  site: Site,
  converterFor: ConverterFor
): Converter | undefined {
  const stages = stagesOf(node, era)
  const downs = stages.toReversed().map(({ annotation: { from, down }, newer }): Converter | undefined => {
    if (down === undefined) return undefined
    const project = projectorFor(newer, site)
    const convert = wrapUserFunction(down, 'down', site.label)
    // The serializer drops any other key itself, unless the old schema is open.
    const mayLeak = graph.reachOf(from).hasOpenObject
    const hide = mayLeak ? withoutNamesOf(graph, [newer], [from]) : undefined
    const annotation: Converter = (value, tools) =>
      value === undefined ? value : convert(project(value, tools))
    return chain([annotation, hide])
  })
  return chain([...downs, ifPresent(converterFor(stages[0]!.annotation.from))])
}

function ifPresent (convert: Converter | undefined): Converter | undefined {
  return convert && ((value, tools) => value === undefined ? value : convert(value, tools))
}

function defaultingTo (fallback: unknown): Converter {
  return (value) => value === undefined ? cloneOf(fallback) : value
}
