import { cached, present } from '../../model/values.js'
import { examplesOf } from '../../history/traces.js'
import {
  alternativesOf, declaredKeysOf, requiredKeysOf, schemasAtIndex, schemasAtKey, tupleLengthOf,
  typeOfValue, type Alternative
} from '../schemas/alternatives.js'
import { printBriefly, rulesOf } from '../schemas/keywords.js'
import { limitOf, scalarsOf } from './scalars.js'

/** A whole value that is ordinary but for one place. */
export interface Trial {
  value: unknown
  /** That place, such as `.lines[].price`. */
  path: string
  /** What is there, such as `0` or `20 items`. */
  label: string
}

const MAX_TRIALS = 5000
const MAX_ITEMS = 1000

const plain = (value: unknown): Trial => ({ value, path: '', label: printBriefly(value) })

/** Makes up the values that a document's schemas allow. The first of each list is the plainest. */
export class MadeUpValues {
  readonly #document: object
  readonly #known = new Map<unknown, Trial[]>()

  constructor (document: object) {
    this.#document = document
  }

  /** Each enum member, union branch and limit, with and without the optional fields. */
  of (schemas: unknown[]): Trial[] {
    const [only, another] = schemas
    if (another !== undefined) return this.#make(schemas)
    return cached(this.#known, only, () => {
      // A recursive schema comes back here, and ends by leaving the field out.
      this.#known.set(only, [])
      return this.#make(schemas)
    })
  }

  #make (schemas: unknown[]): Trial[] {
    const alternatives = alternativesOf(this.#document, schemas)
    const allowsAnything = ({ parts }: Alternative) => parts.flatMap(rulesOf).length === 0
    if (alternatives.some(allowsAnything)) return [plain('1')]
    // A schema with properties and no `type` is meant for objects.
    const isMeant = (one: Alternative) => one.type === 'object' || declaredKeysOf(one).size === 0
    // A whole number is plainer than a fraction.
    const isFraction = (one: Alternative) => Number(one.type === 'number')
    return alternatives.filter(isMeant)
      .sort((first, second) => isFraction(first) - isFraction(second))
      .flatMap((one) => this.#ofType(one))
      .slice(0, MAX_TRIALS)
  }

  #ofType (alternative: Alternative): Trial[] {
    const { type, values, parts } = alternative
    if (values !== undefined) return values.map(plain)
    if (type !== 'object' && type !== 'array') return scalarsOf(alternative).map(plain)
    const examples = parts.flatMap(examplesOf).filter((value) => typeOfValue(value) === type)
    return [
      ...type === 'object' ? this.#objects(alternative) : this.#arrays(alternative),
      ...examples.map((value) => ({ value, path: '', label: 'its example' }))
    ]
  }

  #objects (object: Alternative): Trial[] {
    const required = requiredKeysOf(object)
    const hasValues = (schema: unknown) => typeof schema === 'object'
    const recordKey = schemasAtKey(object, 'key').some(hasValues) ? 'key' : undefined
    const fields = [...new Set(present([...declaredKeysOf(object), ...required, recordKey]))].sort()
      .map((key) => ({ key, trials: this.of(schemasAtKey(object, key)) }))
    const objectOf = (some: typeof fields) => Object.fromEntries(some.flatMap(({ key, trials }) =>
      trials.slice(0, 1).map(({ value }) => [key, value])))

    // Where no value fits a required field's pattern, the other fields are still worth a try.
    const guesses = Object.fromEntries([...required].map((key) => [key, '1']))
    const least = { ...guesses, ...objectOf(fields.filter(({ key }) => required.has(key))) }
    return [
      { value: least, path: '', label: 'only the required fields' },
      ...fields.flatMap(({ key, trials }) => trials.map(({ value, path, label }) =>
        ({ value: { ...least, [key]: value }, path: `.${key}${path}`, label }))),
      { value: { ...least, ...objectOf(fields) }, path: '', label: 'every field' }
    ]
  }

  #arrays (array: Alternative): Trial[] {
    const fixed = tupleLengthOf(array)
    const trialsAt = (at: number) => this.of(schemasAtIndex(array, Math.min(at, fixed)))
    const isUnique = array.parts.some(({ uniqueItems }) => uniqueItems)
    const listOf = (length: number) => Array.from({ length }, (_, at) =>
      trialsAt(at)[isUnique && at >= fixed ? at - fixed : 0]?.value)

    const fewest = limitOf(array, 'minItems', -1)!
    const most = Math.min(limitOf(array, 'maxItems', 1) ?? Math.max(fewest, 20), MAX_ITEMS)
    const usual = listOf(Math.min(Math.max(fewest, fixed, 1), most))
    const ofLengths = [usual, ...[Math.min(fewest, most), most].map(listOf)]
      .map((value) => ({ value, path: '', label: `${value.length} items` }))
    const ofItems = usual.slice(0, fixed + 1).flatMap((_, at) => trialsAt(at).map((item) =>
      ({ ...item, value: usual.with(at, item.value), path: `[]${item.path}` })))
    return [...ofLengths, ...ofItems].filter(({ value }) => !value.includes(undefined))
  }
}
