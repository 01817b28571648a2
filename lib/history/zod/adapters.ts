import { FST_ALIAS_CONVERSION_INVALID } from '../../errors.js'
import type { JsonSchema } from '../../model/json-schema.js'
import {
  childOf, nodesOf, typeOf, type Issue, type Payload, type ZodSchema
} from '../../model/zod.js'
import { hasOlderForm, possiblePartsOf, propertiesIn } from '../analysis/parts.js'
import { itemsOf, listOf } from '../analysis/subschemas.js'
import { nameIn } from '../annotations/era.js'
import { isChanged, isRemoved } from '../annotations/kinds.js'
import { ClientFacing, Rejection, toolsOf, type Converter } from '../convert/converter.js'
import { withLenientForm } from '../shape/lenient.js'
import { requestJudger, responseJudger } from './judges.js'
import { renamesZodKeys } from './keys.js'
import { runningAs } from './runs.js'
import { zodShaper, type ZodContext } from './shapes.js'

// A version's Zod schema converts as it runs. So any provider calls it in its own way, and gives
// its errors the provider's own form.

export interface ZodShape {
  schema: ZodSchema
  /** For a request: converts what the validator has returned, unless the schema has done so. */
  convert?: Converter
}

/** @param convert the engine's converter for the skeleton */
export function zodShapeOf (context: ZodContext, convert: Converter | undefined): ZodShape {
  const { skeleton: { zod }, direction } = context
  const shape = complete(zodShaper(context)(zod))
  if (needsNoConversion(context)) return { schema: shape }
  const convertOrKeep = convert ?? ((value: unknown) => value)
  if (direction === 'request') {
    return requestShapeOf(context, shape, complete(requestJudger(context)(zod)), convertOrKeep)
  }

  const judge = complete(responseJudger(context)(zod))
  const schema = responseSchemaOf(shape, judge, convertOrKeep)
  if (!context.graph.annotations.some(isChanged)) return { schema }
  // fastify-zod-openapi writes the result with Fastify's serializer, by the shape's JSON Schema.
  const lenient = () =>
    responseSchemaOf(zodShaper({ ...context, isLenient: true })(zod), judge, convertOrKeep)
  return { schema: withLenientForm(schema, lenient) }
}

/** Fields are made on first use. This makes them all, so that a mistake stops start-up. */
function complete (schema: ZodSchema): ZodSchema {
  nodesOf(schema)
  return schema
}

/** True for the newest shape, unless its objects would mishandle the keys of other versions. */
function needsNoConversion ({ skeleton, graph, era, direction }: ZodContext): boolean {
  const { annotations } = graph
  if (annotations.some(era.isUndone) || renamesZodKeys(era, skeleton.zod)) return false
  // The handler may return what an old client has stored, by the older rules.
  if (direction === 'response' && annotations.some(isChanged)) return false
  const rulesForOtherKeys = nodesOf(skeleton.zod).flatMap((node) => childOf(node, 'catchall') ?? [])
  const refusesRemoved = direction === 'response' && annotations.some(isRemoved)
  return rulesForOtherKeys.every((rule) => typeOf(rule) === 'never' && !refusesRemoved)
}

function responseSchemaOf (shape: ZodSchema, judge: ZodSchema, convert: Converter): ZodSchema {
  const tools = toolsOf()
  // A converter takes `undefined` for a missing field, so null stands for an empty body.
  const isEmpty = ['void', 'undefined'].includes(typeOf(judge))
  return runningAs(shape, (payload, context) => {
    if (isEmpty) payload.value ??= undefined
    const result = judge._zod.run(payload, context)
    // For an asynchronous refinement `result` is a promise, which Zod goes on to refuse.
    if (result.issues?.length === 0) {
      result.value = convert(isEmpty ? null : result.value, tools)
    }
    return result
  })
}

function requestShapeOf (
  context: ZodContext,
  shape: ZodSchema,
  judge: ZodSchema,
  convert: Converter
): ZodShape {
  /** The value that the schema has last converted and accepted. */
  let accepted: unknown = NOTHING

  /** A failure is told as the version's own schema tells it, in the client's names. */
  function explain (given: unknown, issues: Issue[], zodContext: object): Payload {
    const own = shape._zod.run({ value: given, issues: [] }, zodContext)
    // That schema lacks the refinements which were written for the code's names.
    const isMissed = ({ code, inst }: Issue) => own.issues.length === 0 ||
      (code === 'custom' && !own.issues.some((issue) => issue.inst === inst))
    const missed = issues.filter(isMissed)
      .map((issue) => ({ ...issue, path: clientPathOf(context, issue.path ?? []) }))
    return { value: given, issues: [...own.issues, ...missed] }
  }

  const schema = runningAs(shape, (payload, zodContext) => {
    const given = payload.value
    accepted = NOTHING
    try {
      payload.value = convert(given, toolsOf())
    } catch (error) {
      if (!(error instanceof Rejection)) throw new ClientFacing(error)
      const explained = explain(given, [], zodContext)
      if (explained.issues.length > 0) return explained
      throw new ClientFacing(new FST_ALIAS_CONVERSION_INVALID(error.path.join('/'), error.reason))
    }
    const result = judge._zod.run(payload, zodContext)
    if (result.issues?.length > 0) return explain(given, result.issues, zodContext)
    accepted = given
    return result
  })

  return {
    schema,
    // An app's compiler may drop Zod's result, or an `onRoute` hook may have copied the schema.
    convert (valid, tools) {
      const isConverted = accepted !== NOTHING && accepted !== valid
      accepted = NOTHING
      return isConverted ? valid : convert(valid, tools)
    }
  }
}

const NOTHING = Symbol('nothing')

/** The path of a value in the code's shape, as far as the client's shape has it too. */
function clientPathOf ({ graph, era }: ZodContext, path: PropertyKey[]): PropertyKey[] {
  const translated: PropertyKey[] = []
  let schemas: JsonSchema[] = [graph.root]
  for (const key of path) {
    const parts = possiblePartsOf(graph, schemas)
    const field = propertiesIn(parts).get(String(key))
    const name = field === undefined ? key : nameIn(era, String(key), field[0])
    if (name === undefined || parts.some((part) => hasOlderForm(part, era))) break
    translated.push(name)
    const { leading, rest } = itemsOf(parts)
    const others = listOf(parts.map((part) => part.additionalProperties))
    schemas = field ?? leading[Number(key)] ?? [...rest, ...others]
  }
  return translated
}
