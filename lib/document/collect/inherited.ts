import { filterValues, type Dictionary } from '../../model/values.js'
import { withoutShapeSuffix } from '../../history/traces.js'
import type { Document } from '../openapi.js'

/**
 * Swagger's output, with the root keys and components that our documents take from the app's.
 * @param translated the components that come from the schemas of Zod and its like
 */
export function withInherited (
  output: Document,
  { components, ...inherited }: Dictionary,
  translated: Dictionary
): Document {
  const { schemas = {}, ...others } = { ...components as Dictionary<Dictionary> }
  // The app's swagger calls shared schemas `def-0` and so on, and a Zod provider lists `User` once
  // more as `UserInput`. Ours lists the same schemas by its own rules, so those are dropped, unless
  // something refers to any of them.
  const names = Object.keys(translated).map(withoutShapeSuffix)
  const twins = new Set(names.flatMap((name) => [`${name}Input`, `${name}Output`]))
  const isRepeated = (name: string) => /^def-\d+$/.test(name) || twins.has(name)
  const written = filterValues(schemas, (_, name) => !isRepeated(name))
  const text = JSON.stringify([output, written, others])
  const references = text.match(/(?<=\/schemas\/)[^"/]+/g) ?? []
  const kept = references.some(isRepeated) ? schemas : written

  const all = { ...kept, ...output.components?.schemas, ...translated }
  const merged = { ...output.components, ...others, schemas: all }
  return { ...output, ...inherited, components: merged } as Document
}
