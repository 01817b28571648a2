import { flatten, withKeywords, type GetSchema, type ObjectSchema } from '../model/json-schema.js'
import { STRING_TYPE } from '../model/typebox.js'
import { cached } from '../model/values.js'
import type { Alias } from './planned-route.js'
import type { Settings } from './settings.js'

type Completed = Pick<Alias, 'settings' | 'unvalidatedParams'>

const NONE: readonly string[] = []

/**
 * Returns a function that adds a path's parameters to a params schema that does not name them, such
 * as those of a prefix. Validation might strip them otherwise. A schema that cannot be extended,
 * such as Zod's, stays as it is, and the names become `unvalidatedParams`.
 */
export function paramsCompleter (getSchema: GetSchema) {
  // Aliases that lack the same names get the same schema object, which Ajv compiles only once.
  const completions = new Map<unknown, Map<string, unknown>>()

  function complete (schema: unknown, names: string[]): unknown {
    const flat = flatten(schema, getSchema)
    const added = Object.fromEntries(names.map((name) => [name, STRING_TYPE]))
    return flat && withKeywords(flat, { properties: { ...added, ...flat.properties } })
  }

  return (settings: Settings, inspected: ObjectSchema | undefined, names: string[]): Completed => {
    const { params } = settings.schema
    const named = inspected?.properties
    const unnamed = names.filter((name) => named !== undefined && !Object.hasOwn(named, name))
    if (unnamed.length === 0) return { settings, unvalidatedParams: NONE }

    const byNames = cached(completions, params, () => new Map())
    const completed = cached(byNames, unnamed.join('/'), () => complete(params, unnamed))
    if (completed === undefined) return { settings, unvalidatedParams: unnamed }
    const schema = { ...settings.schema, params: completed }
    return { settings: { ...settings, schema }, unvalidatedParams: NONE }
  }
}
