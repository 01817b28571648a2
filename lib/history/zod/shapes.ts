import type { JsonSchema } from '../../model/json-schema.js'
import { isNonEmpty, toList, type Dictionary } from '../../model/values.js'
import {
  childOf, copyOf, fieldsOf, innerOf, isCodec, lazyShape, mapChildren, mayBeAbsent, nodesOf,
  rewriter, typeOf, type Rewrite, type ZodSchema
} from '../../model/zod.js'
import { hasOlderValue } from '../analysis/presence.js'
import { nameIn, sameFormatAs, undoneValueChangesOf, type Era } from '../annotations/era.js'
import { isChanged, isRemoved, type Annotation } from '../annotations/kinds.js'
import { removalOf } from '../annotations/marks.js'
import { historyError } from '../annotations/site.js'
import type { SampleKind } from '../convert/context.js'
import { isRequiredIn, type FieldsContext } from '../shape/fields.js'
import { convertExamples, convertOrOmit, type ConvertSample } from '../shape/samples.js'
import { renamesZodKeys } from './keys.js'
import { annotationsOnValueOf, ownValueChangesOf } from './marks.js'
import { withRegisteredId } from './registered.js'
import type { Skeleton } from './skeleton.js'

/** One use of a Zod schema in one era. */
export interface ZodContext extends FieldsContext {
  skeleton: Skeleton
  /** A value with `changed` may then have the rules of any version that has its format. */
  isLenient?: boolean
  /** Converts an example or a default of a node of the skeleton to the era. */
  sampleConverterFor (node: JsonSchema, kind: SampleKind): ConvertSample
}

/** A field of an object, as both Zod and the engine know it. */
export interface PairedField {
  name: string
  zod: ZodSchema
  schema: JsonSchema
  object: JsonSchema
  isRequired: boolean
}

export function pairedFieldsOf (skeleton: Skeleton, zodObject: ZodSchema): PairedField[] {
  const object = skeleton.nodeOf(zodObject)
  const { properties, required } = object as Required<JsonSchema>
  return [...fieldsOf(zodObject)].map(([name, zod]) => {
    const schema = properties[name] as JsonSchema
    return { name, zod, schema, object, isRequired: required.includes(name) }
  })
}

/** The changes of a value that the era undoes, oldest first, if the schema itself has any. */
export function stagesOf ({ skeleton, era }: ZodContext, schema: ZodSchema) {
  if (!ownValueChangesOf(schema).some(era.isUndone)) return []
  return undoneValueChangesOf(skeleton.nodeOf(schema), era)
    .map(({ from }) => skeleton.stages.get(from)!)
}

export function asOptional (schema: ZodSchema): ZodSchema {
  return mayBeAbsent(schema) ? schema : schema.optional()
}

/** A rewriter for the schemas that have, somewhere inside, an annotation that `matters`. */
export function rewriterFor (
  matters: (annotation: Annotation) => boolean,
  rewrite: (schema: ZodSchema, rewriteInner: Rewrite) => ZodSchema
): Rewrite {
  return rewriter((schema) => annotationsOnValueOf(schema).some(matters), rewrite)
}

/**
 * Gives a Zod schema its shape in an era: the schema that its author would have written for that
 * version. Documents are made from it, and so are the errors of a request.
 */
export function zodShaper (context: ZodContext): Rewrite {
  const { era, isLenient } = context
  const matters = (one: Annotation) =>
    era.isUndone(one) || isRemoved(one) || (isLenient && isChanged(one))
  const isAffected = (schema: ZodSchema) =>
    renamesZodKeys(era, schema) || annotationsOnValueOf(schema).some(matters)
  return rewriter(isAffected, (schema, shape) => withRegisteredId(context, schema, (id) => {
    const others = isLenient ? otherRulesOf(context, schema, shape) : []
    return others.reduce((all, other) => all.or(other), shapeOf(context, schema, shape, id))
  }))
}

/** The shapes of a value that differ from the era's own only by `changed`. */
function otherRulesOf (context: ZodContext, schema: ZodSchema, shape: Rewrite): ZodSchema[] {
  const { skeleton, era } = context
  if (ownValueChangesOf(schema).length === 0) return []
  return sameFormatAs(skeleton.nodeOf(schema), era).map((node) => {
    const older = skeleton.stages.get(node)?.older
    return older ? shape(older) : copyOf(schema, childrenIn(context, schema, shape))
  })
}

