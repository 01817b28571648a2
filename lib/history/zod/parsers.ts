import type { JsonSchema } from '../../model/json-schema.js'
import {
  childOf, copyOf, fieldsOf, lazyShape, mapChildren, mayBeAbsent, nodesOf, rewriter, typeOf,
  type Rewrite, type ZodSchema
} from '../../model/zod.js'
import { isConverted } from '../annotations/kinds.js'
import type { Library } from '../convert/context.js'
import { Rejection, type Converter } from '../convert/converter.js'
import { layersOf } from './marks.js'
import { asOptional, type ZodContext } from './shapes.js'

const unchanged: Converter = (value) => value

/** How the engine has Zod parse the values that `up` and `into` are given. */
export function zodLibrary ({ skeleton, era }: ZodContext, judge: Rewrite): Library {
  function checkFor (node: JsonSchema): Converter {
    const stage = skeleton.stages.get(node)
    if (stage === undefined) return unchanged
    const later = stage.stack
      .filter((change) => era.indexOf(change) >= era.indexOf(stage.change))
      .sort((first, second) => era.indexOf(first) - era.indexOf(second))
    const at = later.findIndex(isConverted)
    // With no `up` to come, the judge of the whole request is the next to see the value.
    if (at === -1) return unchanged
    const next = later[at + 1]
    const newer = next === undefined ? stage.given : skeleton.stages.get(next.from)!.older
    return parsingWith(forUp(judge(stage.older), newer))
  }
  return { checkFor, parserOf: (field) => parsingWith(judge(skeleton.fields.get(field)!)) }
}

function parsingWith (schema: ZodSchema): Converter {
  return (value) => {
    if (value === undefined && !mayBeAbsent(schema)) return value
    const { data, error } = schema.safeParse(value)
    if (error !== undefined) throw new Rejection(error.issues[0]?.message)
    return data
  }
}

const transforms = (schema: ZodSchema) => nodesOf(schema).some((node) => typeOf(node) === 'pipe')

/**
 * `up` often passes fields along, and the newer schema then parses them. So a field that the newer
 * object transforms is only checked here, or its transform or codec would take effect twice.
 */
function forUp (older: ZodSchema, newer: ZodSchema): ZodSchema {
  const newerFields = new Map(layersOf(newer).flatMap((layer) => [...fieldsOf(layer)]))
  const isPassedAlong = (name: string) => {
    const field = newerFields.get(name)
    return field !== undefined && transforms(field)
  }
  if (![...newerFields.keys()].some(isPassedAlong)) return older

  const layers = layersOf(older)
  return rewriter((schema) => layers.includes(schema), (schema, rewrite) => {
    if (typeOf(schema) !== 'object') return copyOf(schema, mapChildren(schema, rewrite))
    const shape = lazyShape([...fieldsOf(schema)].map(([name, field]) =>
      [name, () => isPassedAlong(name) ? withoutTransforms(field) : field]))
    return copyOf(schema, { shape })
  })(older)
}

function withoutTransforms (root: ZodSchema): ZodSchema {
  return rewriter(transforms, (schema, rewrite) => {
    // A default, or a refinement, is written for the value that has been transformed.
    if (typeOf(schema) === 'default') return asOptional(rewrite(childOf(schema, 'innerType')))
    if (typeOf(schema) !== 'pipe') {
      return copyOf(schema, { ...mapChildren(schema, rewrite), checks: [] })
    }
    const first = childOf(schema, 'in')
    return typeOf(first) === 'transform' ? copyOf(first, { transform: unchanged }) : rewrite(first)
  })(root)
}
