import { cached } from '../../model/values.js'
import {
  childOf, childrenOf, fieldsOf, isClassicZod, isPreprocess, nodesOf, typeOf, type ZodSchema
} from '../../model/zod.js'
import { renamesAny, type Renaming } from '../analysis/keys.js'
import { isRenamed } from '../annotations/kinds.js'
import { historyError, type Site } from '../annotations/site.js'
import { olderSchemaOf, ownAnnotationsOf, ownValueChangesOf } from './marks.js'

// Which names of a Zod schema a version's `renameKeys` applies to.

/** The schemas that describe a value as it travels: not what a transform or a codec makes of it. */
function sentNodesOf (root: ZodSchema): ZodSchema[] {
  return nodesOf(root, (node) => {
    const older = ownValueChangesOf(node).map(olderSchemaOf)
    if (['map', 'set'].includes(typeOf(node))) return older
    return [...typeOf(node) === 'pipe' ? [childOf(node, 'in')] : childrenOf(node), ...older]
  })
}

const keysBySchema = new WeakMap<ZodSchema, string[]>()

export function zodKeysOf (schema: ZodSchema): string[] {
  return cached(keysBySchema, schema, () => sentNodesOf(schema).flatMap((node) => [
    ...fieldsOf(node).keys(),
    ...ownAnnotationsOf(node).flatMap((one) => isRenamed(one) ? one.from : [])
  ]))
}

export function renamesZodKeys (era: Renaming, schema: ZodSchema): boolean {
  return renamesAny(era, () => zodKeysOf(schema))
}

/** Refuses a library's schema in which `renameKeys` would miss a property. */
export function verifyLibraryKeys (schema: unknown, versions: Renaming[], site: Site): void {
  if (!isClassicZod(schema)) {
    throw historyError(site,
      'is a schema that "renameKeys" cannot read.',
      'Write it with TypeBox, as JSON Schema, or with Zod 4 from its main entry.')
  }
  const hidden = sentNodesOf(schema).filter(isPreprocess).map((pipe) => childOf(pipe, 'out'))
  if (hidden.some((inner) => versions.some((version) => renamesZodKeys(version, inner)))) {
    throw historyError(site,
      'has properties inside z.preprocess, which "renameKeys" cannot follow.',
      'Describe what the client sends, and put the function in a transform.')
  }
}
