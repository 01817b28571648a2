import { isDictionary, toList } from '../../model/values.js'
import {
  copyOf, innerOf, lazyShape, mapChildren, mayBeAbsent, typeOf, type Rewrite, type ZodSchema
} from '../../model/zod.js'
import { hasOlderValue, takesDefault } from '../analysis/presence.js'
import { beforeAll, lineageOf, removalIn } from '../annotations/era.js'
import { isChanged, isConverted, isRemoved, type Annotation } from '../annotations/kinds.js'
import { removalOf } from '../annotations/marks.js'
import { wrapUserFunction } from '../convert/user-functions.js'
import { either, runningAs } from './runs.js'
import {
  asOptional, pairedFieldsOf, rewriterFor, stagesOf, withLaterChecks, type PairedField,
  type ZodContext
} from './shapes.js'
import { hasDefault, type Stage } from './skeleton.js'

// A judge is a schema with the code's names, and with the rules that hold for one era's clients.
// It is the only schema that a value passes, so each refinement and transform runs once.

function mattersIn ({ era }: ZodContext) {
  return (one: Annotation) => isRemoved(one) || (isChanged(one) && era.isUndone(one))
}

/** The `from` of the `changed` whose rules a value still has when it reaches the code, if any. */
function olderRulesOf (context: ZodContext, schema: ZodSchema, judge: Rewrite) {
  const stages = stagesOf(context, schema)
  const stage = stages[stages.findLastIndex(({ change }) => isConverted(change)) + 1]
  return stage && withLaterChecks(judge(stage.older), schema)
}

/**
 * Rewrites a schema into the judge of a request that has been converted.
 * @param isAfterUp the value is what an `up` returned, which may have the older or the newer rules
 */
export function requestJudger (context: ZodContext, isAfterUp = false): Rewrite {
  const afterUp = isAfterUp ? undefined : requestJudger(context, true)
  return rewriterFor(mattersIn(context), (schema, judge) => {
    const older = olderRulesOf(context, schema, judge)
    if (older !== undefined && !isAfterUp) return older
    if (afterUp && stagesOf(context, schema).length > 0) return afterUp(schema)

    const children = mapChildren(schema, judge)
    if (typeOf(schema) === 'object') children.shape = requestFieldsOf(context, schema, judge)
    const newest = copyOf(schema, children)
    return older === undefined ? newest : either(older, newest)
  })
}

function requestFieldsOf (context: ZodContext, object: ZodSchema, judge: Rewrite) {
  const { skeleton, era, isQuery } = context
  const reachesHandler = ({ schema }: PairedField) => {
    const removal = removalOf(schema)
    return removal === undefined || (era.isUndone(removal) && removal.into === undefined)
  }
  return lazyShape(pairedFieldsOf(skeleton, object).filter(reachesHandler).map((field) =>
    [field.name, () => {
      const judged = judge(field.zod)
      if (removalOf(field.schema) !== undefined) return asOptional(judged)
      if (field.isRequired || lineageOf(field.schema, era).length === 0) return judged
      // After `partial`, an older default must not reset a field that a PATCH leaves out.
      return asOptional(takesDefault(field, isQuery) ? judged : withoutDefault(judged))
    }]))
}

function withoutDefault (schema: ZodSchema): ZodSchema {
  if (!hasDefault(schema)) return schema
  if ('defaultValue' in schema._zod.def) return withoutDefault(innerOf(schema)!)
  return copyOf(schema, mapChildren(schema, withoutDefault))
}

/** Rewrites a schema into the judge of what a handler returns, before that is converted. */
export function responseJudger (context: ZodContext): Rewrite {
  const sinceEver = { ...context, era: beforeAll(context.era) }
  return rewriterFor(mattersIn(sinceEver), (schema, judge) => {
    const children = mapChildren(schema, judge)
    const newest = typeOf(schema) === 'object'
      ? responseObjectOf(context, schema, children, judge)
      : copyOf(schema, children)

    // A value may have been stored by a client of any version, so the rules of any will do.
    const stages = stagesOf(sinceEver, schema)
    const alike = stages.slice(stages.findLastIndex(({ change }) => isConverted(change)) + 1)
    const own = alike.find(({ change }) => context.era.isUndone(change))
    const rulesOf = ({ older }: Stage) => withLaterChecks(judge(older), schema)
    const others = alike.filter((stage) => stage !== own).map(rulesOf)
    const rules = [...toList(own).map(rulesOf), newest, ...others].reduce(either)
    return mayBeAbsent(newest) ? asOptional(rules) : rules
  })
}

const handlersObjects = new WeakMap<object, unknown>()

/** The handler's own object, for the one that a judge has made of it. */
export function unfiltered (object: unknown): unknown {
  return handlersObjects.get(object as object)
}

/** A field's `value` reads the handler's own object, with the keys that Zod strips. */
function responseObjectOf (
  { skeleton, era, site }: ZodContext,
  object: ZodSchema,
  children: object,
  judge: Rewrite
): ZodSchema {
  const fields = pairedFieldsOf(skeleton, object)
  const shape = lazyShape(fields.map(({ name, zod, schema }) =>
    [name, () => removalOf(schema) ? asOptional(judge(zod)) : judge(zod)]))
  const judged = copyOf(object, { ...children, shape })
  const fillers = fields.flatMap(({ name, schema }) => {
    const value = removalIn(era, schema)?.value
    return value ? { name, fill: wrapUserFunction(value, 'value', `${site.label}.${name}`) } : []
  })
  const isReadLater = fields.some(({ schema }) => hasOlderValue(schema, era))
  if (fillers.length === 0 && !isReadLater) return judged

  return runningAs(judged, (payload, context) => {
    const parent = payload.value
    const result = judged._zod.run(payload, context)
    const { value: sent, issues } = result
    if (issues.length > 0 || !isDictionary(parent) || !isDictionary(sent)) return result
    if (isReadLater) handlersObjects.set(sent, parent)
    for (const { name, fill } of fillers) {
      if (parent[name] !== undefined) continue
      const filled = shape[name]!._zod.run({ value: fill(parent), issues: [] }, context)
      sent[name] = filled.value
      for (const { path = [], ...issue } of filled.issues) {
        issues.push({ ...issue, path: [name, ...path] })
      }
    }
    return result
  })
}