function shapeOf (context: ZodContext, schema: ZodSchema, shape: Rewrite, id?: string): ZodSchema {
  const { era, skeleton, sampleConverterFor } = context
  const stages = stagesOf(context, schema)
  if (isNonEmpty(stages)) {
    const older = shape(stages[0].older)
    return stages.every(({ change }) => isChanged(change)) ? withLaterChecks(older, schema) : older
  }
  const convertExample = (sample: unknown) =>
    sampleConverterFor(skeleton.nodeOf(schema), 'example')(sample)
  const meta = { ...convertExamples({ ...schema.meta?.() }, convertExample), id }
  const children = childrenIn(context, schema, shape)
  if (!hasOtherForm(schema, era)) return copyOf(schema, children, meta)

  // What was written for the newest form of the value is converted, or else left out.
  if (typeOf(schema) === 'pipe') {
    assertIsSentAsWritten(context, schema)
    return shape(childOf(schema, 'in'))
  }
  const checks = schema._zod.def.checks
    ?.filter(({ _zod: { def } }) => !['custom', 'overwrite'].includes(def.check))
  return copyOf(schema, { ...children, ...fallbackIn(context, schema), checks }, meta)
}

/** The value of `.default()` or `.catch()`, in the era's shape. It is only for documents. */
function fallbackIn ({ skeleton, direction, sampleConverterFor }: ZodContext, schema: ZodSchema) {
  const { def } = schema._zod
  const kind = direction === 'request' ? 'default' : 'example'
  const convert = (value: unknown) => convertOrOmit(value, (sample) =>
    sampleConverterFor(skeleton.nodeOf(schema), kind)(sample))
  if ('defaultValue' in def) return { defaultValue: convert(def.defaultValue) }
  const catchValue = def.catchValue as ((failure: unknown) => unknown) | undefined
  return catchValue && { catchValue: (failure: unknown) => convert(catchValue(failure)) }
}

/** `older` with what was chained onto `changed(…)` itself, such as `.refine()`. */
export function withLaterChecks (older: ZodSchema, changed: ZodSchema): ZodSchema {
  const checksOf = (schema: ZodSchema) => toList(schema._zod.def.checks)
  const earlier = ownValueChangesOf(changed).flatMap(({ given }) => checksOf(given))
  const later = checksOf(changed).filter((check) => !earlier.includes(check))
  const add: Rewrite = (schema) => innerOf(schema)
    ? copyOf(schema, mapChildren(schema, add))
    : copyOf(schema, { checks: [...checksOf(schema), ...later] })
  return later.length > 0 ? add(older) : older
}

function hasOtherForm (schema: ZodSchema, era: Era): boolean {
  return renamesZodKeys(era, schema) || annotationsOnValueOf(schema)
    .some((one) => era.isUndone(one) && !isChanged(one) && !isRemoved(one))
}

function childrenIn (context: ZodContext, schema: ZodSchema, shape: Rewrite): Dictionary {
  const children = mapChildren(schema, shape)
  if (typeOf(schema) === 'object') return { ...children, shape: fieldsIn(context, schema, shape) }
  const { discriminator } = schema._zod.def
  if (discriminator === undefined) return children

  const [tag] = nodesOf(schema)
    .filter((node) => typeOf(node) === 'object')
    .flatMap((object) => pairedFieldsOf(context.skeleton, object))
    .filter(({ name }) => name === discriminator)
  return { ...children, discriminator: nameIn(context.era, String(discriminator), tag?.schema) }
}

function fieldsIn (context: ZodContext, object: ZodSchema, shape: Rewrite): Dictionary {
  return lazyShape(pairedFieldsOf(context.skeleton, object).flatMap((field) => {
    const eraName = nameIn(context.era, field.name, field.schema)
    if (eraName === undefined) return []
    return [[eraName, () => {
      const shaped = shape(field.zod)
      if (!isRequiredIn(context, field)) return asOptional(shaped)
      const isFilledIn = removalOf(field.schema) ?? hasOlderValue(field.schema, context.era)
      const wasMadeOptional = isFilledIn && typeOf(shaped) === 'optional'
      return wasMadeOptional ? childOf(shaped, 'innerType') : shaped
    }]]
  }))
}

function assertIsSentAsWritten ({ direction, site }: ZodContext, pipe: ZodSchema): void {
  if (direction === 'request' || isCodec(pipe)) return
  throw historyError(site,
    'has history before a transform or a pipe, so the response may have any other shape.',
    'Describe what is sent, and transform it in the handler.')
}
