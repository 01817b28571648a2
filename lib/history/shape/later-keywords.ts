import { refinementsOf, setHidden, withKeywords, type JsonSchema } from '../../model/json-schema.js'
import { codecOf, withCodecOf } from '../../model/typebox.js'
import { filterValues, toList, type NonEmpty } from '../../model/values.js'
import { hasBecomeNullable, laterKeywordsOf } from '../analysis/later-keywords.js'
import { isChanged, type ValueChange } from '../annotations/kinds.js'
import { convertExamples, type ConvertSample } from './samples.js'

/** The keywords that hold for a field whatever the format of its value. */
const ABOUT_THE_FIELD =
  /^(title|description|deprecated|readOnly|writeOnly|externalDocs|examples?|x-.*)$/

/**
 * The shape of an older schema, with what was put on the annotated one afterwards. Across a
 * `converted`, a limit is left out: it is about the code's format, and is checked after `up`.
 */
export function withLaterKeywords (
  older: JsonSchema,
  node: JsonSchema,
  changes: NonEmpty<ValueChange>,
  convertExample: ConvertSample
): JsonSchema {
  const [oldest] = changes
  const keepsFormat = changes.every(isChanged)
  const isCarried = (keyword: string) => ABOUT_THE_FIELD.test(keyword) ||
    (keepsFormat && keyword !== 'nullable' && !(keyword === 'default' && 'default' in older))
  const later = filterValues(laterKeywordsOf(node, oldest), (_, keyword) => isCarried(keyword))
  const keywords = {
    ...later,
    ...convertExamples(later, convertExample),
    ...hasBecomeNullable(node, oldest) && keywordsForNull(older, node)
  }

  // Validators refuse two different schemas with one `$id`.
  const hasAny = Object.keys(keywords).length > 0
  const shaped = hasAny ? withKeywords(older, { ...keywords, $id: undefined }) : older
  return keepsFormat ? withFunctionsOf(node, oldest, shaped) : shaped
}

function keywordsForNull ({ type, anyOf, $ref, enum: members }: JsonSchema, node: JsonSchema) {
  if (type === undefined) {
    return { $ref: undefined, anyOf: [...toList(anyOf ?? { $ref }), { type: 'null' }] }
  }
  return {
    ...node.nullable ? { nullable: true } : { type: [...new Set([...toList(type), 'null'])] },
    enum: members && [...new Set([...toList(members), null])]
  }
}

/** The handler counts on its codec, and on a `Type.Refine` around `changed`, in every version. */
function withFunctionsOf (node: JsonSchema, { original = node }: ValueChange, shaped: JsonSchema) {
  const refinements = refinementsOf(node).slice(refinementsOf(original).length)
  const refined = refinements.length === 0
    ? shaped
    : setHidden(withKeywords(shaped), '~refine', [...refinementsOf(shaped), ...refinements])
  const keepsOwnCodec = codecOf(shaped) !== undefined && codecOf(node) === codecOf(original)
  return keepsOwnCodec || codecOf(node) === undefined ? refined : withCodecOf(node, refined)
}
