import type { JsonSchema } from '../../model/json-schema.js'
import type { Dictionary } from '../../model/values.js'
import {
  childOf, childrenOf, copyOf, fieldsOf, idOf, isCodec, lazyShape, mapChildren, mayBeAbsent,
  nodesOf, rewriter, typeOf, type Rewrite, type ZodSchema
} from '../../model/zod.js'
import { nameIn, undoneValueChangesOf, type Era } from '../annotations/era.js'
import { isChanged, isRemoved, type Annotation } from '../annotations/kinds.js'
import { removalOf } from '../annotations/marks.js'
import { historyError } from '../annotations/site.js'
import { isRequiredIn, type FieldsContext } from '../shape/fields.js'
import { convertExamples, type ConvertSample } from '../shape/samples.js'
import { annotationsOnValueOf, ownValueChangesOf } from './marks.js'
import type { Skeleton } from './skeleton.js'

/** One use of a Zod schema in one era. */
export interface ZodContext extends FieldsContext {
  skeleton: Skeleton
  /** Converts an example of a node of the skeleton to the era. */
  exampleConverterFor (node: JsonSchema): ConvertSample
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
  const { era, skeleton, exampleConverterFor } = context
  return rewriterFor((one) => era.isUndone(one) || isRemoved(one), (schema, shape) => {
    const [oldest] = stagesOf(context, schema)
    if (oldest !== undefined) return shape(oldest.older)
    const convertExample = (sample: unknown) => exampleConverterFor(skeleton.nodeOf(schema))(sample)
    const examples = convertExamples({ ...schema.meta?.() }, convertExample)
    const meta = { ...examples, id: idInRegistry(schema, era) }
    if (!hasOtherForm(schema, era)) return copyOf(schema, childrenIn(context, schema, shape), meta)

    // Whatever was written for the newest form of the value does not fit the era's.
    if (['default', 'prefault', 'catch'].includes(typeOf(schema))) {
      return asOptional(shape(childOf(schema, 'innerType')))
    }
    if (typeOf(schema) === 'pipe' && hasOtherForm(childOf(schema, 'in'), era)) {
      assertIsSentAsWritten(context, schema)
      return shape(childOf(schema, 'in'))
    }
    const checks = schema._zod.def.checks
      ?.filter(({ _zod: { def } }) => !['custom', 'overwrite'].includes(def.check))
    const changes = { ...childrenIn(context, schema, shape), checks }
    return copyOf(schema, changes, meta)
  })
}

function hasOtherForm (schema: ZodSchema, era: Era): boolean {
  return annotationsOnValueOf(schema)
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
      const wasMadeOptional = removalOf(field.schema) && typeOf(shaped) === 'optional'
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

const timesNamed = new Map<string, number>()

/**
 * An app's own swagger can refer to a recursive schema only by its id in Zod's registry. So the
 * shape of such a schema gets an id of its own there. Any other shape is written out in place.
 */
function idInRegistry (schema: ZodSchema, era: Era): string | undefined {
  const id = idOf(schema)
  const isRecursive = () => childrenOf(schema).some((child) => nodesOf(child).includes(schema))
  if (id === undefined || !isRecursive()) return undefined
  const name = `${id}_${era.name}`.replace(/[^\w.-]+/g, '_')
  const count = (timesNamed.get(name) ?? 0) + 1
  timesNamed.set(name, count)
  return count === 1 ? name : `${name}_${count}`
}
