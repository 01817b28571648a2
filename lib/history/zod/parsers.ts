import type { JsonSchema } from '../../model/json-schema.js'
import { toList } from '../../model/values.js'
import {
  childOf, copyOf, fieldsOf, isPreprocess, mapChildren, mayBeAbsent, nodesOf, rewriter, typeOf,
  type Rewrite, type ZodSchema
} from '../../model/zod.js'
import { undoneIn } from '../annotations/era.js'
import { isConverted } from '../annotations/kinds.js'
import type { Library } from '../convert/context.js'
import { Rejection, type Converter } from '../convert/converter.js'
import { unfiltered } from './judges.js'
import { layersOf } from './marks.js'
import { asOptional, type ZodContext } from './shapes.js'

const unchanged: Converter = (value) => value

/** How the engine has Zod parse the values that `up` and `into` are given. */
export function zodLibrary ({ skeleton, era }: ZodContext, judge: Rewrite): Library {
  function checkFor (node: JsonSchema): Converter {
    const stage = skeleton.stages.get(node)
    if (stage === undefined) return unchanged
    const undone = undoneIn(era, stage.stack)
    const later = undone.filter((_, at) => undone.slice(0, at + 1).includes(stage.change))
    const at = later.findIndex(isConverted)
    // With no `up` to come, the judge of the whole request is the next to see the value.
    if (at === -1) return unchanged
    const next = later[at + 1]
    const newer = next === undefined ? stage.given : skeleton.stages.get(next.from)!.older
    return parsingWith(forUp(judge(stage.older), newer))
  }

  function parserOf (field: JsonSchema, receivers: JsonSchema[] = []): Converter {
    const zodOf = (node: JsonSchema) => skeleton.fields.get(node)!
    return parsingWith(withoutSharedTransforms(judge(zodOf(field)), receivers.map(zodOf)))
  }
  return { checkFor, parserOf, unfiltered }
}

function parsingWith (schema: ZodSchema): Converter {
  return (value) => {
    if (value === undefined && !mayBeAbsent(schema)) return value
    const { data, error } = schema.safeParse(value)
    if (error !== undefined) throw new Rejection(error.issues[0]?.message)
    return data
  }
}

const isPipe = (schema: ZodSchema) => typeOf(schema) === 'pipe'

// `up` and `into` often pass a value along, and the newer schema then parses it. A transform that
// both schemas have would so take effect twice. The older schema therefore only checks that value.

/** Leaves out the transforms that `newer` has too, or that it has under the same key. */
function forUp (older: ZodSchema, newer: ZodSchema): ZodSchema {
  const newerFields = new Map(layersOf(newer).flatMap((layer) => [...fieldsOf(layer)]))
  const isPassedAlong = (name: string) => toList(newerFields.get(name))
    .some((field) => nodesOf(field).some(isPipe))
  const underSameKeys = layersOf(older)
    .flatMap((layer) => [...fieldsOf(layer)])
    .flatMap(([name, field]) => isPassedAlong(name) ? field : [])
  return withoutSharedTransforms(older, [newer, ...underSameKeys])
}

function withoutSharedTransforms (root: ZodSchema, others: ZodSchema[]): ZodSchema {
  // A copy of a pipe, such as `.meta()` makes, has the same two ends.
  const endsOf = (pipe: ZodSchema) => [childOf(pipe, 'in'), childOf(pipe, 'out')]
  const functionOf = (pipe: ZodSchema) => pipe._zod.def.transform ??
    endsOf(pipe).find((end) => typeOf(end) === 'transform') ?? childOf(pipe, 'out')
  // `overwrite`, which `trim` is made with, transforms a value without a pipe.
  const transformsOf = (schema: ZodSchema): unknown[] => isPipe(schema)
    ? [functionOf(schema)]
    : toList(schema._zod.def.checks).filter(({ _zod: { def } }) => def.check === 'overwrite')
  const shared = new Set(others.flatMap((other) => nodesOf(other)).flatMap(transformsOf))
  const isShared = (schema: ZodSchema) => transformsOf(schema).some((one) => shared.has(one))

  return rewriter((schema) => nodesOf(schema).some(isShared), (schema, rewrite) => {
    // A default, or a refinement, is written for the value that has been transformed.
    if (typeOf(schema) === 'default') return asOptional(rewrite(childOf(schema, 'innerType')))
    if (!isPipe(schema)) return copyOf(schema, { ...mapChildren(schema, rewrite), checks: [] })
    const first = childOf(schema, 'in')
    return isPreprocess(schema) ? copyOf(first, { transform: unchanged }) : rewrite(first)
  })(root)
}
